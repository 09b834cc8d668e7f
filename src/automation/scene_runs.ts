import * as v from "valibot";
import { type Culprit, describeCulprits } from "../alerts/events.ts";
import { type Command, type Fleet, follow, submissionOf, wentWrong } from "../fleet/mod.ts";
import type { Plan } from "../fleet/scenes.ts";
import { causeOf } from "../platform/errors.ts";
import { StateFile, type StateFolder } from "../platform/state_file.ts";
import { someOf } from "../text/phrases.ts";

const RUN = v.object({ scene: v.string(), by: v.string(), at: v.number() });

/** A run of a scene that nobody started by hand, and the time at which it was due. */
export type Run = v.InferOutput<typeof RUN>;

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
function resultOf(commands: readonly Command[]): RunResult | undefined {
  if (commands.some(wentWrong)) return failedOn(culpritsAmong(commands.filter(wentWrong)));
  const cancelled = culpritsAmong(commands.filter(({ state }) => state !== "confirmed"));
  if (cancelled.length === 0) return undefined;
  return { outcome: "cancelled", detail: describeCulprits(cancelled) };
}

/** Runs the schedule's scenes. Each run is on disk until it ends, so that a crash is reported. */
export class SceneRuns {
  readonly #fleetOf: (user: string) => Fleet;
  readonly #onResult: (run: Run, result: RunResult) => void;
  readonly #file: StateFile<{ running: Run[] }>;

  constructor(
    folder: StateFolder,
    fleetOf: (user: string) => Fleet,
    onResult: (run: Run, result: RunResult) => void,
  ) {
    this.#fleetOf = fleetOf;
    this.#onResult = onResult;
    this.#file = new StateFile(folder, "runs.json", v.object({ running: v.array(RUN) }), {
      running: [],
    });
  }

  /** Looks whether a trouble with its file is over. */
  refresh(): void {
    this.#file.refresh();
  }

  /** Reports what is under way as interrupted: at a stop, and at the start after a crash. */
  interruptAll(): void {
    const { running } = this.#file.value;
    for (const run of running) {
      this.#end(run, { outcome: "interrupted", detail: "the hub stopped" });
    }
  }

  /** Runs `plan`, less the projectors that are left alone. */
  async start(run: Run, plan: () => Plan, isLeftAlone: (name: string) => boolean): Promise<void> {
    this.#file.value = { running: [...this.#file.value.running, run] };
    this.#file.save();
    try {
      const all = plan();
      const own = new Map([...all].filter(([name]) => !isLeftAlone(name)));
      const left = [...all.keys()].filter(isLeftAlone);
      const following = await follow(this.#fleetOf(run.by), submissionOf(own, run.scene));
      await following.done;
      this.#end(run, resultOf(following.current()) ?? doneWithout(left, all.size));
    } catch (error) {
      this.#end(run, { outcome: "failed", detail: causeOf(error) });
    }
  }

  #end(run: Run, result: RunResult): void {
    const { running } = this.#file.value;
    const isRun = ({ scene, at }: Run): boolean => scene === run.scene && at === run.at;
    if (!running.some(isRun)) return;
    this.#onResult(run, result);
    this.#file.value = { running: running.filter((other) => !isRun(other)) };
    this.#file.save();
  }
}
