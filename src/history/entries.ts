import type { HistoryEntry } from "../fleet/mod.ts";

function describeHours(kind: "lamp" | "filter", reading: string): string {
  const hours = reading.split(" ").map((count) => `${count} h`);
  if (hours.length === 1) return `${kind} at ${hours[0]}`;
  return `lamps at ${hours.slice(0, -1).join(", ")} and ${hours.at(-1)}`;
}

/** An entry in a few words, without its time and projector. */
export function describeEntry({ kind, what, by, outcome, detail }: HistoryEntry): string {
  const rest = detail ? ` (${detail})` : "";
  switch (kind) {
    case "command":
      return `${what} by ${by}: ${outcome ?? "under way"}${rest}`;
    case "schedule": {
      const scene = by === "hours" ? `scene ${what} by hours` : `scheduled scene ${what}`;
      return `${scene}: ${outcome}${rest}`;
    }
    case "hold":
    case "silence":
    case "release":
    case "open":
    case "close":
      return `${kind} ${what} by ${by}${rest}`;
    case "rename":
      return `renamed from ${what}`;
    case "note":
      return `note by ${by}: ${what}`;
    case "replacement":
      return `${what} replaced${rest}`;
    case "lamp":
    case "filter":
      return describeHours(kind, what);
    default:
      return `${kind} ${what}${rest}`;
  }
}
