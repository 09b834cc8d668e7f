/** Dice that give the same throws for the same seed. */
export function seeded(seed) {
  const random = () => (seed = (Math.imul(seed, 1664525) + 1013904223) >>> 0) / 2 ** 32;
  return { random, pick: (list) => list[Math.floor(random() * list.length)] };
}
