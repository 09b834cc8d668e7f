import type { Command, Fleet, ProjectorState } from "../fleet/mod.ts";
import { NO_SIGNAL } from "../pjlink/mod.ts";
import type { Clock } from "../platform/clock.ts";

/** Switches projectors off that have had no signal for their `idleOffMinutes`. */
export class IdleOff {
  /** By projector. Those that are never switched off are left out. */
  minutes: ReadonlyMap<string, number> = new Map();
  readonly #fleet: Fleet;
  readonly #clock: Clock;
  /** The tick since which each has been idle. The wall clock may jump, and must not hurry this. */
  readonly #since = new Map<string, number>();

  constructor(fleet: Fleet, clock: Clock) {
    this.#fleet = fleet;
    this.#clock = clock;
  }

  /** Whoever commands a projector is using it, so its time starts again. */
  noteCommands(commands: readonly Command[]): void {
    for (const { projector } of commands) this.#since.delete(projector);
  }

  /** Switches a projector off if its time is up. Returns the wall time at which that will be. */
  look(state: ProjectorState, isSpared: boolean): number | null {
    const { name, link, power, resolution, mute, frozen, queue, quiet } = state;
    const minutes = this.minutes.get(name);
    const isIdle = link === "online" && power === "on" && resolution === NO_SIGNAL &&
      !mute?.video && !frozen && queue.length === 0;
    if (!minutes || !isIdle || isSpared) {
      this.#since.delete(name);
      return null;
    }
    const ticks = this.#clock.ticks();
    if (!this.#since.has(name)) this.#since.set(name, ticks);
    const leftMs = this.#since.get(name)! + minutes * 60_000 - ticks;
    if (leftMs <= 0 && !quiet) {
      this.#since.delete(name);
      const orders = [{ projectors: [name], action: { kind: "power", on: false } as const }];
      this.#fleet.submit({ orders }).catch(() => {/* Its time starts again. */});
      return null;
    }
    const at = this.#clock.now() + leftMs;
    return Math.abs(at - (state.idleOffAt ?? 0)) < 1000 ? state.idleOffAt! : at;
  }
}
