import type { HistoryEntry } from "../fleet/mod.ts";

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
  if (kind === "open" || kind === "close") return `${kind} ${what} by ${by}${rest}`;
  if (kind === "rename") return `renamed from ${what}`;
  if (kind === "note") return `note by ${by}: ${what}`;
  if (kind === "replacement") return `${what} replaced${rest}`;
  if (kind !== "lamp" && kind !== "filter") return `${kind} ${what}${rest}`;
  const hours = what.split(" ").map((count) => `${count} h`);
  return hours.length === 1
    ? `${kind} at ${hours[0]}`
    : `lamps at ${hours.slice(0, -1).join(", ")} and ${hours.at(-1)}`;
}
