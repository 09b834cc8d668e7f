import type { Exchange, Reading } from "./record.ts";

// The readings that follow a command, and what can be measured in them.

export const READ_EVERY_MS = 200;
/** Short, since a silence is timed by the tries that meet it. */
export const WATCHING_PATIENCE_MS = 1000;

/** What an exchange says, as a reading's value. */
export function readingOf<Value>(
  { reply }: Exchange,
  read: (text: string) => Value | undefined,
): Reading<Value>["value"] {
  if (!reply) return "silence";
  if (reply.error === "ERR3") return "busy";
  if (reply.error === "ERR4") return "failure";
  return (reply.error ? undefined : read(reply.value)) ?? "odd";
}

/** The longest time for which readings had a value, and then another. 0 if they never had. */
export function longestMs<Value>(
  readings: readonly Reading<Value>[] = [],
  wanted: Reading<Value>["value"],
): number {
  let longest = 0;
  let since: number | undefined;
  for (const { atMs, value } of readings) {
    if (value === wanted) since ??= atMs;
    else {
      longest = Math.max(longest, atMs - (since ?? atMs));
      since = undefined;
    }
  }
  return longest;
}

/** When the last reading with one of these values was asked for. 0 if there is none. */
export function lastMs<Value>(
  readings: readonly Reading<Value>[] = [],
  ...values: Reading<Value>["value"][]
): number {
  return readings.findLast(({ value }) => values.includes(value))?.atMs ?? 0;
}
