import type { HistoryEntry } from "../fleet/mod.ts";
import { dayOf } from "../text/phrases.ts";
import { replacements } from "./lamps.ts";

/** Something observed of a projector. `lampModels` is remembered, and makes no entry. */
export interface Fact {
  kind: HistoryEntry["kind"] | "lampModels";
  what: string;
  detail?: string | null;
}

/** The entries that facts deserve, given the `latest` ones, which are brought up to date. */
export function newsIn(facts: readonly Fact[], at: number, latest: Record<string, string>): Fact[] {
  const changes = (key: string, value: string): boolean => {
    const isNew = latest[key] !== value;
    latest[key] = value;
    return isNew;
  };
  return facts.flatMap((fact): Fact[] => {
    const { kind, what } = fact;
    if (kind !== "lamp" && kind !== "filter") {
      return changes(kind, what) && kind !== "lampModels" ? [fact] : [];
    }
    const changed = replacements(kind, latest[`${kind}Hours`], what);
    latest[`${kind}Hours`] = what;
    // Hours are recorded once a day, and again when they begin anew.
    const isDue = changes(kind, dayOf(at)) || changed.length > 0;
    return [
      ...changed.map((part): Fact => ({ kind: "replacement", ...part })),
      ...isDue ? [fact] : [],
    ];
  });
}
