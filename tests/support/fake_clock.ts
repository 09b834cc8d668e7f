import { setImmediate } from "node:timers/promises";

/** A clock that moves only when it is told to. */
export class FakeClock {
  #now = 0;
  #timers = new Set();
  epoch;

  constructor(start = "2026-01-31T08:30:00Z") {
    this.epoch = Date.parse(start);
  }

  now = () => this.epoch + this.#now;
  ticks = () => this.#now;

  after(ms, callback) {
    const timer = { at: this.#now + Math.max(0, ms), callback };
    this.#timers.add(timer);
    return () => void this.#timers.delete(timer);
  }

  get pending() {
    return this.#timers.size;
  }

  /** Fires what is due within `ms`, in order, letting promises settle after each. */
  async advance(ms) {
    const end = this.#now + ms;
    for (let fired = 0;; fired++) {
      if (fired > 1e6) throw new Error("timers are spinning");
      await setImmediate();
      let next;
      for (const timer of this.#timers) {
        if (timer.at <= end && timer.at < (next?.at ?? Infinity)) next = timer;
      }
      if (!next) break;
      this.#timers.delete(next);
      this.#now = next.at;
      next.callback();
    }
    this.#now = end;
  }

  /** Advances until `promise` settles, and returns its value. */
  async until(promise, mostMs = 400_000) {
    let isSettled = false;
    promise.then(() => isSettled = true, () => isSettled = true);
    await this.advance(0);
    for (let passed = 0; !isSettled; passed += 50) {
      if (passed > mostMs) throw new Error(`nothing happened in ${mostMs} ms`);
      await this.advance(50);
    }
    return promise;
  }
}
