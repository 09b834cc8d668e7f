import { Cron } from "croner";
import { instantOf, zoneOf } from "../platform/zones.ts";
import type { ScheduleEntry } from "./inventory.ts";

const MOST_TRIES = 5000;
const DAY_MS = 86_400_000;

/**
 * The first run of an entry after `after`; undefined if there is none. Throws on a bad pattern.
 *
 * The pattern is matched against the clock on the wall, and each reading becomes one instant. So a
 * time that comes twice when the clocks go back runs once, and a time that is skipped when they
 * go forward runs an hour later.
 */
export function nextRun(entry: ScheduleEntry, after: number): number | undefined {
  const pattern = new Cron(entry.cron, { utcOffset: 0 });
  const except = new Set(entry.except);
  const zone = zoneOf(entry.timezone);
  // Just after the clocks went forward, a skipped reading may still be due.
  let wall = after + Math.min(zone(after), zone(after - 2 * 3_600_000));
  for (let tries = 0; tries < MOST_TRIES; tries++) {
    const next = pattern.nextRun(new Date(wall));
    if (!next) return undefined;
    wall = next.getTime();
    const reading = next.toISOString().slice(0, -1);
    if (except.has(reading.slice(0, 10)) || except.has(reading.slice(5, 10))) {
      wall += DAY_MS - wall % DAY_MS - 1;
      continue;
    }
    const at = instantOf(zone, wall);
    if (at > after) return at;
  }
}
