import type { HistoryEntry } from "../fleet/mod.ts";
import { LONGEST_PAUSE_MS, type PauseRequest } from "../fleet/services.ts";
import { InputError } from "../platform/errors.ts";
import type { Pause } from "../projector/state.ts";
import { dateAndTime } from "../text/phrases.ts";
import type { Identity } from "./identity.ts";
import type { Interventions } from "./interventions.ts";

const LONGEST_NOTE = 500;

function pauseOf(
  { forMs, note }: Exclude<PauseRequest, { kind: "release" }>,
  by: string,
  at: number,
): Pause {
  if (!(forMs > 0 && forMs <= LONGEST_PAUSE_MS)) {
    throw new InputError("It must last between a second and a year");
  }
  if (note && note.length > LONGEST_NOTE) {
    throw new InputError(`A note has ${LONGEST_NOTE} characters at most`);
  }
  return { until: at + forMs, by, note };
}

/** Stores a hold, a silence or a release. Returns what history is to say, and whether it is on disk. */
export function storePause(
  interventions: Interventions,
  all: readonly Identity[],
  request: PauseRequest,
  by: string,
  at: number,
): { entries: HistoryEntry[]; isStored: boolean } {
  const names = new Set(request.projectors);
  const projectors = all.filter(({ name }) => names.has(name));
  if (projectors.length < names.size) {
    throw new InputError("One of them is no longer in the inventory");
  }
  const { kind } = request;
  const pause = kind === "release" ? undefined : pauseOf(request, by, at);
  const isStored = interventions.change(
    names,
    (old) => pause ? { ...old, [kind]: pause } : { chosen: old.chosen },
  );
  interventions.endElsewhere(projectors, kind === "release" ? ["hold", "silence"] : [kind]);
  const what = pause ? `until ${dateAndTime(pause.until)}` : "to automatic control";
  const entries = projectors.map(({ name: projector }) => (
    { at, projector, kind, what, by, outcome: null, detail: pause?.note ?? null }
  ));
  return { entries, isStored };
}
