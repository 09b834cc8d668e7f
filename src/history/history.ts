import { closingAfter } from "../platform/closing.ts";
import { type HistoryEntry, type HistoryQuery, Refusal } from "../fleet/mod.ts";
import type { Story, StoryQuery } from "../fleet/services.ts";
import { addressKey, type Named, Targets } from "../inventory/mod.ts";
import type { Address } from "../platform/address.ts";
import { Alarm, type Clock, sleep } from "../platform/clock.ts";
import { causeOf, ignoringErrors } from "../platform/errors.ts";
import { realPathOf, statOf } from "../platform/files.ts";
import { Database, type Item } from "./database.ts";
import { RunLocks } from "./run_locks.ts";

/** Where history is kept, and who hears of its troubles. */
export interface HistoryOptions {
  /** Undefined keeps it in memory. */
  folder: string | undefined;
  clock: Clock;
  /** Called with what is wrong, and with null when that is over. */
  onTrouble?: (warning: string | null) => void;
}

const DAY_MS = 86_400_000;
/** A write blocks the program, so it waits for others only briefly, and comes again later. */
const BRIEF_WAIT_MS = 10;
const PATIENT_WAIT_MS = 2000;
const BUSY_RETRY_MS = 100;
const BUSY_TOO_LONG_MS = 5000;
const BROKEN_RETRY_MS = 30_000;
const SLICE_MS = 5;
const MOST_BACKLOG = 100_000;

function isDatabase(path: string): boolean {
  const start = new Uint8Array(15);
  ignoringErrors(() => closingAfter(Deno.openSync(path), (file) => file.readSync(start)));
  return new TextDecoder().decode(start) === "SQLite format 3";
}

/** Goes by SQLite's message, because Deno leaves `errcode` out of the errors that `exec` throws. */
function isLockedByOthers(error: unknown): boolean {
  return /database is locked/.test(String(error));
}

/** The record of a fleet. A file that is full, damaged or locked gives a warning, and no more. */
export class History {
  readonly path: string;
  readonly #options: HistoryOptions;
  readonly #runs: RunLocks;
  readonly #retry: Alarm;
  #database: Database | undefined;
  #backlog: Item[] = [];
  #trouble: { since: number; isBusy: boolean } | undefined;
  #retention: { projectors: readonly string[]; days: number } | undefined;
  #members: { inventory: string; names: Record<string, string> } | undefined;
  #prunedAt = -Infinity;

  constructor(options: HistoryOptions) {
    const { folder, clock } = options;
    this.path = folder === undefined ? ":memory:" : `${folder}/history.sqlite`;
    this.#options = options;
    this.#runs = new RunLocks(folder && `${folder}/runs`);
    this.#retry = new Alarm(clock, () => this.#flush());
  }

  /** Keeps the entries of these projectors for so many days. */
  keep(projectors: readonly string[], days: number): void {
    this.#retention = { projectors, days };
    this.#prunedAt = -Infinity;
  }

  /** Notes who is in an inventory, so that entries follow a projector that is renamed. */
  follow(inventory: string, projectors: readonly (Address & { name: string })[]): void {
    const names = Object.fromEntries(projectors.map((one) => [addressKey(one), one.name]));
    this.#members = { inventory, names };
  }

