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

function pad(value: number, digits = 2): string {
  return String(value).padStart(digits, "0");
}

/** Local time as `14:02:11`. */
export function timeOfDay(at: number): string {
  const date = new Date(at);
  return `${pad(date.getHours())}:${pad(date.getMinutes())}:${pad(date.getSeconds())}`;
}

/** Local time as `14:02:11.204`. */
export function preciseTime(at: number): string {
  return `${timeOfDay(at)}.${pad(Math.floor(at) % 1000, 3)}`;
}

/** The local date as `2026-01-31`. */
export function dayOf(at: number): string {
  const date = new Date(at);
  return `${date.getFullYear()}-${pad(date.getMonth() + 1)}-${pad(date.getDate())}`;
}

/** Local date and time as `2026-01-31 14:02:11`. */
export function dateAndTime(at: number): string {
  return `${dayOf(at)} ${timeOfDay(at)}`;
}
