import type { LocalFleet } from "../fleet/mod.ts";
import type { Cancel, Clock } from "../platform/clock.ts";
import { causeOf } from "../platform/errors.ts";
import { variable } from "../platform/folders.ts";

/** An error is over at once. It stays a trouble for this long, so that an alert goes out. */
const TROUBLE_MS = 10 * 60_000;

/** Makes troubles of bugs, each for ten minutes after it was last met. */
export class InternalErrors {
  readonly #fleet: Pick<LocalFleet, "setTrouble">;
  readonly #clock: Clock;
  readonly #standing = new Map<string, { count: number; cancel: Cancel }>();

  constructor(fleet: Pick<LocalFleet, "setTrouble">, clock: Clock) {
    this.#fleet = fleet;
    this.#clock = clock;
  }

  /** Notes an error in `place`. Returns how many there have been in a row. */
  note(place: string, error: unknown): number {
    const topic = `error in ${place}`;
    const old = this.#standing.get(topic);
    old?.cancel();
    const cancel = this.#clock.after(TROUBLE_MS, () => {
      this.#standing.delete(topic);
      this.#fleet.setTrouble(topic, null);
    });
    const count = (old?.count ?? 0) + 1;
    this.#standing.set(topic, { count, cancel });
    const detail = variable("PJCONSOLE_DEBUG") ? (error as Error).stack : causeOf(error);
    this.#fleet.setTrouble(
      topic,
      `Internal error in ${place}: ${detail}. All else goes on. Please report it.`,
    );
    return count;
  }

  stop(): void {
    for (const { cancel } of this.#standing.values()) cancel();
  }
}
