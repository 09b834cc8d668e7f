import type { Condition, Story } from "../../fleet/services.ts";
import { BOLD, GREEN, type Line, PLAIN, RED, type Style, YELLOW } from "../../terminal/mod.ts";
import { counted, timeOfDay } from "../../text/phrases.ts";
import { packed } from "./parts.ts";

export const DAY_MS = 86_400_000;

/** The sign of each condition in the strip. */
export const STRIP_SIGNS: Record<Condition, readonly [sign: string, style: Style]> = {
  on: ["█", GREEN],
  standby: ["▁", PLAIN],
  offline: ["×", RED | BOLD],
  fault: ["!", YELLOW | BOLD],
  unknown: ["·", PLAIN],
};

/** The most parts of a day that fit in `width` and make whole hours. */
export function slotsFor(width: number): number {
  return [144, 96, 72, 48, 24].find((slots) => slots <= width) ?? 12;
}

function hours(ms: number): string {
  return ms < 3_600_000 ? `${Math.round(ms / 60_000)} min` : `${(ms / 3_600_000).toFixed(1)} h`;
}

/** The 24 hours up to `until` as a strip, with a scale under it. */
export function stripLines({ strip }: Story, until: number): Line[] {
  const steps = strip.length < 48 ? 2 : 4;
  const scale = Array.from({ length: steps }, (_, step) => {
    const at = until - DAY_MS + step * DAY_MS / steps;
    return timeOfDay(at).slice(0, 5).padEnd(strip.length / steps);
  }).join("");
  return [strip.map((condition) => STRIP_SIGNS[condition]), [
    `${scale.slice(0, -3)}${strip.length > 12 ? "now" : ""}`,
  ]];
}

/** What the strip's signs mean, and how much of each there was, in lines of up to `width`. */
export function storyLegend({ ms, starts, faults }: Story, width: number): string[] {
  const sign = (condition: Condition): string => STRIP_SIGNS[condition][0];
  const times = (["on", "standby", "offline", "unknown"] as const)
    .map((condition) => {
      const word = condition === "unknown" ? "not watched" : condition;
      return `${sign(condition)} ${word} ${hours(ms[condition])}`;
    });
  return packed([
    ...times,
    `${sign("fault")} ${counted(faults, "new fault")}`,
    counted(starts, "start"),
  ], width);
}

/** Round trips as bars, the oldest first, and their range. */
export function tripWords(trips: readonly number[]): string {
  if (trips.length === 0) return "none seen yet";
  const sorted = trips.toSorted((a, b) => a - b);
  const median = sorted[sorted.length >> 1]!;
  const most = sorted.at(-1)!;
  const bars = trips.slice(-20).map((ms) => {
    if (ms > Math.max(100, median * 4)) return "█";
    return ms > Math.max(20, median * 2) ? "▄" : "▁";
  });
  return `${bars.join("")} median ${median} ms, slowest ${most} ms, of ${trips.length}`;
}
