import * as v from "valibot";
import { nextRun, type ScheduleEntry } from "../inventory/mod.ts";
import type { Clock } from "../platform/clock.ts";
import { StateFile, type StateFolder } from "../platform/state_file.ts";
import { zoneOf } from "../platform/zones.ts";
import { CLOCK_TOLERANCE_MS } from "./clock_watch.ts";

/** A run that is later than this would surprise the audience, and is left out. */
const LATEST_MS = 5 * 60_000;
/** After a long absence, only so many misses of one entry are reported. */
const MOST_MISSES = 20;

/** Both are by scope, then by entry. */
const STORED = v.object({
  done: v.record(v.string(), v.record(v.string(), v.number())),
  /** The days off that were in force. Version 0.2.0 did not store them. */
  except: v.optional(v.record(v.string(), v.record(v.string(), v.array(v.string()))), {}),
});

/** What a schedule needs from its hub. */
export interface ScheduleOptions {
  clock: Clock;
  /** Where `schedule.json` remembers how far each entry has been dealt with. */
  folder: StateFolder;
  /** Tells this hub's entries from those of others that share the file. */
  scope: string;
  run(scene: string, dueAt: number): void;
  missed(scene: string, dueAt: number): void;
  /** An entry had been dealt with up to a time that is yet to come. It goes on from now. */
  onAhead(until: number): void;
  onNext(next: { scene: string; at: number } | null): void;
}

interface EntryProgress {
  entry: ScheduleEntry;
  /** Every run up to this time has been made or missed. */
  doneUntil: number;
  /** Infinitely far off if the entry never runs again. */
  nextAt: number;
  /** The offset of its zone at `nextAt`, when that was worked out. */
  offset: number;
}

function keyOf({ cron, timezone, scene }: ScheduleEntry): string {
  return `${cron}|${timezone ?? ""}|${scene}`;
}

function offsetAt(entry: ScheduleEntry, at: number): number {
  return at < Infinity ? zoneOf(entry.timezone)(at) : 0;
}

function progressFrom(entry: ScheduleEntry, doneUntil: number): EntryProgress {
  const nextAt = nextRun(entry, doneUntil) ?? Infinity;
  return { entry, doneUntil, nextAt, offset: offsetAt(entry, nextAt) };
}

/** Runs scenes at their times: each once, also across restarts and changes of the clock. */
export class Schedule {
  readonly #options: ScheduleOptions;
  readonly #file: StateFile<v.InferOutput<typeof STORED>>;
  #progress = new Map<string, EntryProgress>();
  /** Entries that wait for a clock that can be trusted. */
  #entries: readonly ScheduleEntry[] | undefined;
  #lookedAt = -Infinity;

  constructor(options: ScheduleOptions) {
    this.#options = options;
    this.#file = new StateFile(options.folder, "schedule.json", STORED, { done: {}, except: {} });
  }

  /** Sets the entries, as of the next `look`. A new or changed entry does not run for past times. */
  configure(entries: readonly ScheduleEntry[]): void {
    this.#entries = entries;
  }

  /** The latest time on record that is no later than `limit`. */
  lastRecord(limit: number): number {
    const times = Object.values(this.#file.value.done[this.#options.scope] ?? {});
    return Math.max(0, ...times.filter((at) => at <= limit));
  }

  /** Runs what is due by a clock that is trusted. Returns the wall time of the next run. */
  look(): number {
    const { clock, run, missed, onNext } = this.#options;
    const now = clock.now();
    this.#file.refresh();
    if (this.#entries) this.#adopt(this.#entries, now);
    this.#entries = undefined;
    const wasCorrected = this.#correct(now);
    this.#lookedAt = now;
    const due = [...this.#progress.keys()].flatMap((key) => this.#advance(key, now));
    // Written first: a crash in between then loses a run, rather than repeats it.
    if (due.length > 0 || wasCorrected) this.#save();
    for (const { scene, at, isMissed } of due.sort((a, b) => a.at - b.at)) {
      if (isMissed) missed(scene, at);
      else run(scene, at);
    }
    const [next] = [...this.#progress.values()].filter(({ nextAt }) => nextAt < Infinity)
      .sort((a, b) => a.nextAt - b.nextAt);
    onNext(next ? { scene: next.entry.scene, at: next.nextAt } : null);
    return next?.nextAt ?? Infinity;
  }

  #adopt(entries: readonly ScheduleEntry[], now: number): void {
    const { scope } = this.#options;
    const old = this.#progress;
    const done = this.#file.value.done[scope] ?? {};
    const except = this.#file.value.except[scope] ?? {};
    const isUnused = entries.length === 0 && Object.keys(done).length === 0 && old.size === 0;
    if (isUnused) return;
    const begin = (remembered: Record<string, number>): void => {
      this.#progress = new Map(entries.map((entry) => {
        const key = keyOf(entry);
        const doneUntil = old.get(key)?.doneUntil ?? remembered[key] ?? now;
        // Taking a past day out of `except` must not make its runs fall due.
        const daysOff = old.get(key)?.entry.except ?? except[key] ?? [];
        const hasFewerDaysOff = daysOff.some((day) => !entry.except.includes(day));
        return [key, progressFrom(entry, hasFewerDaysOff ? Math.max(doneUntil, now) : doneUntil)];
      }));
    };
    begin(done);
    // A file that cannot be written may be behind, and catching up from it could run a scene twice.
    if (!this.#save()) begin({});
  }

  /** Follows a clock that has been set far back, and a machine that has been given another zone. */
  #correct(now: number): boolean {
    let wasCorrected = false;
    for (const [key, { entry, doneUntil, nextAt, offset }] of this.#progress) {
      const shiftMs = offsetAt(entry, nextAt) - offset;
      if (doneUntil > now + CLOCK_TOLERANCE_MS) {
        this.#options.onAhead(doneUntil);
        this.#progress.set(key, progressFrom(entry, now));
        wasCorrected = true;
      } else if (shiftMs !== 0) {
        // As with a clock that jumps forward, a time that the new zone has skipped falls due.
        const skippedFrom = Math.min(now, this.#lookedAt) - Math.max(0, shiftMs);
        this.#progress.set(key, progressFrom(entry, Math.max(doneUntil, skippedFrom)));
        wasCorrected = true;
      }
    }
    return wasCorrected;
  }

  /** Moves an entry up to `now`, and returns what fell due. Of several, only the last can run. */
  #advance(key: string, now: number): { scene: string; at: number; isMissed: boolean }[] {
    const { entry, nextAt } = this.#progress.get(key)!;
    const times: number[] = [];
    let at = nextAt;
    while (at <= now) {
      // Once the list is full, its last place goes to the newest time, and old ones are skipped.
      if (times.length >= MOST_MISSES) times.pop();
      times.push(at);
      const from = times.length < MOST_MISSES ? at : Math.max(at, now - LATEST_MS);
      at = nextRun(entry, from) ?? Infinity;
    }
    if (times.length > 0) this.#progress.set(key, progressFrom(entry, now));
    return times.map((time, index) => ({
      scene: entry.scene,
      at: time,
      isMissed: index < times.length - 1 || now - time > LATEST_MS,
    }));
  }

  #save(): boolean {
    const { scope } = this.#options;
    const own = [...this.#progress];
    const { done, except } = this.#file.value;
    done[scope] = Object.fromEntries(own.map(([key, { doneUntil }]) => [key, doneUntil]));
    except[scope] = Object.fromEntries(own.map(([key, { entry }]) => [key, entry.except]));
    return this.#file.save();
  }
}
