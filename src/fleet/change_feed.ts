import type { WireEvent } from "../client/mod.ts";
import { Alarm, type Cancel, type Clock } from "../platform/clock.ts";
import type { Command } from "../projector/commands/command.ts";
import { describe } from "../projector/describe.ts";
import type { FleetChange, Sighting, TrafficEntry } from "./fleet.ts";
import type { Observer, Projector } from "../projector/projector.ts";
import type { Patch, ProjectorState } from "../projector/state.ts";

/** How long news may wait, to go out with other news. */
const DELAY_MS = { queue: 5, state: 50, seen: 500 };

/** So many lines of traffic go out at once, since a larger batch would hold up a key. */
const LARGEST_BATCH = 1000;

/** Whether two pieces of plain data are alike. */
function areAlike(a: unknown, b: unknown): boolean {
  if (a === b) return true;
  if (!a || !b || typeof a !== "object" || typeof b !== "object") return false;
  const one = a as Record<string, unknown>;
  const other = b as Record<string, unknown>;
  const keys = Object.keys(a);
  return keys.length === Object.keys(b).length &&
    keys.every((key) => areAlike(one![key], other![key]));
}

function difference(before: ProjectorState, after: ProjectorState): Patch | undefined {
  let patch: Record<string, unknown> | undefined;
  for (const key of Object.keys(after) as (keyof ProjectorState)[]) {
    if (areAlike(before[key], after[key])) continue;
    patch ??= {};
    patch[key] = after[key];
  }
  return patch && { ...patch, name: after.name };
}

/** Gathers what happens in a fleet, and hands it to subscribers in batches. */
export class ChangeFeed implements Observer {
  /** Whether anyone reads the traffic now. A hub with no console builds none of it. */
  isTrafficRead = true;
  readonly traffic: Observer["traffic"];
  readonly #clock: Clock;
  readonly #alarm: Alarm;
  readonly #onEnded: (command: Command) => void;
  readonly #listeners = new Set<(change: FleetChange) => void>();
  /** Each projector as subscribers last heard of it. */
  readonly #published = new WeakMap<Projector, ProjectorState>();
  readonly #changed = new Set<Projector>();
  readonly #seen = new Set<Projector>();
  #commands: Command[] = [];
  #entries: TrafficEntry[] = [];
  #sightings: Sighting[] = [];
  #seq = 0;

  constructor(clock: Clock, withTraffic: boolean, onEnded: (command: Command) => void) {
    this.#onEnded = onEnded;
    this.#clock = clock;
    this.#alarm = new Alarm(clock, () => this.flush());
    this.traffic = withTraffic ? (...args) => this.#log(...args) : undefined;
  }

  subscribe(listener: (change: FleetChange) => void): Cancel {
    this.flush();
    this.#listeners.add(listener);
    return () => {
      this.#listeners.delete(listener);
    };
  }

  /** A projector as of the last flush, but for the time of its last reply, which is the newest. */
  stateOf(projector: Projector): ProjectorState {
    const { seenAt } = projector.seen.reach;
    const known = this.#published.get(projector);
    if (known?.seenAt === seenAt) return known;
    const state = known ? { ...known, seenAt } : describe(projector);
    this.#published.set(projector, state);
    return state;
  }

  changed(projector: Projector, what: keyof typeof DELAY_MS): void {
    const pending = what === "seen" ? this.#seen : this.#changed;
    if (what !== "queue" && pending.has(projector)) return;
    pending.add(projector);
    // With nobody listening, the work is left until a snapshot is wanted.
    if (this.#listeners.size > 0) this.#alarm.in(DELAY_MS[what]);
  }

  ended(command: Command): void {
    this.#onEnded(command);
    this.#commands.push(command);
    this.#alarm.in(DELAY_MS.queue);
  }

  sighted(sighting: Sighting): void {
    this.#sightings.push(sighting);
    this.#alarm.in(DELAY_MS.state);
  }

  /** Hands out everything that has gathered, together with `extra`. */
  flush(extra: FleetChange = {}): void {
    this.#alarm.clear();
    const change = { ...extra };
    const patches = this.#takePatches();
    if (patches.length > 0) change.patches = patches;
    if (this.#commands.length > 0) change.commands = [...extra.commands ?? [], ...this.#commands];
    if (this.#entries.length > 0) change.traffic = this.#entries;
    if (this.#sightings.length > 0) change.sightings = this.#sightings;
    this.#commands = [];
    this.#entries = [];
    this.#sightings = [];
    if (Object.keys(change).length === 0) return;
    for (const listener of this.#listeners) listener(change);
  }

  #log(projector: string, { kind, text, ms, remark }: WireEvent, poll: boolean): void {
    if (!this.isTrafficRead) return;
    const entry = {
      seq: ++this.#seq,
      at: this.#clock.now(),
      projector,
      kind,
      text,
      ms,
      remark,
      poll,
    };
    const count = this.#entries.push(entry);
    if (count === LARGEST_BATCH) this.#alarm.in(0);
    else if (count === 1 || !poll) {
      this.#alarm.in(poll ? DELAY_MS.seen : DELAY_MS.state);
    }
  }

  #takePatches(): Patch[] {
    const patches: Patch[] = [];
    for (const projector of this.#changed) {
      this.#seen.delete(projector);
      const before = this.#published.get(projector);
      const after = describe(projector);
      const patch = before && this.#listeners.size > 0 && difference(before, after);
      // Subscribers apply the same patch, so they and the feed share all that has not changed.
      this.#published.set(projector, patch ? { ...before, ...patch } : after);
      if (patch) patches.push(patch);
    }
    for (const { config, seen } of this.#seen) {
      patches.push({ name: config.name, seenAt: seen.reach.seenAt });
    }
    this.#changed.clear();
    this.#seen.clear();
    return patches;
  }
}
