import type { HistoryEntry } from "../fleet/mod.ts";

const WEEK_MS = 7 * 86_400_000;
/** Only recent use says much about the weeks to come. */
const TREND_MS = 90 * 86_400_000;

/** An entry in a few words, without its time and projector. */
export function describeEntry({ kind, what, by, outcome, detail }: HistoryEntry): string {
  const rest = detail ? ` (${detail})` : "";
  if (kind === "command") return `${what} by ${by}: ${outcome ?? "under way"}${rest}`;
  if (kind === "schedule") {
    return `${
      by === "hours" ? `scene ${what} by hours` : `scheduled scene ${what}`
    }: ${outcome}${rest}`;
  }
  if (kind === "hold" || kind === "silence" || kind === "release") {
    return `${kind} ${what} by ${by}${rest}`;
  }
  if (kind === "rename") return `renamed from ${what}`;
  return kind === "lamp" || kind === "filter" ? `${kind} at ${what} h` : `${kind} ${what}${rest}`;
}

/**
 * When a lamp will reach `lifeHours`, from its daily readings, oldest first. Undefined with less
 * than a week of them since the lamp was last changed, or if it is not being used.
 */
export function estimateLampEnd(
  readings: readonly HistoryEntry[],
  lifeHours: number,
): number | undefined {
  const points = readings.map(({ at, what }) => ({
    at,
    hours: Math.max(...what.split(" ").map(Number)),
  }));
  const last = points.at(-1);
  if (!last) return undefined;
  const changed = points.findLastIndex(({ hours }, index) =>
    hours < (points[index - 1]?.hours ?? 0)
  );
  const first = points.slice(Math.max(0, changed)).find(({ at }) => at >= last.at - TREND_MS)!;
  if (last.at - first.at < WEEK_MS || last.hours <= first.hours) return undefined;
  return last.at + (lifeHours - last.hours) * (last.at - first.at) / (last.hours - first.hours);
}
