import type { Clock } from "../platform/clock.ts";

/** Enough to look an input up, send it and read it back, with a connection for each request. */
const BURST = 12;
const EVERY_MS = 1000;

/** Limits a projector's commands to one new connection a second, after a first few. */
export class ConnectionAllowance {
  readonly #clock: Clock;
  /** The tick at which all that has been used will have been made up for. */
  #repaidAt = -Infinity;

  constructor(clock: Clock) {
    this.#clock = clock;
  }

  /** The tick from which the next connection may be made. */
  get nextAt(): number {
    return this.#repaidAt - (BURST - 1) * EVERY_MS;
  }

  spend(): void {
    this.#repaidAt = Math.max(this.#repaidAt, this.#clock.ticks()) + EVERY_MS;
  }

  /** Starts afresh, so that a new command never waits for what older ones have used. */
  renew(): void {
    this.#repaidAt = -Infinity;
  }
}
