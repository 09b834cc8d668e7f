import { Alarm, type Cancel, type Clock } from "../platform/clock.ts";
import type { Projector } from "../projector/projector.ts";

/** The commands of one phase, by id, and the pause that goes before them. */
export interface QueuedPhase {
  waitMs: number;
  commands: Map<number, Projector>;
}

const LOOK_EVERY_MS = 1000;
/** So many refusals take three seconds. */
const MOST_REFUSALS = 3;

/** Whether a projector is lit and keeps refusing a command, with no change of power to explain that. */
function keepsRefusing({ seen, queue }: Projector, id: number): boolean {
  // One that refuses everything does not tell its power either.
  if ((seen.readings.values.power ?? "on") !== "on" || seen.changes.isSettling) return false;
  return queue.jobs.some(({ command, progress }) =>
    command.id === id && progress.refusals >= MOST_REFUSALS
  );
}

/** Takes a scene through its phases. All its commands are queued, and those of later phases wait. */
export class SceneRun {
  readonly #clock: Clock;
  /** The first is under way. Commands leave their phase as they end. */
  readonly #phases: QueuedPhase[];
  readonly #alarm: Alarm;
  /** Those that the others no longer wait for, since that would leave a healthy screen black. */
  readonly #stragglers = new Set<Projector>();
  #cancelWait: Cancel | undefined;

  constructor(clock: Clock, phases: QueuedPhase[]) {
    this.#clock = clock;
    this.#phases = phases;
    this.#alarm = new Alarm(clock, () => {
      for (const [id, projector] of this.#phases[0]!.commands) {
        if (keepsRefusing(projector, id)) this.#stragglers.add(projector);
      }
      this.#goOn();
    });
    this.#goOn();
  }

  /** Whether no command waits for a later phase. */
  get isOver(): boolean {
    return this.#phases.slice(1).every(({ commands }) => commands.size === 0);
  }

  noteEnded(id: number): void {
    if (this.#phases.some(({ commands }) => commands.delete(id))) this.#goOn();
  }

  #goOn(): void {
    if (this.isOver) {
      this.#alarm.clear();
      return this.#cancelWait?.();
    }
    if (this.#cancelWait) return;
    const [current, next] = this.#phases;
    const isAwaited = current!.commands.values().some((one) => !this.#stragglers.has(one));
    if (isAwaited) return this.#alarm.in(LOOK_EVERY_MS);
    this.#cancelWait = this.#clock.after(next!.waitMs, () => {
      this.#cancelWait = undefined;
      this.#phases.shift();
      const projectors = new Set(next!.commands.values());
      for (const [id, projector] of next!.commands) projector.queue.beginPhase(id);
      for (const projector of projectors) projector.go();
      this.#goOn();
    });
  }
}
