import type { HistoryEntry } from "../fleet/mod.ts";
import type { LampTrend } from "../fleet/services.ts";

// A reading of lamps is their hours with spaces between, such as "1980 1875".
type Reading = Pick<HistoryEntry, "at" | "what">;

const DAY_MS = 86_400_000;
/** Only recent use says much about the weeks to come. */
export const TREND_MS = 90 * DAY_MS;
/** A counter may step back a little, as when it is rounded anew or a power cut loses its last hours. */
const SLACK_HOURS = 24;

/** Whether a counter that went from `before` to `now` was reset. */
export function wasReset(before: number, now: number): boolean {
  const drop = before - now;
  if (drop > SLACK_HOURS) return true;
  // A counter that was low cannot drop by much, so for it the loss of half counts.
  return drop > 1 && now < before / 2;
}

/**
 * Each lamp's hours and use, from daily readings, oldest first. The use is unknown with less than
 * a week of readings since that lamp was last changed.
 */
export function lampTrends(readings: readonly Reading[]): LampTrend[] {
  const all = readings.map(({ at, what }) => ({ at, hours: what.split(" ").map(Number) }));
  const last = all.at(-1);
  if (!last) return [];
  return last.hours.map((hours, lamp) => {
    const points = all.flatMap(({ at, hours }) => lamp in hours ? { at, hours: hours[lamp]! } : []);
    const changed = points.findLastIndex((point, index) =>
      wasReset(points[index - 1]?.hours ?? 0, point.hours)
    );
    const first = points.slice(Math.max(0, changed)).find(({ at }) => at >= last.at - TREND_MS)!;
    const days = (last.at - first.at) / DAY_MS;
    const hoursPerDay = days < 7 ? null : Math.max(0, hours - first.hours) / days;
    return { at: last.at, hours, hoursPerDay };
  });
}

/** When a lamp reaches `lifeHours`; undefined if it is not used, or too little is known. */
export function dueAt(
  { at, hours, hoursPerDay }: LampTrend,
  lifeHours: number,
): number | undefined {
  if (hours >= lifeHours) return at;
  return hoursPerDay ? at + (lifeHours - hours) / hoursPerDay * DAY_MS : undefined;
}

/** The parts that were changed between two readings of a lamp or filter counter. */
export function replacements(
  kind: "lamp" | "filter",
  before: string | undefined,
  now: string,
): { what: string; detail: string }[] {
  const old = before?.split(" ").map(Number) ?? [];
  const fresh = now.split(" ").map(Number);
  // With another number of lamps, it is not known which is which.
  if (old.length !== fresh.length) return [];
  return fresh.flatMap((hours, index) => {
    if (!wasReset(old[index]!, hours)) return [];
    const what = fresh.length > 1 ? `${kind} ${index + 1}` : kind;
    return { what, detail: `after ${old[index]} h` };
  });
}
