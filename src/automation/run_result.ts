import { type Culprit, describeCulprits } from "../alerts/events.ts";
import { type Command, wentWrong } from "../fleet/mod.ts";
import { someOf } from "../text/phrases.ts";

/** How a run ended. `cancelled`: an operator overrode some of it, or all of it was held. */
export interface RunResult {
  outcome: "done" | "cancelled" | "failed" | "missed" | "interrupted";
  detail: string | null;
  /** For one that failed: each projector that is to blame, and what went wrong with it. */
  culprits?: Culprit[];
}

/** The result of a run that failed on these projectors, of which there must be some. */
export function failedOn(culprits: Culprit[]): RunResult {
  return { outcome: "failed", detail: describeCulprits(culprits), culprits };
}

/** The result of a run in which nothing failed. `left` are those of `count` that it left alone. */
export function doneWithout(left: readonly string[], count: number): RunResult {
  if (left.length === 0) return { outcome: "done", detail: null };
  const outcome = left.length === count ? "cancelled" : "done";
  return { outcome, detail: `left alone: ${someOf(left, 5)}` };
}

function culpritsAmong(commands: readonly Command[]): Culprit[] {
  return [...Map.groupBy(commands, ({ projector }) => projector)]
    .map(([name, [first]]) => ({ name, cause: first!.detail ?? first!.state }));
}

/** The result of commands that have ended; undefined if all were confirmed. */
export function resultOf(commands: readonly Command[]): RunResult | undefined {
  if (commands.some(wentWrong)) return failedOn(culpritsAmong(commands.filter(wentWrong)));
  const cancelled = culpritsAmong(commands.filter(({ state }) => state !== "confirmed"));
  if (cancelled.length === 0) return undefined;
  return { outcome: "cancelled", detail: describeCulprits(cancelled) };
}
