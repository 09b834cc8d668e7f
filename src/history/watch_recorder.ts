import type { Fleet, Patch } from "../fleet/mod.ts";
import { Alarm, type Cancel, type Clock } from "../platform/clock.ts";
import type { History } from "./history.ts";

/** After a crash, at most this much of the time that was watched counts as unknown. */
const BEAT_MS = 60_000;

/** Records which projectors a polling fleet has in sight, and for how long. */
export class WatchRecorder {
  readonly #history: History;
  readonly #clock: Clock;
  readonly #beatMs: number;
  readonly #alarm: Alarm;
  readonly #unsubscribe: Cancel;
  #watch = crypto.randomUUID();
  readonly #inSight = new Set<string>();
  #notedAt: number;

  constructor(fleet: Fleet, history: History, clock: Clock, beatMs = 0) {
    this.#history = history;
    this.#clock = clock;
    this.#beatMs = Math.max(BEAT_MS, beatMs);
    this.#notedAt = clock.now();
    this.#alarm = new Alarm(clock, () => this.beat());
    this.#unsubscribe = fleet.subscribe(({ projectors, patches = [] }) => {
      const links = [...projectors ?? [], ...patches.filter(({ link }) => link)];
      if (projectors || links.length > 0) this.#see(links, !!projectors);
    });
    this.#see(fleet.snapshot().projectors, true);
  }

  /** Brings the record up to this moment. */
  beat(joined: string[] = [], left: string[] = []): void {
    const at = this.#clock.now();
    this.#alarm.in(this.#beatMs);
    // The process was stopped, the machine slept, or the clock was set: the time between is unknown.
    if (at < this.#notedAt || at - this.#notedAt > this.#beatMs * 1.5) {
      this.#watch = crypto.randomUUID();
      joined = [...this.#inSight];
    }
    this.#notedAt = at;
    if (this.#inSight.size === 0 && left.length === 0) return;
    this.#history.add([{ watch: this.#watch, at, joined, left }]);
  }

  stop(): void {
    this.#unsubscribe();
    this.beat();
    this.#alarm.clear();
  }

  #see(states: readonly Patch[], isWhole: boolean): void {
    const isInSight = ({ link }: Patch): boolean => link !== "connecting" && link !== "disabled";
    const seen = new Set(states.filter(isInSight).map(({ name }) => name));
    const named = isWhole ? [...this.#inSight] : states.map(({ name }) => name);
    const left = [...new Set(named)].filter((name) => this.#inSight.has(name) && !seen.has(name));
    for (const name of left) this.#inSight.delete(name);
    const joined = [...seen.difference(this.#inSight)];
    for (const name of joined) this.#inSight.add(name);
    if (joined.length > 0 || left.length > 0) this.beat(joined, left);
  }
}
