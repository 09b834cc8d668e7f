import * as v from "valibot";
import { Alarm, type Clock } from "../platform/clock.ts";
import { StateFile, type StateFolder } from "../platform/state_file.ts";
import { timeLeft } from "../text/phrases.ts";

/** A time in which the hub did not work. After a crash, it may have worked for a minute longer. */
export interface Absence {
  cause: "stopped" | "crashed" | "frozen";
  since: number;
  ms: number;
}

const PRESENCE = v.object({ at: v.optional(v.number()), isRunning: v.boolean() });
/** More frequent writes would wear out a memory card. */
const SAVE_EVERY_MS = 60_000;
/** A shorter absence is not told, unless it was a crash. */
const LONG_MS = 60_000;

/** Whether someone should hear of an absence. */
export function isWorthTelling({ cause, ms }: Absence): boolean {
  return cause === "crashed" || ms > LONG_MS;
}

/** An absence in words. */
export function describeAbsence({ cause, ms }: Absence): string {
  if (cause !== "crashed") return `was away for ${timeLeft(ms)}: it was ${cause}`;
  return `was away for up to ${timeLeft(ms)}: it crashed, hung or lost its power`;
}

/** Keeps on disk that the hub is running, so that it can tell afterwards that it was not. */
export class Presence {
  readonly #clock: Clock;
  readonly #file: StateFile<v.InferOutput<typeof PRESENCE>>;
  readonly #alarm: Alarm;
  #savedAt = -Infinity;

  constructor(
    clock: Clock,
    folder: StateFolder,
    lookEveryMs: number,
    onAbsence: (absence: Absence) => void,
  ) {
    this.#clock = clock;
    this.#file = new StateFile(folder, "presence.json", PRESENCE, { isRunning: false });
    const { at, isRunning } = this.#file.value;
    if (at !== undefined) {
      const ms = Math.max(0, clock.now() - at);
      onAbsence({ cause: isRunning ? "crashed" : "stopped", since: clock.now() - ms, ms });
    }
    this.#save(true);
    let lookedAt = clock.ticks();
    this.#alarm = new Alarm(clock, () => {
      const ms = clock.ticks() - lookedAt - lookEveryMs;
      lookedAt = clock.ticks();
      this.#alarm.in(lookEveryMs);
      if (ms > LONG_MS) onAbsence({ cause: "frozen", since: clock.now() - ms, ms });
      this.#file.refresh();
      if (lookedAt >= this.#savedAt + SAVE_EVERY_MS) this.#save(true);
    });
    this.#alarm.in(lookEveryMs);
  }

  /** Notes that the hub has stopped in good order. */
  stop(): void {
    this.#alarm.clear();
    this.#save(false);
  }

  #save(isRunning: boolean): void {
    this.#savedAt = this.#clock.ticks();
    this.#file.value = { at: this.#clock.now(), isRunning };
    this.#file.save();
  }
}
