import { findScene, type Scene } from "../inventory/mod.ts";
import type { Clock } from "../platform/clock.ts";
import { type Action, actionProblem } from "../projector/commands/actions.ts";
import { onlyAsks } from "../projector/commands/goals.ts";
import type { Command, Order, PhaseOrders, Submission } from "../projector/commands/command.ts";
import type { Job } from "../projector/commands/queue.ts";
import { type SharedTurn, Stagger } from "../projector/commands/stagger.ts";
import type { Projector } from "../projector/projector.ts";
import { QueueFull, Refusal } from "./fleet.ts";
import { type QueuedPhase, SceneRun } from "./scene_run.ts";
import { planPhases, submissionOf } from "./scenes.ts";

/** What a dispatcher needs of its fleet. */
export interface DispatcherOptions {
  clock: Clock;
  projectors(): ReadonlyMap<string, Projector>;
  scenes(): readonly Scene[];
  sharedTurnOf: ((circuit: string) => SharedTurn) | undefined;
}

const MOST_QUEUED = 100;

function isForLaterPhase({ progress }: Job): boolean {
  return progress.stage.kind === "later-phase";
}

/** Turns submissions into queued commands, and sees to what spans projectors: stagger and scenes. */
export class Dispatcher {
  readonly #options: DispatcherOptions;
  readonly #staggers = new Map<string, Stagger>();
  readonly #runs = new Set<SceneRun>();
  #lastId = 0;

  constructor(options: DispatcherOptions) {
    this.#options = options;
  }

  /** The line of a circuit. It starts from the last power-on there, which may be an earlier run's. */
  staggerOf(circuit: string): Stagger {
    let stagger = this.#staggers.get(circuit);
    if (stagger) return stagger;
    stagger = new Stagger(this.#options.clock, this.#options.sharedTurnOf?.(circuit));
    this.#staggers.set(circuit, stagger);
    for (const { config, seen } of this.#options.projectors().values()) {
      if ((config.circuit ?? "") !== circuit || config.staggerSeconds === 0) continue;
      seen.recall();
      stagger.closeUntil(seen.changes.struckAt + config.staggerSeconds * 1000);
    }
    return stagger;
  }

  /** Queues all of a submission, or throws a `Refusal` and queues nothing. */
  submit(submission: Submission, by: string): Command[] {
    const phases = this.#phasesOf(submission);
    const targets = this.#check(phases.flatMap(({ orders }) => orders));
    const isAlone = targets.size === 1;
    if (!submission.orders.every(({ action }) => onlyAsks(action))) {
      for (const { queue } of targets) {
        queue.withdraw(isForLaterPhase, "left the scene for another command");
      }
    }
    const commands: Command[] = [];
    const queued = phases.map(({ waitMs, orders }, index): QueuedPhase => {
      const phase: QueuedPhase = { waitMs, commands: new Map() };
      for (const { projectors, action } of orders) {
        for (const name of projectors) {
          const projector = this.#options.projectors().get(name)!;
          const command = this.#command(name, action, by, submission.scene);
          projector.enqueue(command, {
            isForLaterPhase: index > 0,
            isAlone,
            sendWithinMs: submission.sendWithinMs,
          });
          phase.commands.set(command.id, projector);
          commands.push(command);
        }
      }
      return phase;
    });
    if (queued.length > 1) this.#runs.add(new SceneRun(this.#options.clock, queued));
    for (const projector of targets) projector.go();
    return commands;
  }

  /** Cancels commands. A projector that loses one of a scene takes no part in its later phases. */
  cancel(ids: readonly number[], by: string): void {
    const chosen = new Set(ids);
    const isChosen = ({ command }: Job): boolean => chosen.has(command.id);
    for (const projector of this.#options.projectors().values()) {
      const jobs = projector.queue.jobs.filter(isChosen);
      if (jobs.length === 0) continue;
      const leavesScene = jobs.some(({ command }) => command.scene !== null);
      const isCancelled = (job: Job): boolean =>
        isChosen(job) || (leavesScene && isForLaterPhase(job));
      for (const job of projector.queue.jobs.filter(isCancelled)) {
        job.command = { ...job.command, cancelledBy: by };
      }
      projector.cancel(isCancelled, `cancelled by ${by}`);
    }
  }

  noteEnded({ id }: Command): void {
    for (const run of this.#runs) {
      run.noteEnded(id);
      if (run.isOver) this.#runs.delete(run);
    }
  }

  /** A scene with phases is planned here, for the projectors that were named, whoever sent it. */
  #phasesOf({ orders, scene: name, phases }: Submission): PhaseOrders[] {
    if (phases) return phases;
    const scene = name === undefined ? undefined : findScene(this.#options.scenes(), name);
    if (!scene?.steps.some(({ wait }) => wait !== undefined)) return [{ waitMs: 0, orders }];
    const named = new Set(orders.flatMap(({ projectors }) => projectors));
    const all = [...this.#options.projectors().values()].map(({ config }) => config);
    return planPhases(scene, all).map(({ waitSeconds, plan }) => ({
      waitMs: waitSeconds * 1000,
      orders: submissionOf(new Map([...plan].filter(([name]) => named.has(name)))).orders,
    }));
  }

  /** The projectors of some orders, if all of those can be queued. */
  #check(orders: readonly Order[]): Set<Projector> {
    const loads = new Map<Projector, number>();
    for (const { projectors, action } of orders) {
      const problem = actionProblem(action);
      if (problem) throw new Refusal(problem);
      for (const name of projectors) {
        const projector = this.#options.projectors().get(name);
        if (!projector) throw new Refusal(`Cannot send: "${name}" is no longer in the inventory`);
        const load = (loads.get(projector) ?? projector.queue.jobs.length) + 1;
        if (load > MOST_QUEUED) throw new QueueFull(`Cannot send: the queue of "${name}" is full`);
        loads.set(projector, load);
      }
    }
    return new Set(loads.keys());
  }

  #command(projector: string, action: Action, by: string, scene: string | undefined): Command {
    return {
      id: ++this.#lastId,
      projector,
      action,
      by,
      scene: scene ?? null,
      at: this.#options.clock.now(),
      state: "queued",
      detail: null,
      sent: false,
    };
  }
}
