import type { Command } from "../fleet/mod.ts";

/** Whether a command that has ended took effect, or may have. */
export function mayHaveWorked({ state }: Command): boolean {
  return state === "confirmed" || state === "unknown";
}
