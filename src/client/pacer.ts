import { Alarm, type Clock } from "../platform/clock.ts";

const BEAT_MS = 8;
const WINDOW_MS = 250;
/** Starts per millisecond. */
const RATES = { least: 0.05, eased: 0.2, first: 0.5, most: 4 };
const EASE_MS = 1000;
/** What may start at once after a lull: a small fleet never waits. */
const BURST = 32;

/**
 * Admits polls only as fast as the process can serve them and still answer a key at once. A fleet
 * that is too large for its machine is then polled less often.
 */
export class Pacer {
  readonly #clock: Clock;
  readonly #cpuMs: () => number;
  readonly #wantedLoad: number;
  readonly #alarm: Alarm;
  #rate = RATES.first;
  #allowance = BURST;
  #refilledAt = 0;
  #isWaiting = false;
  #easedUntil = -Infinity;
  #window = { at: -Infinity, cpuMs: 0 };

  /**
   * `cpuMs` is the processor time used so far, which is to stay under `wantedLoad` of a core.
   * `onBeat` follows a refusal: the time to ask again.
   */
  constructor(clock: Clock, cpuMs: () => number, onBeat: () => void, wantedLoad = 0.6) {
    this.#wantedLoad = wantedLoad;
    this.#clock = clock;
    this.#cpuMs = cpuMs;
    this.#alarm = new Alarm(clock, () => {
      this.#adjust();
      this.#isWaiting = false;
      // Time lost to a late beat is not made up for, which also slows us on a crowded machine.
      this.#allowance += this.#currentRate * BEAT_MS;
      this.#refilledAt = clock.ticks();
      onBeat();
    });
  }

  /** Whether one more poll may start now. */
  admit(): boolean {
    if (this.#isWaiting) return false;
    const now = this.#clock.ticks();
    this.#allowance = Math.min(
      BURST,
      this.#allowance + (now - this.#refilledAt) * this.#currentRate,
    );
    this.#refilledAt = now;
    if (this.#allowance >= 1) {
      this.#allowance--;
      return true;
    }
    this.#isWaiting = true;
    this.#alarm.in(BEAT_MS);
    return false;
  }

  /** Slows polls for a moment, to what a thousand projectors need, because someone is typing. */
  ease(): void {
    this.#easedUntil = this.#clock.ticks() + EASE_MS;
  }

  get #currentRate(): number {
    return this.#clock.ticks() < this.#easedUntil ? Math.min(this.#rate, RATES.eased) : this.#rate;
  }

  #adjust(): void {
    const elapsed = this.#clock.ticks() - this.#window.at;
    if (elapsed < WINDOW_MS) return;
    const cpuMs = this.#cpuMs();
    const load = (cpuMs - this.#window.cpuMs) / elapsed;
    this.#window = { at: this.#clock.ticks(), cpuMs };
    // A window that spans a lull, or typing, says nothing about this rate.
    if (elapsed > 4 * WINDOW_MS || this.#window.at - elapsed < this.#easedUntil) return;
    const factor = Math.max(0.7, Math.min(1.1, Math.sqrt(this.#wantedLoad / load)));
    this.#rate = Math.max(RATES.least, Math.min(RATES.most, this.#rate * factor));
  }
}
