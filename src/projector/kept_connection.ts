import type { Link } from "../client/mod.ts";
import type { Clock } from "../platform/clock.ts";

/** A projector closes a connection after 30 s of silence (5.4), so one that is kept is never silent for longer than this. */
const LONGEST_SILENCE_MS = 20_000;
/** A projector that hangs up sooner does so by habit, and gets its next connection with its next poll. */
const LASTED_MS = 2000;

/** What `keepConnection` adds to the work for one projector. */
export class KeptConnection {
  /** The tick at which a question is due, to keep the connection alive or to open it again. */
  dueAt = Infinity;
  readonly #clock: Clock;
  readonly #link: Link;
  readonly #wake: () => void;
  #since: number | undefined;

  constructor(clock: Clock, link: Link, wake: () => void) {
    this.#clock = clock;
    this.#link = link;
    this.#wake = wake;
  }

  /** Whether the present connection has been kept. */
  get isKept(): boolean {
    return this.#since !== undefined;
  }

  /** Keeps the connection if it can be. The projector last replied at the tick `repliedAt`. */
  keep(repliedAt: number): boolean {
    if (!this.#link.keep(this.#onEnd)) return false;
    this.#since ??= this.#clock.ticks();
    this.dueAt = repliedAt + LONGEST_SILENCE_MS;
    return true;
  }

  /** Takes in that the connection is being closed, or replaced. */
  forget(): void {
    this.#since = undefined;
    this.dueAt = Infinity;
  }

  readonly #onEnd = (): void => {
    const now = this.#clock.ticks();
    const hasLasted = now - (this.#since ?? now) >= LASTED_MS;
    this.#since = undefined;
    this.dueAt = hasLasted ? now : Infinity;
    this.#wake();
  };
}
