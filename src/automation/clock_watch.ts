import * as v from "valibot";
import type { Clock } from "../platform/clock.ts";
import { StateFile, type StateFolder } from "../platform/state_file.ts";
import { dateAndTime } from "../text/phrases.ts";

/** What a clock watch needs. */
export interface ClockWatchOptions {
  clock: Clock;
  folder: StateFolder;
  /** The last time that other files have on record, up to `limit`. Asked where there is no own. */
  otherRecord(limit: number): number | undefined;
  /** Whether the system says that it has set the clock from the network. */
  isSynchronised(): boolean;
  onTrouble(trouble: string | null): void;
}

const MINUTE = 60_000;
/** A clock is corrected by this much without anything being wrong. */
export const CLOCK_TOLERANCE_MS = 2 * MINUTE;
/** A record that is further ahead than this is likelier to be wrong than the clock. */
const MOST_BEHIND_MS = 7 * 24 * 60 * MINUTE;
/** Rarely enough for a memory card. */
const SAVE_EVERY_MS = 5 * MINUTE;
const WARN_FOR_MS = 60 * MINUTE;
/** No clock that reads less is right, since this program did not exist. */
const EARLIEST = Date.UTC(2026, 0, 1);

/** Judges whether the wall clock can be acted on, by the last time that is on record. */
export class ClockWatch {
  /** The latest that the hub can have run before this start; undefined if it never has. */
  readonly lastAliveAt: number | undefined;
  readonly #options: ClockWatchOptions;
  readonly #file: StateFile<{ at?: number | undefined }>;
  #record: number;
  /** The wall time at tick zero, by the first clock that was trusted. */
  #origin: number | undefined;
  #savedAt = -Infinity;
  #warning: { text: string; until: number } | undefined;

  constructor(options: ClockWatchOptions) {
    this.#options = options;
    this.#file = new StateFile(
      options.folder,
      "clock.json",
      v.object({ at: v.optional(v.number()) }),
      {},
    );
    const { at } = this.#file.value;
    this.lastAliveAt = at && Math.min(at + SAVE_EVERY_MS, options.clock.now());
    this.#record = at ?? options.otherRecord(options.clock.now() + MOST_BEHIND_MS) ??
      0;
  }

  /** Says that some record lies in the future, and is not believed. */
  disbelieve(at: number): void {
    this.#warning = {
      text: `The clock has once read ${dateAndTime(at)}, which is taken to have been wrong. ` +
        "The schedule and the opening hours go by the clock as it is now.",
      until: this.#options.clock.ticks() + WARN_FOR_MS,
    };
  }

  /** Looks at the clock, and returns whether it can be trusted. */
  look(): boolean {
    const { clock, isSynchronised, onTrouble } = this.#options;
    const now = clock.now();
    const ticks = clock.ticks();
    this.#file.refresh();
    const behindMs = this.#record - now;
    if (behindMs > CLOCK_TOLERANCE_MS || now < EARLIEST) {
      const isBackOnTime = Math.abs(now - ticks - (this.#origin ?? Infinity)) < CLOCK_TOLERANCE_MS;
      if (now < EARLIEST || !(behindMs > MOST_BEHIND_MS || isBackOnTime || isSynchronised())) {
        onTrouble(
          `The clock is behind the last time on record, ${
            dateAndTime(Math.max(this.#record, EARLIEST))
          }. ` +
            "Nothing is scheduled, opened or closed until it is set or has caught up.",
        );
        return false;
      }
      this.disbelieve(this.#record);
      this.#record = now;
    }
    this.#origin ??= now - ticks;
    const hasJumped = now > this.#record + MINUTE || now < (this.#file.value.at ?? 0) - MINUTE;
    this.#record = Math.max(this.#record, now);
    if (hasJumped || ticks >= this.#savedAt + SAVE_EVERY_MS) this.save();
    onTrouble(this.#warning && ticks < this.#warning.until ? this.#warning.text : null);
    return true;
  }

  /** Puts the time on record, unless that was done within `ms`. It also shows that the disk works. */
  save(ms = 0): void {
    const ticks = this.#options.clock.ticks();
    if (ticks < this.#savedAt + ms) return;
    this.#savedAt = ticks;
    this.#file.value = { at: this.#record };
    this.#file.save();
  }
}
