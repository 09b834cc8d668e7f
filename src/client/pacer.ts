import { Alarm, type Clock } from "../platform/clock.ts";

const BEAT_MS = 4;
/** A beat that comes later than this shows that the process is too busy. */
const LATE_MS = 2.5;
/** Starts per millisecond. */
const RATES = { least: 0.05, first: 0.5, most: 4 };
/** What may start at once after a lull: a small fleet never waits. */
const BURST = 32;

/**
 * Admits polls only as fast as the process can serve them and still answer a key at once. It slows
 * down when its own timer is late. A fleet that is too large is then polled less often.
 */
export class Pacer {
  readonly #clock: Clock;
  readonly #alarm: Alarm;
  #rate = RATES.first;
  #allowance = BURST;
  #refilledAt = 0;
  #beatAt: number | undefined;

  /** `onBeat` is called some time after each refusal: the time to ask again. */
  constructor(clock: Clock, onBeat: () => void) {
    this.#clock = clock;
    this.#alarm = new Alarm(clock, () => {
      const isLate = clock.ticks() - this.#beatAt! > LATE_MS;
      this.#rate = Math.max(
        RATES.least,
        Math.min(RATES.most, this.#rate * (isLate ? 0.97 : 1.002)),
      );
      this.#beatAt = undefined;
      // Time lost to a long pause is not made up for, or a burst would follow each one.
      this.#allowance += this.#rate * BEAT_MS;
      this.#refilledAt = clock.ticks();
      onBeat();
    });
  }

  /** Whether one more poll may start now. */
  admit(): boolean {
    if (this.#beatAt !== undefined) return false;
    const now = this.#clock.ticks();
    this.#allowance = Math.min(BURST, this.#allowance + (now - this.#refilledAt) * this.#rate);
    this.#refilledAt = now;
    if (this.#allowance >= 1) return this.#allowance-- > 0;
    this.#alarm.at(this.#beatAt = now + BEAT_MS);
    return false;
  }
}
