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
/** A timer of at least `fromMs` ends on the next multiple of `beatMs`, with all others that do. */
const SHARING = { fromMs: 200, beatMs: 20 };

interface Beat {
  calls: Set<{ callback(): void }>;
  cancel: Cancel;
}

const beats = new Map<number, Beat>();

function ownTimer(ms: number, callback: () => void): Cancel {
  const timer = setTimeout(callback, Math.min(Math.max(0, Math.ceil(ms)), LONGEST_TIMER_MS));
  return () => clearTimeout(timer);
}

/** The runtime's timers are costly, and each poll needs four. */
function sharedTimer(ms: number, callback: () => void): Cancel {
  const now = performance.now();
  const at = Math.ceil((now + ms) / SHARING.beatMs) * SHARING.beatMs;
  const { calls, cancel } = beats.get(at) ?? openBeat(at, now);
  const call = { callback };
  calls.add(call);
  return () => {
    if (!calls.delete(call) || calls.size > 0) return;
    const hasFired = beats.get(at)?.calls !== calls;
    if (hasFired) return;
    beats.delete(at);
    cancel();
  };
}

function openBeat(at: number, now: number): Beat {
  const calls: Beat["calls"] = new Set();
  const cancel = ownTimer(at - now, () => {
    beats.delete(at);
    for (const { callback } of calls) {
      try {
        callback();
      } catch (error) {
        // As with a timer of its own, its error must not cost the others their turn.
        reportError(error);
      }
    }
    calls.clear();
  });
  const beat = { calls, cancel };
  beats.set(at, beat);
  return beat;
}

/** The machine's own clock. */
export const systemClock: Clock = {
  now: () => Date.now(),
  ticks: () => performance.now(),
  after: (ms, callback) => (ms >= SHARING.fromMs ? sharedTimer : ownTimer)(ms, callback),
};

/** The same clock, with no timer shorter than `leastMs`. A simulation of months needs one. */
export function slowed(clock: Clock, leastMs = 0): Clock {
  return {
    now: () => clock.now(),
    ticks: () => clock.ticks(),
    after: (ms, callback) => clock.after(Math.max(ms, leastMs), callback),
  };
}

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
    this.#ring = () => {
      this.#at = Infinity;
      this.#cancel = undefined;
      ring();
    };
  }

  /** Rings at the given tick, unless it is set to ring sooner. */
  at(tick: number): void {
    if (tick >= this.#at) return;
    this.#cancel?.();
    this.#at = tick;
    this.#cancel = this.#clock.after(tick - this.#clock.ticks(), this.#ring);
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
