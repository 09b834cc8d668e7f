import { backup, DatabaseSync } from "node:sqlite";
import { closingAfter } from "../platform/closing.ts";
import type { HistoryEntry, HistoryQuery } from "../fleet/mod.ts";
import type { Story, StoryQuery } from "../fleet/services.ts";
import { ignoringErrors } from "../platform/errors.ts";
import { type Fact, newsIn } from "./facts.ts";
import { LINK_TABLE, type LinkNote, noteLinks, pruneLinks } from "./link_hours.ts";
import { areNamesKnown, followRenames, NAME_TABLES } from "./renames.ts";
import { recordedTimeAgo } from "./retention.ts";
import type { RunLocks } from "./run_locks.ts";
import { search } from "./search.ts";
import { storyOf, UNREMARKABLE } from "./stories.ts";
import { noteWatch, pruneWatches, WATCH_TABLES, type WatchNote } from "./watches.ts";

/** The version of the schema that this program reads and writes. */
export const SCHEMA_VERSION = 1;
/** However long entries are to be kept, there are never more than this. */
const MOST_ENTRIES = 5_000_000;

const SCHEMA = `
  CREATE TABLE entries (
    id INTEGER PRIMARY KEY,
    at INTEGER NOT NULL,
    projector TEXT NOT NULL,
    kind TEXT NOT NULL,
    what TEXT NOT NULL,
    who TEXT,
    outcome TEXT,
    detail TEXT,
    run TEXT,
    number INTEGER
  );
  CREATE INDEX entries_by_time ON entries (at);
  CREATE INDEX entries_by_projector ON entries (projector, at);
  CREATE UNIQUE INDEX commands ON entries (run, number) WHERE run IS NOT NULL;
  CREATE INDEX open_commands ON entries (run) WHERE run IS NOT NULL AND outcome IS NULL;
  CREATE TABLE latest (projector TEXT PRIMARY KEY, facts TEXT NOT NULL) WITHOUT ROWID;
  PRAGMA user_version = ${SCHEMA_VERSION};
`;

/** One thing to write. */
export type Item =
  /** With a `number`, it is a command of this run, and replaces what was said of it before. */
  | { entry: HistoryEntry; number?: number }
  | { projector: string; at: number; facts: Fact[] }
  | LinkNote
  | WatchNote;

/** The history file. Several processes may have it open at once. Every method may throw. */
export class Database {
  readonly #sql: DatabaseSync;
  readonly #runs: RunLocks;

  constructor(path: string, runs: RunLocks, waitMs: number) {
    this.#sql = new DatabaseSync(path);
    this.#runs = runs;
    try {
      this.waitForOthers(waitMs);
      const version = this.#version();
      if (version > SCHEMA_VERSION) throw new Error("it was written by a newer pjconsole");
      // In WAL mode, NORMAL loses nothing to a killed process, and needs no sync for each write.
      this.#sql.exec("PRAGMA journal_mode = WAL; PRAGMA synchronous = NORMAL");
      if (version === 0) this.#createSchema();
      this.#sql.exec(NAME_TABLES + WATCH_TABLES + LINK_TABLE);
    } catch (error) {
      this.#sql.close();
      throw error;
    }
  }

  /** Sets how long a write waits for another process's. The whole program waits with it. */
  waitForOthers(ms: number): void {
    this.#sql.exec(`PRAGMA busy_timeout = ${ms}`);
  }

