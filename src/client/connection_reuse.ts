import { formatRequest, type Request } from "../pjlink/mod.ts";
import type { Clock } from "../platform/clock.ts";

/** What a request is for, from what is cheapest to lose to what must never be sent twice. */
export type Purpose = "poll" | "question" | "command" | "once";

/** How many requests one connection is good for. */
export interface ConnectionHabits {
  /** The most that one has answered. */
  proven?: number | undefined;
  /** No more than `count` are sent until the wall time `retestAt`, which is `restMs` after a failure. */
  limit?: { count: number; retestAt: number; restMs: number } | undefined;
}

/** A projector that has answered so many requests on one connection is taken to answer any number. */
const PLENTY = 8;
const FIRST_REST_MS = 30_000;
const LONGEST_REST_MS = 6 * 3_600_000;
const RETEST_TIMEOUT_MS = 500;

/**
 * Learns how many requests a projector answers on one connection. Some hang up after one, and some
 * fall silent. The proof is a request that fails late in a connection, and works on a new one.
 */
export class ConnectionReuse {
  readonly #clock: Clock;
  #proven = 0;
  #limit: ConnectionHabits["limit"];
  /** The request that has just failed, after `count` others had been answered. */
  #failed: { line: string; count: number; wasSilent: boolean } | undefined;
  /** The count at which a connection last gave out. */
  #gaveOutAt: number | undefined;
  #slowestMs = 0;

  constructor(clock: Clock) {
    this.#clock = clock;
  }

  get habits(): ConnectionHabits {
    return { proven: this.#proven, limit: this.#limit };
  }

  recall({ proven = 0, limit }: ConnectionHabits): void {
    this.#proven = proven;
    this.#limit = limit;
    this.#gaveOutAt = limit?.count;
  }

  /** Whether a connection that has answered `count` requests is good for one more. */
  allows(count: number, purpose: Purpose): boolean {
    if (count === 0) return true;
    if (this.#limit && count >= this.#limit.count) {
      const left = this.#limit.retestAt - this.#clock.now();
      const wasClockSetBack = left > this.#limit.restMs;
      return purpose === "poll" && (left <= 0 || wasClockSetBack);
    }
    if (purpose === "once") return count < this.#proven || this.#proven >= PLENTY;
    return purpose !== "command" || this.#proven > 1;
  }

  /** The time-out for the next request: brief where it only tests a limit again. */
  timeoutFor(count: number, usualMs: number): number {
    if (!this.#limit || count < this.#limit.count) return usualMs;
    return Math.min(usualMs, Math.max(RETEST_TIMEOUT_MS, Math.ceil(4 * this.#slowestMs)));
  }

  /** Takes in the reply to a request that followed `count` others, and took `ms`. */
  noteReply(request: Request, count: number, ms: number): void {
    this.#slowestMs = Math.max(this.#slowestMs, ms);
    this.#proven = Math.min(PLENTY, Math.max(this.#proven, count + 1));
    if (count === this.#gaveOutAt) {
      this.#limit = undefined;
      this.#gaveOutAt = undefined;
    }
    const failed = this.#failed;
    this.#failed = undefined;
    if (!failed || failed.line !== formatRequest(request)) return;
    // One failure may be chance, so it takes two. A silence costs a whole time-out, so one is
    // enough, unless an earlier connection has answered more.
    const isRepeat = failed.count === this.#gaveOutAt;
    const hasDoneBetter = this.#proven > Math.min(failed.count, PLENTY - 1);
    const isHabit = isRepeat || (failed.wasSilent && !hasDoneBetter);
    this.#gaveOutAt = failed.count;
    if (!isHabit) return;
    const restMs = Math.min(LONGEST_REST_MS, this.#limit ? 4 * this.#limit.restMs : FIRST_REST_MS);
    this.#limit = { count: failed.count, retestAt: this.#clock.now() + restMs, restMs };
    this.#proven = Math.min(this.#proven, failed.count);
  }

  noteLateFailure(request: Request, count: number, wasSilent: boolean): void {
    this.#failed = { line: formatRequest(request), count, wasSilent };
  }

  /** Takes in that the first request of a connection failed, so that its age was not the cause. */
  noteFirstFailure(): void {
    this.#failed = undefined;
  }
}
