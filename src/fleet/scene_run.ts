import type { Cancel, Clock } from "../platform/clock.ts";
import type { Projector } from "../projector/projector.ts";

/** The commands of one phase, by id, and the pause that goes before them. */
export interface QueuedPhase {
  waitMs: number;
  commands: Map<number, Projector>;
}

/** Takes a scene through its phases. All its commands are queued, and those of later phases held. */
export class SceneRun {
  readonly #clock: Clock;
  /** The first is under way. Commands leave their phase as they end. */
  readonly #phases: QueuedPhase[];
  #cancelWait: Cancel | undefined;

  constructor(clock: Clock, phases: QueuedPhase[]) {
    this.#clock = clock;
    this.#phases = phases;
    this.#goOn();
  }

  get isOver(): boolean {
    return this.#phases.every(({ commands }) => commands.size === 0);
  }

  noteEnded(id: number): void {
    if (this.#phases.some(({ commands }) => commands.delete(id))) this.#goOn();
  }

  #goOn(): void {
    if (this.isOver) return this.#cancelWait?.();
    const [current, next] = this.#phases;
    if (current!.commands.size > 0 || this.#cancelWait) return;
    this.#cancelWait = this.#clock.after(next!.waitMs, () => {
      this.#cancelWait = undefined;
      this.#phases.shift();
      const projectors = new Set(next!.commands.values());
      for (const [id, projector] of next!.commands) projector.queue.release(id);
      for (const projector of projectors) projector.go();
      this.#goOn();
    });
  }
}