  /** Writes all of the items, or none. */
  write(items: readonly Item[]): void {
    const insert = this.#sql.prepare(`
      INSERT INTO entries (at, projector, kind, what, who, outcome, detail, run, number)
      VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?)
      ON CONFLICT (run, number) WHERE run IS NOT NULL
      DO UPDATE SET outcome = excluded.outcome, detail = excluded.detail`);
    const recall = this.#sql.prepare("SELECT facts FROM latest WHERE projector = ?");
    const remember = this.#sql.prepare("REPLACE INTO latest VALUES (?, ?)");
    const lastReading = this.#sql.prepare(`
      SELECT what FROM entries INDEXED BY entries_by_projector
      WHERE projector = ? AND kind = ? ORDER BY at DESC LIMIT 1`);
    this.#transaction(() => {
      for (const item of items) {
        if ("watch" in item) {
          noteWatch(this.#sql, item);
          continue;
        }
        if ("links" in item) {
          noteLinks(this.#sql, item);
          continue;
        }
        if ("entry" in item) {
          const { at, projector, kind, what, by, outcome, detail } = item.entry;
          if (item.number !== undefined) this.#runs.lock();
          const run = item.number === undefined ? null : this.#runs.id;
          insert.run(at, projector, kind, what, by, outcome, detail, run, item.number ?? null);
          continue;
        }
        // News is judged against the file, so that processes that see the same record it once.
        const before = recall.get(item.projector)?.facts as string | undefined;
        const latest: Record<string, string> = before ? JSON.parse(before) : { ...UNREMARKABLE };
        // Version 0.1.0 kept the hours in its entries alone.
        for (const kind of ["lamp", "filter"]) {
          const lacksHours = latest[kind] && !latest[`${kind}Hours`];
          if (!lacksHours) continue;
          const last = lastReading.get(item.projector, kind);
          if (last) latest[`${kind}Hours`] = String(last.what);
        }
        for (const { kind, what, detail = null } of newsIn(item.facts, item.at, latest)) {
          insert.run(item.at, item.projector, kind, what, null, null, detail, null, null);
        }
        const after = JSON.stringify(latest);
        if (after !== before) remember.run(item.projector, after);
      }
    });
  }

  /** Drops what is over `ms` old, for these projectors and the schedule. */
  prune(projectors: readonly string[], now: number, ms: number): void {
    const before = recordedTimeAgo(this.#sql, now, ms);
    // Other inventories may share the file, and keep their entries for longer.
    this.#sql.prepare(
      "DELETE FROM entries INDEXED BY entries_by_time WHERE at < ? AND projector IN (SELECT value FROM json_each(?))",
    )
      .run(before, JSON.stringify([...projectors, ""]));
    pruneWatches(this.#sql, projectors, before);
    pruneLinks(this.#sql, projectors, before);
    this.#sql.prepare("DELETE FROM entries WHERE id <= (SELECT max(id) FROM entries) - ?").run(
      MOST_ENTRIES,
    );
  }

  /** The entries that a query wants, found in slices. */
  *search(query: HistoryQuery): Generator<void, HistoryEntry[]> {
    // This write fails while another process is writing. A later search will make up for it.
    ignoringErrors(() => this.#recordInterrupted());
    return yield* search(this.#sql, query);
  }

  story(projector: string, query: StoryQuery): Story {
    return storyOf(this.#sql, projector, query);
  }

  /** Lets history follow the projectors of an inventory that have a new name at an old address. */
  followRenames(inventory: string, names: Record<string, string>, at: number): void {
    if (areNamesKnown(this.#sql, inventory, names)) return;
    this.#transaction(() => followRenames(this.#sql, inventory, names, at));
  }

  /** Writes a whole, consistent copy to an empty file. */
  async copyTo(path: string): Promise<void> {
    // In one step, or each write of another process would start it again.
    await backup(this.#sql, path, { rate: 2 ** 30 });
    closingAfter(new DatabaseSync(path), (copy) => copy.exec("PRAGMA journal_mode = DELETE"));
  }

  /** The time of the newest entry that is no later than `limit`. */
  newestUpTo(limit: number): number | undefined {
    const { at } = this.#sql.prepare("SELECT max(at) AS at FROM entries WHERE at <= ?").get(limit)!;
    return at === null ? undefined : Number(at);
  }

  /** What renamed projectors are called now, by their former names. */
  renames(): Map<string, string> {
    const rows = this.#sql.prepare("SELECT old, new FROM renames").all();
    return new Map(rows.map((row) => [String(row.old), String(row.new)]));
  }

  /** The name of every projector that has an entry. */
  names(): string[] {
    // From one name to the next through the index, which is quick however many entries each has.
    const rows = this.#sql.prepare(`
      WITH RECURSIVE names (projector) AS (
        SELECT '' UNION ALL
        SELECT (SELECT min(projector) FROM entries WHERE projector > names.projector)
        FROM names WHERE projector IS NOT NULL
      ) SELECT projector FROM names WHERE projector != ''`).all();
    return rows.map(({ projector }) => String(projector));
  }

  close(): void {
    this.#sql.close();
  }

  /** Gives an outcome to the commands of processes that died before they could. */
  #recordInterrupted(): void {
    const open = "run IS NOT NULL AND outcome IS NULL";
    const runs = this.#sql.prepare(`SELECT DISTINCT run FROM entries WHERE ${open}`).all();
    for (const { run } of runs) {
      if (!this.#runs.hasEnded(String(run))) continue;
      this.#sql.prepare(`UPDATE entries SET outcome = 'interrupted' WHERE ${open} AND run = ?`).run(
        String(run),
      );
    }
  }

  #createSchema(): void {
    this.#transaction(() => {
      // Another process may have created it while this one waited for the lock.
      if (this.#version() === 0) this.#sql.exec(SCHEMA);
    });
  }

  #version(): number {
    return Number(this.#sql.prepare("PRAGMA user_version").get()?.user_version);
  }

  #transaction(work: () => void): void {
    this.#sql.exec("BEGIN IMMEDIATE");
    try {
      work();
      this.#sql.exec("COMMIT");
    } finally {
      if (this.#sql.isTransaction) this.#sql.exec("ROLLBACK");
    }
  }
}
