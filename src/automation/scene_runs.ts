import * as v from "valibot";
import { type Fleet, follow, submissionOf } from "../fleet/mod.ts";
import type { Plan } from "../fleet/scenes.ts";
import { causeOf } from "../platform/errors.ts";
import { StateFile, type StateFolder } from "../platform/state_file.ts";
import { doneWithout, resultOf, type RunResult } from "./run_result.ts";

const RUN = v.object({ scene: v.string(), by: v.string(), at: v.number() });

/** A run of a scene that nobody started by hand, and the time at which it was due. */
export type Run = v.InferOutput<typeof RUN>;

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
