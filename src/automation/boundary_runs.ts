import type { AreaRecord } from "./hours_file.ts";
import { doneWithout, failedOn, type RunResult } from "./run_result.ts";
import type { Area } from "./timetable.ts";
import type { HubAssessment } from "./venue.ts";

type BoundaryRun = NonNullable<AreaRecord["run"]>;

/** What there is to report of a run, the time that it is reported under, and what is left of it. */
export interface Review {
  result: RunResult;
  at: number;
  goesOn?: BoundaryRun;
}

/** The projectors that a run waits for. One whose mains are off for the night is not among them. */
function membersOf({ entry, period, scene }: Area, all: readonly HubAssessment[]): HubAssessment[] {
  const isMainsOff = !period.isOpen && entry.mainsOffWhenClosed;
  return all.filter(({ state: { name, link } }) =>
    scene.goals.has(name) && !(isMainsOff && link === "offline")
  );
}

/**
 * What there is to report of a boundary's run; undefined if nothing is. A failure is reported once,
 * and only if it lasts, since a projector that was busy for a moment should wake nobody.
 */
export function reviewRun(
  run: BoundaryRun,
  area: Area,
  all: readonly HubAssessment[],
  now: number,
): Review | undefined {
  const members = membersOf(area, all);
  const leftAlone = members.filter(({ progress }) => progress.kind === "left alone");
  const done = members.filter(({ progress }) => progress.kind === "done");
  if (leftAlone.length + done.length === members.length) {
    if (run.isReported || run.isLate) {
      return { result: { outcome: "done", detail: "caught up" }, at: now };
    }
    const names = leftAlone.map(({ state }) => state.name);
    return { result: doneWithout(names, area.scene.goals.size), at: run.at };
  }
  const isFirstTry = members.some(({ progress }) =>
    progress.kind === "under way" && progress.isFirstTry
  );
  const culprits = members.flatMap(({ state: { name }, progress }) =>
    progress.kind === "stuck" && progress.isLasting ? { name, cause: progress.why } : []
  );
  if (run.isReported || isFirstTry || culprits.length === 0) return undefined;
  return { result: failedOn(culprits), at: run.at, goesOn: { ...run, isReported: true } };
}
