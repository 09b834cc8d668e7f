import type { DatabaseSync } from "node:sqlite";

/**
 * Entries tell what changed, and these tables who was looking: without them, a night with no hub
 * would pass for a night in standby. A watch is an unbroken time in which one process polled. They
 * are additions to schema 1, which a release that does not know them passes over.
 */
export const WATCH_TABLES = `
  CREATE TABLE IF NOT EXISTS watches (id TEXT PRIMARY KEY, until INTEGER NOT NULL) WITHOUT ROWID;
  CREATE TABLE IF NOT EXISTS watched (
    projector TEXT NOT NULL, watch TEXT NOT NULL, since INTEGER NOT NULL, until INTEGER
  );
  CREATE INDEX IF NOT EXISTS watched_by_projector ON watched (projector);
`;

/** Word that a watch still goes on at `at`, and of who has come into it or left it. */
export interface WatchNote {
  watch: string;
  at: number;
  joined: string[];
  left: string[];
}

export function noteWatch(sql: DatabaseSync, { watch, at, joined, left }: WatchNote): void {
  sql.prepare("REPLACE INTO watches VALUES (?, ?)").run(watch, at);
  sql.prepare(`
    UPDATE watched SET until = ? WHERE watch = ? AND until IS NULL
    AND projector IN (SELECT value FROM json_each(?))`).run(at, watch, JSON.stringify(left));
  sql.prepare("INSERT INTO watched SELECT value, ?, ?, NULL FROM json_each(?)")
    .run(watch, at, JSON.stringify(joined));
}

/** The times in which a projector was watched. They may overlap. */
export function watchedSpans(
  sql: DatabaseSync,
  projector: string,
): { since: number; until: number }[] {
  return sql.prepare(`
    SELECT since, coalesce(watched.until, watches.until) AS until
    FROM watched JOIN watches ON watch = id WHERE projector = ?`)
    .all(projector) as unknown as { since: number; until: number }[];
}

/** Forgets the watches of these projectors that ended before `before`. */
export function pruneWatches(
  sql: DatabaseSync,
  projectors: readonly string[],
  before: number,
): void {
  sql.prepare(`
    DELETE FROM watched WHERE watch IN (SELECT id FROM watches WHERE until < ?)
    AND projector IN (SELECT value FROM json_each(?))`).run(before, JSON.stringify(projectors));
  sql.prepare("DELETE FROM watches WHERE until < ? AND id NOT IN (SELECT watch FROM watched)")
    .run(before);
}
