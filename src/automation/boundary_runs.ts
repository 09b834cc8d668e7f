import type { Culprit } from "../alerts/events.ts";
import type { AreaRecord } from "./hours_file.ts";
import { doneWithout, failedOn, type RunResult } from "./scene_runs.ts";

/** How one projector stands with the scene of its last boundary. */
export type Progress =
  | { kind: "done" | "left alone" }
  | { kind: "under way"; isFirstTry: boolean }
  /** `isLasting`: the first retry has not helped, or none is in sight. */
  | { kind: "stuck"; why: string; isLasting: boolean };

/**
 * What there is to report of a boundary's run; undefined if nothing is. A failure is reported once,
 * and only if it lasts, since a projector that was busy for a moment should wake nobody.
 */
export function resultOfRun(
  run: NonNullable<AreaRecord["run"]>,
  members: ReadonlyMap<string, Progress>,
): RunResult | undefined {
  const left: string[] = [];
  const culprits: Culprit[] = [];
  let isOver = true;
  let hasBeenTried = true;
  for (const [name, progress] of members) {
    if (progress.kind === "left alone") left.push(name);
    if (progress.kind === "under way" || progress.kind === "stuck") isOver = false;
    if (progress.kind === "under way" && progress.isFirstTry) hasBeenTried = false;
    if (progress.kind === "stuck" && progress.isLasting) {
      culprits.push({ name, cause: progress.why });
    }
  }
  if (isOver) {
    const isCaughtUp = run.isReported || run.isLate;
    return isCaughtUp ? { outcome: "done", detail: "caught up" } : doneWithout(left, members.size);
  }
  const isFailure = !run.isReported && hasBeenTried && culprits.length > 0;
  return isFailure ? failedOn(culprits) : undefined;
}
