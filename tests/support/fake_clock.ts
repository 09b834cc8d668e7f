import { setImmediate } from "node:timers/promises";

/** A clock that moves only when it is told to. */
export class FakeClock {
  #now = 0;
  /** The next to fire is the last. */
  #timers = [];
  epoch;

  constructor(start = "2026-01-31T08:30:00Z") {
    this.epoch = Date.parse(start);
  }

  now = () => this.epoch + this.#now;
  ticks = () => this.#now;

  after(ms, callback) {
    const timer = { at: this.#now + Math.max(0, ms), callback };
    this.#timers.splice(this.#timers.findLastIndex(({ at }) => at > timer.at) + 1, 0, timer);
    return () => {
      const index = this.#timers.indexOf(timer);
      if (index >= 0) this.#timers.splice(index, 1);
    };
  }

  get pending() {
    return this.#timers.length;
  }

  /** Fires what is due within `ms`, in order, letting promises settle after each. */
  async advance(ms) {
    const end = this.#now + ms;
    for (let fired = 0;; fired++) {
      if (fired > 1e6) throw new Error("timers are spinning");
      await setImmediate();
      if (!(this.#timers.at(-1)?.at <= end)) break;
      const next = this.#timers.pop();
      this.#now = next.at;
      next.callback();
    }
    this.#now = end;
  }

  /** Advances until `promise` settles, and returns its value. */
  async until(promise, mostMs = 400_000, stepMs = 50) {
    let isSettled = false;
    promise.then(() => isSettled = true, () => isSettled = true);
    await this.advance(0);
    for (let passed = 0; !isSettled; passed += stepMs) {
      if (passed > mostMs) throw new Error(`nothing happened in ${mostMs} ms`);
      await this.advance(stepMs);
    }
    return promise;
  }
}
