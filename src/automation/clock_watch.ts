import * as v from "valibot";
import type { Clock } from "../platform/clock.ts";
import { StateFile, type StateFolder } from "../platform/state_file.ts";
import { dateAndTime } from "../text/phrases.ts";

/** What a clock watch needs. */
export interface ClockWatchOptions {
  clock: Clock;
  folder: StateFolder;
  /** The last time that other files have on record, up to `limit`. Used if `clock.json` has none. */
  otherRecord(limit: number): number | undefined;
  /** Whether the system says that it has set the clock from the network. */
  isSynchronised(): boolean;
  onTrouble(trouble: string | null): void;
}

const MINUTE = 60_000;
/** A correction of the clock by up to this much is normal. */
export const CLOCK_TOLERANCE_MS = 2 * MINUTE;
/** A record that is further ahead than this is likelier to be wrong than the clock. */
const MOST_BEHIND_MS = 7 * 24 * 60 * MINUTE;
/** More frequent writes would wear out a memory card. */
const SAVE_EVERY_MS = 5 * MINUTE;
const WARN_FOR_MS = 60 * MINUTE;
/** A clock that reads an earlier time is wrong: this program did not exist then. */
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
    const limit = options.clock.now() + MOST_BEHIND_MS;
    this.#record = at ?? options.otherRecord(limit) ?? 0;
  }

  /** Says that some record lies in the future, and is not believed. */
  warnOfFutureRecord(at: number): void {
    this.#warning = {
      text: `The clock has once read ${dateAndTime(at)}, which is taken to have been wrong. ` +
        "The schedule and the opening hours go by the clock as it is now.",
      until: this.#options.clock.ticks() + WARN_FOR_MS,
    };
  }

  /** Looks at the clock, and returns whether it can be trusted. */
  look(): boolean {
    const { clock, onTrouble } = this.#options;
    const now = clock.now();
    const ticks = clock.ticks();
    this.#file.refresh();
    const isBehindRecord = this.#record - now > CLOCK_TOLERANCE_MS;
    const isWrong = now < EARLIEST || (isBehindRecord && !this.#isRecordWrong(now, ticks));
    if (isWrong) {
      const lastTime = dateAndTime(Math.max(this.#record, EARLIEST));
      onTrouble(
        `The clock is behind the last time on record, ${lastTime}. ` +
          "Nothing is scheduled, opened or closed until it is set or has caught up.",
      );
      return false;
    }
    if (isBehindRecord) {
      this.warnOfFutureRecord(this.#record);
      this.#record = now;
    }
    this.#origin ??= now - ticks;
    const hasJumpedAhead = now > this.#record + MINUTE;
    const hasJumpedBack = now < (this.#file.value.at ?? 0) - MINUTE;
    this.#record = Math.max(this.#record, now);
    const isSaveDue = ticks >= this.#savedAt + SAVE_EVERY_MS;
    if (hasJumpedAhead || hasJumpedBack || isSaveDue) this.save();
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

  /** For a clock that is behind the record: whether the record is the one that is wrong. */
  #isRecordWrong(now: number, ticks: number): boolean {
    if (this.#record - now > MOST_BEHIND_MS) return true;
    const agreesWithFirstClock = this.#origin !== undefined &&
      Math.abs(now - ticks - this.#origin) < CLOCK_TOLERANCE_MS;
    return agreesWithFirstClock || this.#options.isSynchronised();
  }
}
