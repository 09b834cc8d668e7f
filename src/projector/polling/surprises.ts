import { isLit, type Values } from "../../pjlink/mod.ts";

// One odd reading decides nothing. An answer that would decide much is believed once it is repeated.

type Test<T> = (now: T, before: T) => boolean;

const differs = <T>(now: T, before: T): boolean => String(now) !== String(before);

/** When a value is a surprise, given the last one. */
const SURPRISES: { [K in keyof Values]?: Test<Values[K]> } = {
  // No lamp goes out without cooling, or lights again before it has cooled.
  power: (now, before) =>
    (isLit(before) && now === "standby") || (before === "cooling" && now === "on"),
  lamps: (now, before) => now.some(({ hours }, lamp) => hours < (before[lamp]?.hours ?? 0)),
  filterHours: (now, before) => now < before,
  class: differs,
  inputs: differs,
  manufacturer: differs,
  model: differs,
  deviceName: differs,
  serial: differs,
  firmware: differs,
};

/** Whether a value is so unlike the last one that it has to be read again. */
export function isSurprising<K extends keyof Values>(
  key: K,
  now: Values[K],
  before: Values[K] | undefined,
): boolean {
  return before !== undefined && !!SURPRISES[key]?.(now, before);
}

/** Whether a count of hours cannot be true. Some projectors say 0 for as long as they are off. */
export function isFalseZero(
  key: keyof Values,
  now: Partial<Values>,
  before: Partial<Values>,
): boolean {
  if (now.power === "on") return false;
  if (key === "filterHours") return now.filterHours === 0 && !!before.filterHours;
  const hasHours = ({ lamps }: Partial<Values>): boolean => !!lamps?.some(({ hours }) => hours > 0);
  return key === "lamps" && !hasHours(now) && hasHours(before);
}
