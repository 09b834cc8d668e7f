import type { Command, ProjectorState } from "../fleet/mod.ts";
import type { ProjectorConfig } from "../inventory/mod.ts";
import { isLit, NO_SIGNAL } from "../pjlink/mod.ts";
import type { Clock } from "../platform/clock.ts";
import { onlyAsks } from "../projector/commands/goals.ts";
import { isByHoursOrIdleOff } from "./command_origin.ts";
import type { Countdown, HoursFacts } from "./should_be.ts";

/** A countdown that runs. It goes by ticks, so that a wall clock that jumps cannot hurry it. */
interface Running {
  minutes: number;
  endsAtTick: number;
}

const KINDS: readonly Countdown["kind"][] = ["after-hours", "idle"];
/** After so long without contact, someone may have switched it off and on again. */
const LOST_MS = 60_000;

function isIdle({ power, resolution, mute, frozen }: ProjectorState): boolean {
  return power === "on" && resolution === NO_SIGNAL && !mute?.video && !frozen;
}

/** Counts down for projectors that are lit after hours, and for those that have no signal. */
export class Countdowns {
  readonly #clock: Clock;
  readonly #running = {
    "after-hours": new Map<string, Running>(),
    "idle": new Map<string, Running>(),
  };
  #idleMinutes = new Map<string, number>();

  constructor(clock: Clock) {
    this.#clock = clock;
  }

  /** The projectors that have an `idleOffMinutes`. */
  get watched(): Iterable<string> {
    return this.#idleMinutes.keys();
  }

  configure(projectors: readonly ProjectorConfig[]): void {
    this.#idleMinutes = new Map(
      projectors.flatMap(({ name, idleOffMinutes }) =>
        idleOffMinutes ? [[name, idleOffMinutes]] : []
      ),
    );
  }

  /** Whoever commands a projector is using it, so its time starts again. */
  noteCommands(commands: readonly Command[]): void {
    for (const command of commands) {
      if (!isByHoursOrIdleOff(command) && !onlyAsks(command.action)) this.stop(command.projector);
    }
  }

  /** Stops a projector's countdowns. They start from the beginning. */
  stop(name: string): void {
    for (const kind of KINDS) this.#running[kind].delete(name);
  }

  /** Starts and stops a projector's countdowns, and returns the one that ends first. */
  look(state: ProjectorState, hours: HoursFacts | undefined, now: number): Countdown | undefined {
    if (state.link !== "online" && now - state.linkSince >= LOST_MS) {
      this.stop(state.name);
      return undefined;
    }
    const ticks = this.#clock.ticks();
    let first: Countdown | undefined;
    for (const kind of KINDS) {
      const all = this.#running[kind];
      const minutes = this.#minutesOf(kind, state, hours);
      if (minutes === undefined) {
        all.delete(state.name);
        continue;
      }
      // An edit of the minutes restarts it, so that a reload never switches a projector off.
      if (all.get(state.name)?.minutes !== minutes) {
        all.set(state.name, { minutes, endsAtTick: ticks + minutes * 60_000 });
      }
      const endsAt = now + all.get(state.name)!.endsAtTick - ticks;
      if (!first || endsAt < first.endsAt) first = { kind, minutes, endsAt };
    }
    return first;
  }

  /** How long a countdown takes, in minutes; undefined if it should not run. */
  #minutesOf(
    kind: Countdown["kind"],
    state: ProjectorState,
    hours: HoursFacts | undefined,
  ): number | undefined {
    if (hours?.period.isOpen) return undefined;
    if (kind === "idle") return isIdle(state) ? this.#idleMinutes.get(state.name) : undefined;
    const isLitForNothing = isLit(state.power ?? "standby") && !hours?.wantsOn;
    return isLitForNothing ? hours?.entry.afterHoursMinutes : undefined;
  }
}
