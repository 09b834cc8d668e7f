import type { FleetInfo } from "../fleet/mod.ts";
import {
  doorsOpenAt,
  type HoursEntry,
  type Period,
  periodAt,
  type SpecialHours,
} from "../inventory/hours.ts";
import { zoneOf } from "../platform/zones.ts";
import { comingTime } from "../text/phrases.ts";

/** A period, and when the doors open: after the lead time of this opening, or of the next one. */
export interface TimedPeriod extends Period {
  doorsAt: number;
}

/** A cache, since finding a period is slow and the console asks for one with each frame. */
const cache = new WeakMap<HoursEntry, { period: TimedPeriod; basis: string }>();

/** Changes when a period has to be found anew, as after the machine is given another time zone. */
function basisOf(
  entry: HoursEntry,
  { until }: Period,
  now: number,
  special?: SpecialHours,
): string {
  const zone = zoneOf(entry.timezone);
  return JSON.stringify([zone(now), until < Infinity && zone(until), special]);
}

/** What `open` or `close` has said of an entry. */
export function specialHoursOf(
  { specialHours = {} }: Pick<FleetInfo, "specialHours">,
  { name }: HoursEntry,
): SpecialHours | undefined {
  return Object.hasOwn(specialHours, name) ? specialHours[name] : undefined;
}

/** The present period. It is the same object for as long as nothing about it changes. */
export function periodOf(entry: HoursEntry, now: number, special?: SpecialHours): TimedPeriod {
  const old = cache.get(entry);
  const isCurrent = old && now >= old.period.since && now < old.period.until;
  if (isCurrent && old.basis === basisOf(entry, old.period, now, special)) return old.period;
  const found = periodAt(entry, now, special);
  const doorsAt = doorsOpenAt(entry, found.isOpen ? found.since : found.until);
  const period = { ...found, doorsAt };
  cache.set(entry, { period, basis: basisOf(entry, period, now, special) });
  return period;
}

/** A period in words, such as "open until 18:00" or "opening at 10:00". */
export function describePeriod(entry: HoursEntry, period: TimedPeriod, now: number): string {
  const { isOpen, until, doorsAt } = period;
  const time = (at: number): string => comingTime(at, now, entry.timezone);
  if (isOpen && now < doorsAt) return `opening at ${time(doorsAt)}`;
  if (until === Infinity) return isOpen ? "open" : "closed";
  return isOpen ? `open until ${time(until)}` : `closed until ${time(doorsAt)}`;
}
