import { nextRun, type ScheduleEntry } from "../inventory/mod.ts";
import { Alarm, type Clock } from "../platform/clock.ts";
import { causeOf } from "../platform/errors.ts";
import { statOf, writeAtomically } from "../platform/files.ts";

/** A run that is later than this would surprise the audience, and is left out. */
const LATEST_MS = 5 * 60_000;
/** The wall clock may be set at any time, so it is looked at this often. */
const LOOK_EVERY_MS = 1000;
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
  readonly #alarm: Alarm;
  #progress = new Map<string, Progress>();

  constructor(options: ScheduleOptions) {
    this.#options = options;
    this.#alarm = new Alarm(options.clock, () => this.#look());
  }

  /** Sets the entries. One that is new starts from now, and owes nothing. */
  configure(entries: readonly ScheduleEntry[]): void {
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
    this.#look();
  }

  stop(): void {
    this.#alarm.clear();
  }

  #look(): void {
    const { clock, run, missed, onNext } = this.#options;
    const now = clock.now();
    const due = [...this.#progress.values()].flatMap((progress) => this.#advance(progress, now));
    // Written first: a crash in between then loses a run, rather than repeats it.
    if (due.length > 0) this.#remember();
    for (const { scene, at, isMissed } of due.sort((a, b) => a.at - b.at)) {
      (isMissed ? missed : run)(scene, at);
    }
    const [next] = [...this.#progress.values()].filter(({ nextAt }) => nextAt < Infinity)
      .sort((a, b) => a.nextAt - b.nextAt);
    onNext(next ? { scene: next.entry.scene, at: next.nextAt } : null);
    if (next) this.#alarm.in(Math.min(LOOK_EVERY_MS, next.nextAt - now));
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
      onTrouble(`${causeOf(error)}. The schedule runs, but will not catch up after a restart.`);
      return false;
    }
  }
}
