import type { DatabaseSync } from "node:sqlite";
import type { LinkSummary } from "../fleet/services.ts";
import type { LinkFigures } from "../projector/link_tally.ts";

/** A summary of each link for each hour. It is an addition to schema 1, as `watches` is. */
export const LINK_TABLE = `
  CREATE TABLE IF NOT EXISTS link_hours (
    projector TEXT NOT NULL,
    hour INTEGER NOT NULL,
    polls INTEGER NOT NULL,
    failed_polls INTEGER NOT NULL,
    median_ms INTEGER,
    slowest_ms INTEGER,
    PRIMARY KEY (projector, hour)
  ) WITHOUT ROWID;
`;

export const HOUR_MS = 3_600_000;
/** A hundred days. These rows would soon outweigh all else, so `keepDays` cannot keep more. */
const MOST_HOURS = 2400;

/** What was counted of some links in the hour that contains `at`. It is added to what that hour has. */
export interface LinkNote {
  at: number;
  links: [string, Pick<LinkFigures, "polls" | "failedPolls" | "medianMs" | "slowestMs">][];
}

export function noteLinks(sql: DatabaseSync, { at, links }: LinkNote): void {
  const hour = Math.floor(at / HOUR_MS);
  const add = sql.prepare(`
    INSERT INTO link_hours VALUES (?, ?, ?, ?, ?, ?) ON CONFLICT DO UPDATE SET
      median_ms = coalesce(
        (median_ms * polls + excluded.median_ms * excluded.polls) / (polls + excluded.polls),
        median_ms, excluded.median_ms),
      slowest_ms = coalesce(max(slowest_ms, excluded.slowest_ms), slowest_ms, excluded.slowest_ms),
      polls = polls + excluded.polls,
      failed_polls = failed_polls + excluded.failed_polls`);
  // Rows are trimmed by count, and not by age, so that a clock which is ahead drops none.
  const trim = sql.prepare(`
    DELETE FROM link_hours WHERE projector = :name AND hour <= (
      SELECT hour FROM link_hours WHERE projector = :name
      ORDER BY hour DESC LIMIT 1 OFFSET ${MOST_HOURS})`);
  for (const [index, [name, { polls, failedPolls, medianMs, slowestMs }]] of links.entries()) {
    add.run(name, hour, polls, failedPolls, medianMs, slowestMs);
    // Each is trimmed once a day, and not all in the same hour.
    if ((hour + index) % 24 === 0) trim.run({ name });
  }
}

/** A link over the hours that lie between two instants, or reach into that time. */
export function linkSummary(
  sql: DatabaseSync,
  projector: string,
  since: number,
  until: number,
): LinkSummary | null {
  const row = sql.prepare(`
    SELECT sum(polls) AS polls, sum(failed_polls) AS failedPolls, max(slowest_ms) AS slowestMs,
      sum(median_ms * polls) / sum((median_ms IS NOT NULL) * polls) AS replyMs
    FROM link_hours WHERE projector = ? AND hour >= ? AND hour < ?`)
    .get(projector, Math.floor(since / HOUR_MS), until / HOUR_MS)!;
  return row.polls ? { ...row } as unknown as LinkSummary : null;
}

/** Forgets the hours of these projectors that began before `before`. */
export function pruneLinks(sql: DatabaseSync, projectors: readonly string[], before: number): void {
  sql.prepare(
    "DELETE FROM link_hours WHERE projector IN (SELECT value FROM json_each(?)) AND hour < ?",
  ).run(JSON.stringify(projectors), Math.floor(before / HOUR_MS));
}