  /** Writes now if it can, and else as soon as it can. */
  add(items: readonly Item[]): void {
    if (items.length === 0) return;
    this.#backlog = this.#backlog.concat(items).slice(-MOST_BACKLOG);
    if (!this.#trouble) this.#flush();
  }

  query(query: HistoryQuery): HistoryEntry[] {
    return this.#withDatabase((database) => {
      const slices = database.search(query);
      while (true) {
        const { done, value } = slices.next();
        if (done) return value;
      }
    });
  }

  /** As `query`, but commands and polls go on meanwhile, however long it takes. */
  async find(query: HistoryQuery): Promise<HistoryEntry[]> {
    const slices = this.#withDatabase((database) => database.search(query));
    while (true) {
      const { done, value } = this.#withDatabase(() => slices.next(), BRIEF_WAIT_MS);
      if (done) return value;
      await sleep(this.#options.clock, 1);
    }
  }

  /** The story of each projector. Other work goes on between them. */
  async stories(query: StoryQuery): Promise<Story[]> {
    const { clock } = this.#options;
    const stories: Story[] = [];
    let pausedAt = clock.ticks();
    for (const name of new Set(query.projectors)) {
      stories.push(this.#withDatabase((database) => database.story(name, query)));
      if (clock.ticks() - pausedAt < SLICE_MS) continue;
      await sleep(clock, 1);
      pausedAt = clock.ticks();
    }
    return stories;
  }

  /** Writes entries now, or throws: whoever typed them must know if they were not kept. */
  insist(entries: readonly HistoryEntry[]): void {
    this.#withDatabase(
      (database) => database.write(entries.map((entry) => ({ entry }))),
      PATIENT_WAIT_MS,
      "write",
    );
  }

  /** The name of every projector that has an entry. */
  names(): string[] {
    return this.#withDatabase((database) => database.names());
  }

  /** The names that targets stand for, among `listed` projectors and those that history alone knows. */
  resolve(targets: readonly string[], listed: readonly Named[]): string[] {
    const renames = this.#withDatabase((database) => database.renames());
    const current = new Set(listed.map(({ name }) => name));
    const recorded = new Set(this.names());
    const former = [...recorded.union(renames).difference(current)].map((name) => ({
      name,
      groups: [],
    }));
    return new Targets([...former, ...listed]).select(targets)
      .map(({ name }) => current.has(name) || recorded.has(name) ? name : renames.get(name)!);
  }

  /** The time of the newest entry that is no later than `limit`, if the file can tell. */
  newestUpTo(limit: number): number | undefined {
    try {
      return this.#withDatabase((database) => database.newestUpTo(limit));
    } catch {
      return undefined;
    }
  }

  /** Writes a whole, consistent copy, whoever is writing meanwhile. It replaces only an older copy. */
  async backUp(path: string): Promise<void> {
    const target = realPathOf(path);
    const draft = `${target}.${Deno.pid}.tmp`;
    const refuse = (cause: string): Refusal => new Refusal(`Cannot write ${path}: ${cause}`);
    if (target === realPathOf(this.path)) throw refuse("it is the history itself");
    if (statOf(target)?.size && !isDatabase(target)) throw refuse("it exists, and is no backup");
    if (!statOf(this.path)) {
      throw new Refusal(
        `Cannot read the history in ${this.path}: there is none, or it is another user's`,
      );
    }
    const database = this.#withDatabase((database) => database);
    try {
      Deno.writeFileSync(draft, new Uint8Array(), { mode: 0o600 });
      await database.copyTo(draft);
      Deno.renameSync(draft, target);
    } catch (error) {
      ignoringErrors(() => Deno.removeSync(draft));
      throw refuse(causeOf(error));
    }
  }

  /** Writes what is left, waiting a few seconds for other processes if it must. */
  async close(): Promise<void> {
    const { clock } = this.#options;
    const deadline = clock.ticks() + BUSY_TOO_LONG_MS;
    while (this.#backlog.length > 0) {
      this.#flush();
      if (!this.#trouble?.isBusy || clock.ticks() > deadline) break;
      await sleep(clock, BUSY_RETRY_MS * Math.random());
    }
    this.#retry.clear();
    ignoringErrors(() => this.#database?.close());
    this.#runs.release();
  }

  #open(): Database {
    const { folder } = this.#options;
    if (this.#database) return this.#database;
    if (folder !== undefined) Deno.mkdirSync(folder, { recursive: true, mode: 0o700 });
    this.#database = new Database(this.path, this.#runs, BRIEF_WAIT_MS);
    return this.#database;
  }

  #withDatabase<T>(work: (database: Database) => T, waitMs = PATIENT_WAIT_MS, verb = "read"): T {
    try {
      const database = this.#open();
      database.waitForOthers(waitMs);
      ignoringErrors(() => this.#followRenames(database));
      return work(database);
    } catch (error) {
      throw new Refusal(`Cannot ${verb} the history in ${this.path}: ${causeOf(error)}`);
    } finally {
      ignoringErrors(() => this.#database?.waitForOthers(BRIEF_WAIT_MS));
    }
  }

  #followRenames(database: Database): void {
    if (!this.#members) return;
    database.followRenames(this.#members.inventory, this.#members.names, this.#options.clock.now());
    this.#members = undefined;
  }

  #flush(): void {
    const { clock, onTrouble } = this.#options;
    try {
      const database = this.#open();
      this.#followRenames(database);
      database.write(this.#backlog);
      this.#backlog = [];
      if (this.#retention && clock.ticks() - this.#prunedAt > DAY_MS) {
        database.prune(this.#retention.projectors, clock.now(), this.#retention.days * DAY_MS);
        this.#prunedAt = clock.ticks();
      }
      if (this.#trouble) onTrouble?.(null);
      this.#trouble = undefined;
    } catch (error) {
      const isBusy = isLockedByOthers(error);
      const since = this.#trouble?.since ?? clock.ticks();
      this.#trouble = { since, isBusy };
      this.#retry.in(isBusy ? BUSY_RETRY_MS : BROKEN_RETRY_MS);
      if (isBusy && clock.ticks() - since < BUSY_TOO_LONG_MS) return;
      onTrouble?.(
        `History is not being recorded in ${this.path}: ${causeOf(error)}. Control goes on.`,
      );
      // The operator may move a damaged file away, and then the next try makes a new one.
      if (isBusy || this.#options.folder === undefined) return;
      ignoringErrors(() => this.#database?.close());
      this.#database = undefined;
    }
  }
}
