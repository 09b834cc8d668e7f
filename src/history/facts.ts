import type { HistoryEntry } from "../fleet/mod.ts";
import { areDifferent, describeUnit, type Unit } from "../projector/unit.ts";
import { dayOf } from "../text/phrases.ts";
import { replacements } from "./lamps.ts";

/** Something observed of a projector. `lampModels` and `unit` are remembered, and are no entries. */
export interface Fact {
  kind: HistoryEntry["kind"] | "lampModels" | "unit";
  what: string;
  detail?: string | null;
}

/** The entry for a replaced unit, if it was. The old hours are dropped, or a lamp would seem changed. */
function replacementOfUnit(what: string, latest: Record<string, string>): Fact[] {
  const before: Unit = JSON.parse(latest.unit ?? "{}");
  const now: Unit = JSON.parse(what);
  latest.unit = what;
  if (!areDifferent(before, now)) return [];
  for (const key of ["lamp", "lampHours", "filter", "filterHours"]) delete latest[key];
  const detail = `it was ${describeUnit(before)}, and is ${describeUnit(now)}`;
  return [{ kind: "replacement", what: "projector", detail }];
}

/** The entries that facts deserve, given the `latest` ones, which are brought up to date. */
export function newsIn(facts: readonly Fact[], at: number, latest: Record<string, string>): Fact[] {
  /** Stores a value, and returns whether it is new. */
  const update = (key: string, value: string): boolean => {
    const isNew = latest[key] !== value;
    latest[key] = value;
    return isNew;
  };
  return facts.flatMap((fact): Fact[] => {
    const { kind, what } = fact;
    if (kind === "unit") return replacementOfUnit(what, latest);
    if (kind !== "lamp" && kind !== "filter") {
      const isNew = update(kind, what);
      return isNew && kind !== "lampModels" ? [fact] : [];
    }
    const changed = replacements(kind, latest[`${kind}Hours`], what);
    latest[`${kind}Hours`] = what;
    // Hours are recorded once a day, and again when they begin anew.
    const isNewDay = update(kind, dayOf(at));
    const entries = changed.map((part): Fact => ({ kind: "replacement", ...part }));
    if (isNewDay || changed.length > 0) entries.push(fact);
    return entries;
  });
}
