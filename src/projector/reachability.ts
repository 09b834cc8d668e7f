import type { LinkFailure } from "../client/mod.ts";
import type { Clock } from "../platform/clock.ts";
import { isDown, type LinkState } from "./state.ts";

/** The pauses after the first failures in a row. One more, and the projector is offline. */
const RETRY_MS = [250, 500, 1000];
const LONGEST_BACK_OFF_MS = 30_000;
const PASSWORD_RETRY_MS = 5 * 60_000;

/** Judges whether one projector is there, and when to try it next. */
export class Reachability {
  link: LinkState;
  /** Wall time of the last change of `link`. */
  since: number;
  problem: string | null = null;
  seenAt: number | null = null;
  /** Failures since the last reply. */
  failures = 0;
  /** The ticks of the last reply and of the last failure. */
  repliedAt = -Infinity;
  failedAt = -Infinity;
  /** The tick before which no connection is made. */
  retryAt = -Infinity;

  readonly #clock: Clock;
  #timeouts = 0;
  #backOffMs = 0;

  constructor(clock: Clock, enabled: boolean) {
    this.#clock = clock;
    this.link = enabled ? "connecting" : "disabled";
    this.since = clock.now();
  }

  get isDown(): boolean {
    return isDown(this);
  }

  /** Lets the next connection be made at once. */
  retryNow(): void {
    this.retryAt = -Infinity;
  }

  noteReply(): void {
    this.#become("online");
    this.seenAt = this.#clock.now();
    this.repliedAt = this.#clock.ticks();
    this.problem = null;
    this.failures = 0;
    this.#timeouts = 0;
    this.#backOffMs = 0;
  }

  /** Takes in a failure. One that `isExcused` by a change leads to another try, and no verdict. */
  noteFailure(failure: LinkFailure, isExcused: boolean, problem = failure.message): void {
    const now = this.#clock.ticks();
    this.failedAt = now;
    this.failures++;
    if (!failure.isLate && (failure.kind === "timeout" || failure.kind === "silent")) {
      this.#timeouts++;
    }
    this.problem = problem;
    // A hang-up is only a sign of a wrong password, and a deaf projector gives the same sign.
    if (failure.kind === "password" && !(isExcused && failure.mayHaveArrived)) {
      this.#become("auth-failed");
      this.retryAt = now + PASSWORD_RETRY_MS;
    } else if (this.isDown || !(isExcused || this.#deservesRetry(failure))) {
      this.#become("offline");
      this.#backOffMs = Math.min(LONGEST_BACK_OFF_MS, this.#backOffMs * 2 || 2000);
      this.retryAt = now + this.#backOffMs;
    } else {
      this.retryAt = now + (failure.kind === "silent" ? 0 : RETRY_MS[this.failures - 1] ?? 1000);
    }
  }

  #deservesRetry({ kind }: LinkFailure): boolean {
    const isStranger = this.seenAt === null;
    if (isStranger && (kind === "timeout" || kind === "foreign")) return false;
    return this.#timeouts < 2 && this.failures <= RETRY_MS.length;
  }

  #become(link: LinkState): void {
    if (link !== this.link) this.since = this.#clock.now();
    this.link = link;
  }
}
