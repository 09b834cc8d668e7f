import type { DatabaseSync } from "node:sqlite";

/** A silence in the record that is longer than this may be a clock that jumped. */
const GAP_MS = 7 * 86_400_000;

/**
 * The instant that is `ms` before `now`, where long gaps between entries count for nothing. So a
 * clock that is years ahead makes no entry old, however long it stays wrong.
 */
export function recordedTimeAgo(sql: DatabaseSync, now: number, ms: number): number {
  const oldestWithin = sql.prepare("SELECT min(at) AS at FROM entries WHERE at >= ? AND at < ?");
  const newestBefore = sql.prepare("SELECT max(at) AS at FROM entries WHERE at < ?");
  for (let at = now, left = ms;;) {
    const near = oldestWithin.get(at - GAP_MS, at)!.at;
    const next = near ?? newestBefore.get(at)!.at;
    if (next === null) return 0;
    const step = near === null ? 0 : at - Number(near);
    if (step > left) return at - left;
    [at, left] = [Number(next), left - step];
  }
}
