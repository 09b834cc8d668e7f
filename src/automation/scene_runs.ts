import * as v from "valibot";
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
}

function resultOf(commands: readonly Command[]): RunResult {
  const unconfirmed = commands.filter(({ state }) => state !== "confirmed");
  const hasFailed = unconfirmed.some(wentWrong);
  const culprits = hasFailed ? unconfirmed.filter(wentWrong) : unconfirmed;
  if (!culprits[0]) return { outcome: "done", detail: null };
  const names = [...new Set(culprits.map(({ projector }) => projector))];
  return {
    outcome: hasFailed ? "failed" : "cancelled",
    detail: `${someOf(names, 5)}: ${culprits[0].detail}`,
  };
}

/** Runs scenes to their end. Each is on disk meanwhile, so that none is cut short in silence. */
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

  /** Reports a run that was not made, or was made by other means. */
  report(run: Run, result: RunResult): void {
    this.#onResult(run, result);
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
      const left = someOf([...all.keys()].filter(isLeftAlone), 5);
      const following = await follow(this.#fleetOf(run.by), submissionOf(own, run.scene));
      await following.done;
      const { outcome, detail } = resultOf(following.current());
      this.#end(run, {
        outcome: own.size === 0 && left ? "cancelled" : outcome,
        detail: detail ?? (left ? `left alone: ${left}` : null),
      });
    } catch (error) {
      this.#end(run, { outcome: "failed", detail: causeOf(error) });
    }
  }

  #end(run: Run, result: RunResult): void {
    const { running } = this.#file.value;
    if (!running.includes(run)) return;
    this.#onResult(run, result);
    this.#file.value = { running: running.filter((other) => other !== run) };
    this.#file.save();
  }
}
