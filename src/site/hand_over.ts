import type {
  Command,
  Depth,
  Fleet,
  FleetChange,
  FleetSnapshot,
  HistoryEntry,
  HistoryQuery,
  Submission,
} from "../fleet/mod.ts";
import type { Services } from "../fleet/services.ts";
import { defaultSockets, inventoryLock } from "../hub/places.ts";
import { Alarm, type Cancel, type Clock } from "../platform/clock.ts";
import { stampOf } from "../platform/files.ts";
import { askHolder } from "../platform/machine_lock.ts";
import { searchHub } from "./find_hub.ts";
import type { Site } from "./site.ts";

const LOOK_EVERY_MS = 500;

/** A console's own fleet, until the hub of its inventory appears. From then on it is the hub's. */
export class HandOver implements Fleet {
  readonly #site: Site;
  readonly #alarm: Alarm;
  readonly #listeners = new Set<(change: FleetChange) => void>();
  #fleet: Fleet;
  #unsubscribe: Cancel;
  #siteClosed: Promise<void> | undefined;
  /** The sockets as they were when no hub was last found at them. */
  #searched = "";

  constructor(site: Site, clock: Clock) {
    this.#site = site;
    this.#fleet = site.fleet;
    this.#unsubscribe = site.fleet.subscribe((change) => this.#tell(change));
    this.#alarm = new Alarm(clock, async () => {
      await this.#look();
      if (!this.#siteClosed) this.#alarm.in(LOOK_EVERY_MS);
    });
    this.#alarm.in(LOOK_EVERY_MS);
  }

  get services(): Services | undefined {
    return this.#fleet.services;
  }

  snapshot(): FleetSnapshot {
    return this.#fleet.snapshot();
  }

  subscribe(listener: (change: FleetChange) => void): Cancel {
    this.#listeners.add(listener);
    return () => {
      this.#listeners.delete(listener);
    };
  }

  submit(submission: Submission): Promise<Command[]> {
    return this.#fleet.submit(submission);
  }

  cancel(ids: readonly number[]): Promise<void> {
    return this.#fleet.cancel(ids);
  }

  read(projectors: readonly string[], depth: Depth): Promise<void> {
    return this.#fleet.read(projectors, depth);
  }

  history(query: HistoryQuery): Promise<HistoryEntry[]> {
    return this.#fleet.history(query);
  }

  async close(): Promise<void> {
    this.#alarm.clear();
    this.#siteClosed ??= this.#site.close();
    await this.#siteClosed;
    if (this.#fleet !== this.#site.fleet) await this.#fleet.close();
  }

  #tell(change: FleetChange): void {
    for (const listener of this.#listeners) listener(change);
  }

  /** The hand-over waits for commands to end, since the hub would not know how far they had got. */
  get #isBusy(): boolean {
    return this.#fleet.snapshot().projectors.some(({ queue }) => queue.length > 0);
  }

  async #look(): Promise<void> {
    const path = this.#site.fleet.info.inventoryPath!;
    const sockets = defaultSockets().map(stampOf).join();
    const isServed = await askHolder(inventoryLock(path), LOOK_EVERY_MS) !== undefined;
    const mayHaveHub = isServed || sockets !== this.#searched;
    if (!mayHaveHub || this.#isBusy) return;
    const { hub } = await searchHub(path, { console: true, traffic: true });
    if (!hub) {
      this.#searched = sockets;
      return;
    }
    if (this.#siteClosed || this.#isBusy) {
      await hub.close();
      return;
    }
    this.#unsubscribe();
    this.#siteClosed = this.#site.close();
    this.#fleet = hub;
    this.#unsubscribe = hub.subscribe((change) => this.#tell(change));
    this.#tell({
      ...hub.snapshot(),
      notices: ["The hub is running; this console goes through it now"],
    });
  }
}
