import { wallAt, zoneOf } from "../platform/zones.ts";

const HOUR_MS = 3_600_000;
const DAY_MS = 24 * HOUR_MS;

/** "1 projector", "2 projectors". */
export function counted(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? "" : "s"}`;
}

/** The first few names, and how many more there are. */
export function someOf(names: readonly string[], most: number): string {
  const rest = names.length - most;
  return names.slice(0, most).join(", ") + (rest > 0 ? ` and ${rest} more` : "");
}

/** A span of time in its largest unit: "12s", "4m", "3h", "2d". */
export function shortSpan(ms: number): string {
  const seconds = Math.max(0, Math.floor(ms / 1000));
  if (seconds < 60) return `${seconds}s`;
  if (seconds < 3600) return `${Math.floor(seconds / 60)}m`;
  if (seconds < 86400) return `${Math.floor(seconds / 3600)}h`;
  return `${Math.floor(seconds / 86400)}d`;
}

/** A reply's time: "31 ms", "2.1 s". */
export function shortDelay(ms: number): string {
  return ms < 1000 ? `${ms} ms` : `${(ms / 1000).toFixed(1)} s`;
}

/** The share of polls that failed. One in a thousand is "<1%", and never passes for none. */
export function lossShare({ polls, failedPolls }: { polls: number; failedPolls: number }): string {
  if (polls === 0) return "-";
  const percent = 100 * failedPolls / polls;
  return percent > 0 && percent < 1 ? "<1%" : `${Math.floor(percent)}%`;
}

/** What is left of a span, rounded up, so that it never reads as over: "45s", "12m", "3h", "1h20m". */
export function timeLeft(ms: number): string {
  const minutes = Math.ceil(ms / 60_000);
  if (ms < 60_000) return `${Math.max(0, Math.ceil(ms / 1000))}s`;
  if (minutes < 60) return `${minutes}m`;
  if (minutes > 47 * 60) return `${Math.ceil(minutes / 1440)}d`;
  return `${Math.floor(minutes / 60)}h${minutes % 60 ? `${minutes % 60}m` : ""}`;
}

/** What the clock reads in a zone, or locally, as `2026-01-31T14:02:11.204Z`. */
function reading(at: number, zone: string | null = null): string {
  return new Date(wallAt(zoneOf(zone), at)).toISOString();
}

/** Local time as `14:02:11`. */
export function timeOfDay(at: number): string {
  return reading(at).slice(-13, -5);
}

/** Local time as `14:02:11.204`. */
export function preciseTime(at: number): string {
  return reading(at).slice(-13, -1);
}

/** The local date as `2026-01-31`. */
export function dayOf(at: number): string {
  return reading(at).slice(0, -14);
}

/** Local date and time as `2026-01-31 14:02:11`. */
export function dateAndTime(at: number): string {
  return `${dayOf(at)} ${timeOfDay(at)}`;
}

/** A time to the minute, in a zone or locally, as `Sat 2026-01-31 14:02`. */
export function dayAndMinute(at: number, zone: string | null = null): string {
  const text = reading(at, zone);
  return `${new Date(text).toUTCString().slice(0, 3)} ${text.slice(0, -14)} ${text.slice(-13, -8)}`;
}

/** A time that is past, in as few words as will do: `14:02`, `Tue 10:00` or `2026-08-15 10:00`. */
export function pastTime(at: number, now: number, zone: string | null = null): string {
  const [weekday, date, time] = dayAndMinute(at, zone).split(" ");
  if (date === reading(now, zone).slice(0, -14)) return time!;
  return `${now - at < 6 * DAY_MS ? weekday : date} ${time}`;
}

/** A time to come, in as few words as will do: `18:00`, `Tue 10:00` or `2026-08-15 10:00`. */
export function comingTime(at: number, now: number, zone: string | null = null): string {
  const [weekday, date, time] = dayAndMinute(at, zone).split(" ");
  const isSoon = date === reading(now, zone).slice(0, -14) || at - now < 8 * HOUR_MS;
  if (isSoon) return time!;
  return `${at - now < 6 * DAY_MS ? weekday : date} ${time}`;
}
