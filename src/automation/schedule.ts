import { nextRun, type ScheduleEntry } from "../inventory/mod.ts";
import type { Clock } from "../platform/clock.ts";
import { statOf, writeAtomically } from "../platform/files.ts";
import { CLOCK_TOLERANCE_MS } from "./clock_watch.ts";

/** A run that is later than this would surprise the audience, and is left out. */
const LATEST_MS = 5 * 60_000;
/** After a long absence, only so many misses of one entry are reported. */
const MOST_MISSES = 20;

/** What a schedule needs from its hub. */
export interface ScheduleOptions {
  clock: Clock;
  /** The file that remembers how far each entry has been dealt with. */
  path: string;
  /** Tells this hub's entries from those of others that share the file. */
  scope: string;
  run(scene: string, dueAt: number): void;
  missed(scene: string, dueAt: number): void;
  /** An entry had been dealt with up to a time that is yet to come. It goes on from now. */
  onAhead(until: number): void;
  onNext(next: { scene: string; at: number } | null): void;
  onTrouble(warning: string | null): void;
}

interface Progress {
  entry: ScheduleEntry;
  /** Every run up to this time has been made or missed. */
  doneUntil: number;
  nextAt: number;
}

/** By scope, then by entry. */
type Memory = Record<string, Record<string, number> | undefined>;

function keyOf({ cron, timezone, scene }: ScheduleEntry): string {
  return `${cron}|${timezone ?? ""}|${scene}`;
}

/** Runs scenes at their times: each once, also across restarts and changes of the clock. */
export class Schedule {
  readonly #options: ScheduleOptions;
  #progress = new Map<string, Progress>();
  /** Entries that wait for a clock that can be trusted. */
  #entries: readonly ScheduleEntry[] | undefined;

  constructor(options: ScheduleOptions) {
    this.#options = options;
  }

  /** Sets the entries, as of the next `look`. One that is new starts from then, and owes nothing. */
  configure(entries: readonly ScheduleEntry[]): void {
    this.#entries = entries;
  }

  /** The latest time on record that is no later than `limit`. */
  lastRecord(limit: number): number {
    const times = Object.values(this.#recall()[this.#options.scope] ?? {});
    return Math.max(0, ...times.filter((at) => at <= limit));
  }

  #adopt(entries: readonly ScheduleEntry[]): void {
    const now = this.#options.clock.now();
    const old = this.#progress;
    const remembered = this.#recall()[this.#options.scope] ?? {};
    if (entries.length === 0 && Object.keys(remembered).length === 0 && old.size === 0) return;
    const begin = (recall: (key: string) => number | undefined): void => {
      this.#progress = new Map(entries.map((entry) => {
        const doneUntil = old.get(keyOf(entry))?.doneUntil ?? recall(keyOf(entry)) ?? now;
        return [keyOf(entry), { entry, doneUntil, nextAt: nextRun(entry, doneUntil) ?? Infinity }];
      }));
    };
    begin((key) => Number.isFinite(remembered[key]) ? remembered[key] : undefined);
    // A file that cannot be written may be behind, and catching up from it could run a scene twice.
    if (!this.#remember()) begin(() => undefined);
  }

  /** Runs what is due by a clock that is trusted. Returns the wall time of the next run. */
  look(): number {
    const { clock, run, missed, onAhead, onNext } = this.#options;
    const now = clock.now();
    if (this.#entries) this.#adopt(this.#entries);
    this.#entries = undefined;
    const ahead = [...this.#progress.values()].filter(({ doneUntil }) =>
      doneUntil > now + CLOCK_TOLERANCE_MS
    );
    for (const progress of ahead) {
      onAhead(progress.doneUntil);
      progress.doneUntil = now;
      progress.nextAt = nextRun(progress.entry, now) ?? Infinity;
    }
    const due = [...this.#progress.values()].flatMap((progress) => this.#advance(progress, now));
    // Written first: a crash in between then loses a run, rather than repeats it.
    if (due.length + ahead.length > 0) this.#remember();
    for (const { scene, at, isMissed } of due.sort((a, b) => a.at - b.at)) {
      (isMissed ? missed : run)(scene, at);
    }
    const [next] = [...this.#progress.values()].filter(({ nextAt }) => nextAt < Infinity)
      .sort((a, b) => a.nextAt - b.nextAt);
    onNext(next ? { scene: next.entry.scene, at: next.nextAt } : null);
    return next?.nextAt ?? Infinity;
  }

  /** Moves an entry up to `now`, and returns what fell due. Of several, only the last can run. */
  #advance(progress: Progress, now: number): { scene: string; at: number; isMissed: boolean }[] {
    const times: number[] = [];
    while (progress.nextAt <= now) {
      if (times.length >= MOST_MISSES) times.pop();
      times.push(progress.nextAt);
      const from = times.length < MOST_MISSES
        ? progress.nextAt
        : Math.max(progress.nextAt, now - LATEST_MS);
      progress.nextAt = nextRun(progress.entry, from) ?? Infinity;
      progress.doneUntil = now;
    }
    const { scene } = progress.entry;
    return times.map((at, index) => ({
      scene,
      at,
      isMissed: index < times.length - 1 || now - at > LATEST_MS,
    }));
  }

  #recall(): Memory {
    const { path } = this.#options;
    try {
      return statOf(path) ? { ...JSON.parse(Deno.readTextFileSync(path)).done } : {};
    } catch {
      // With no memory, entries start from now, which can lose a run but never repeat one.
      return {};
    }
  }

  #remember(): boolean {
    const { path, scope, onTrouble } = this.#options;
    const own = Object.fromEntries(
      [...this.#progress].map(([key, { doneUntil }]) => [key, doneUntil]),
    );
    try {
      writeAtomically(
        path,
        JSON.stringify({ version: 1, done: { ...this.#recall(), [scope]: own } }),
      );
      onTrouble(null);
      return true;
    } catch (error) {
      onTrouble(
        `${(error as Error).message}. The schedule runs, but will not catch up after a restart.`,
      );
      return false;
    }
  }
}
