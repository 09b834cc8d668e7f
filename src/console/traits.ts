import {
  faultsIn,
  hasWornLamp,
  isDown,
  lampHours,
  type Patch,
  type ProjectorState,
  type Roster,
} from "../fleet/mod.ts";

// Totals, filters and sorts go over every projector, on every frame or change. They read one number
// for each, which sums up its state: with 10,000 that is far quicker than reading the objects.

/** The bits of a projector's traits, by the word that a filter knows each by. */
export const TRAITS = {
  on: 1 << 0,
  warming: 1 << 1,
  cooling: 1 << 2,
  standby: 1 << 3,
  unknown: 1 << 4,
  offline: 1 << 5,
  disabled: 1 << 6,
  fault: 1 << 7,
  error: 1 << 8,
  worn: 1 << 9,
  muted: 1 << 10,
  queued: 1 << 11,
} as const;

/** Exactly one of these bits is set. The higher it is, the later the row sorts by power. */
export const CONDITION_BITS = (TRAITS.disabled << 1) - 1;
/** The bits above the flags hold the lamp's hours, plus one. */
export const LAMP_SHIFT = 12;
const MOST_LAMP = 2 ** (31 - LAMP_SHIFT) - 1;

function traitsOf(state: ProjectorState): number {
  const { link, power, mute, problem } = state;
  let traits = link === "disabled"
    ? TRAITS.disabled
    : isDown(state)
    ? TRAITS.offline
    : TRAITS[power ?? "unknown"];
  if (link === "online") {
    // A fault counts until it is known to be over.
    const [worst] = faultsIn(state.errors ?? state.oldErrors?.errors);
    if (worst || problem) traits |= TRAITS.fault;
    if (worst?.level === "error" || problem) traits |= TRAITS.error;
    if (mute?.video || mute?.audio) traits |= TRAITS.muted;
  }
  if (hasWornLamp(state)) traits |= TRAITS.worn;
  if (state.queue.length > 0) traits |= TRAITS.queued;
  return traits | Math.min(MOST_LAMP, (lampHours(state) ?? -1) + 1) << LAMP_SHIFT;
}

/** The traits of every projector, by its place in the roster. */
export function allTraits({ list }: Roster): Int32Array {
  return Int32Array.from(list, traitsOf);
}

/** The traits once `patches` are in the roster; the same array if they changed none. */
export function patchTraits(
  traits: Int32Array,
  roster: Roster,
  patches: readonly Patch[],
): Int32Array {
  let result = traits;
  for (const patch of patches) {
    const place = roster.places.get(patch.name);
    if (place === undefined || (patch.seenAt && Object.keys(patch).length === 2)) continue;
    const fresh = traitsOf(roster.list[place]!);
    if (fresh === result[place]) continue;
    if (result === traits) result = traits.slice();
    result[place] = fresh;
  }
  return result;
}

/** How many projectors have a trait. */
export function countWith(traits: Int32Array, trait: keyof typeof TRAITS): number {
  const bit = TRAITS[trait];
  let count = 0;
  for (let place = 0; place < traits.length; place++) if (traits[place]! & bit) count++;
  return count;
}
