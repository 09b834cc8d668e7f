/** Stops a timer. Harmless once the timer has fired. */
export type Cancel = () => void;

/** Time, injected so that tests need not sleep. */
export interface Clock {
  /** Wall time in milliseconds since the epoch: for stamps that people read. */
  now(): number;
  /** Milliseconds that never jump when the wall clock is set: for deadlines. */
  ticks(): number;
  after(ms: number, callback: () => void): Cancel;
}

const LONGEST_TIMER_MS = 2 ** 31 - 1;

/** The machine's own clock. */
export const systemClock: Clock = {
  now: () => Date.now(),
  ticks: () => performance.now(),
  after(ms, callback) {
    const timer = setTimeout(callback, Math.min(Math.max(0, Math.ceil(ms)), LONGEST_TIMER_MS));
    return () => clearTimeout(timer);
  },
};

/** Resolves after `ms`. */
export function sleep(clock: Clock, ms: number): Promise<void> {
  return new Promise((resolve) => clock.after(ms, resolve));
}

/** The result of `work`, or undefined if that takes longer than `ms`. */
export function within<T>(clock: Clock, ms: number, work: Promise<T>): Promise<T | undefined> {
  return new Promise((resolve, reject) => {
    const cancel = clock.after(ms, () => resolve(undefined));
    work.then(resolve, reject).finally(cancel);
  });
}

/** One timer that keeps the earliest of the times it is asked for. */
export class Alarm {
  readonly #clock: Clock;
  readonly #ring: () => void;
  #at = Infinity;
  #cancel: Cancel | undefined;

  constructor(clock: Clock, ring: () => void) {
    this.#clock = clock;
    this.#ring = ring;
  }

  /** Rings at the given tick, unless it is set to ring sooner. */
  at(tick: number): void {
    if (tick >= this.#at) return;
    this.#cancel?.();
    this.#at = tick;
    this.#cancel = this.#clock.after(tick - this.#clock.ticks(), () => {
      this.#at = Infinity;
      this.#ring();
    });
  }

  /** Rings `ms` from now, unless it is set to ring sooner. */
  in(ms: number): void {
    this.at(this.#clock.ticks() + ms);
  }

  clear(): void {
    this.#cancel?.();
    this.#at = Infinity;
  }
}
