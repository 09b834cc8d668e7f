import { Alarm, type Clock } from "../platform/clock.ts";
import type { LinkCounter } from "../projector/link_counter.ts";
import type { History } from "./history.ts";
import { HOUR_MS, type LinkNote } from "./link_hours.ts";

/** A write delays commands, so a large fleet is written a few links at a time. */
const BATCH = { size: 50, pauseMs: 20 };

/** Where the counts come from. */
export interface CountedLinks {
  names(): string[];
  counterOf(name: string): LinkCounter | undefined;
}

/** Gives history what has been counted of each link, as each hour ends. */
export class LinkRecorder {
  readonly #links: CountedLinks;
  readonly #history: History;
  readonly #clock: Clock;
  readonly #alarm: Alarm;
  /** An instant in the hour to which the counts belong. */
  #countedAt: number;
  /** The projectors whose counts for the past hour are still to be written. */
  #waiting: string[] = [];

  constructor(links: CountedLinks, history: History, clock: Clock) {
    this.#links = links;
    this.#history = history;
    this.#clock = clock;
    this.#alarm = new Alarm(clock, () => this.#writeBatch());
    this.#countedAt = clock.now();
    this.#awaitNextHour();
  }

  /** Writes the counts of these projectors now, so that a question to history finds them. */
  flush(names: readonly string[]): void {
    const links = names.flatMap((name): LinkNote["links"] => {
      const figures = this.#links.counterOf(name)?.takeUnrecorded();
      return figures?.polls ? [[name, figures]] : [];
    });
    if (links.length > 0) this.#history.add([{ at: this.#countedAt, links }]);
  }

  stop(): void {
    this.#alarm.clear();
    this.flush(this.#links.names());
  }

  #awaitNextHour(): void {
    this.#countedAt = this.#clock.now();
    this.#alarm.in(HOUR_MS - this.#countedAt % HOUR_MS);
  }

  #writeBatch(): void {
    if (this.#waiting.length === 0) this.#waiting = this.#links.names();
    this.flush(this.#waiting.splice(0, BATCH.size));
    if (this.#waiting.length > 0) this.#alarm.in(BATCH.pauseMs);
    else this.#awaitNextHour();
  }
}
