import type { Cancel } from "../platform/clock.ts";
import type { FleetChange, FleetInfo, FleetSnapshot } from "./fleet.ts";
import { applyChange, rosterOf } from "./roster.ts";

/** A fleet that runs elsewhere, as its changes have told of it. The first must be a snapshot. */
export class Replica {
  readonly #listeners = new Set<(change: FleetChange) => void>();
  #info: FleetInfo | undefined;
  #roster = rosterOf([]);

  get info(): FleetInfo {
    return this.#info!;
  }

  snapshot(): FleetSnapshot {
    return { info: this.info, projectors: [...this.#roster.list] };
  }

  subscribe(listener: (change: FleetChange) => void): Cancel {
    this.#listeners.add(listener);
    return () => {
      this.#listeners.delete(listener);
    };
  }

  /** Takes a change in, and passes it on. */
  take(change: FleetChange): void {
    this.#info = change.info ?? this.#info;
    this.#roster = applyChange(this.#roster, change);
    for (const listener of this.#listeners) listener(change);
  }
}
