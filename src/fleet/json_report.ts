import { polledKeys } from "../projector/polled_values.ts";
import type { Expected, ProjectorState } from "../projector/state.ts";

// This shape is a promise to scripts: fields are added, never changed.

export const STATUS_FIELDS: readonly (keyof ProjectorState)[] = [
  "name",
  "host",
  "port",
  "link",
  ...polledKeys(({ command }) => command === "status"),
  "problem",
];
const INFO_FIELDS = polledKeys(({ command }) => command === "info");

export function isoTime(at: number | null): string | null {
  return at === null ? null : new Date(at).toISOString();
}

function expectedReport({ power, by, met, why, wrongInput }: Expected): Record<string, unknown> {
  return { power, by, met, why: why ?? null, wantedInput: wrongInput?.wanted ?? null };
}

/** One projector as `status --json` and `info --json` print it. */
export function jsonReport(
  state: ProjectorState,
  depth: "status" | "info",
): Record<string, unknown> {
  const report: Record<string, unknown> = {};
  for (const field of STATUS_FIELDS) report[field] = state[field];
  report.seenAt = isoTime(state.seenAt);
  const { expected, hold, silence } = state;
  report.expected = expected ? expectedReport(expected) : null;
  report.hold = hold ? { ...hold, until: isoTime(hold.until) } : null;
  report.silence = silence ? { ...silence, until: isoTime(silence.until) } : null;
  report.wrongUnit = state.wrongUnit ?? null;
  if (depth === "info") {
    for (const field of INFO_FIELDS) report[field] = state[field];
  }
  const missing = Object.entries(state.missing ?? {}).filter(([field]) => report[field] === null);
  report.missing = Object.fromEntries(missing);
  return report;
}
