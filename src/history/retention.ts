import type { DatabaseSync } from "node:sqlite";

/** A gap in the record that is longer than this may be a clock that jumped. */
const GAP_MS = 7 * 86_400_000;

/**
 * The instant that is `ms` before `now`, where long gaps between entries count for nothing. So a
 * clock that is years ahead makes no entry old, however long it stays wrong.
 */
export function recordedTimeAgo(sql: DatabaseSync, now: number, ms: number): number {
  const oldestWithin = sql.prepare("SELECT min(at) AS at FROM entries WHERE at >= ? AND at < ?");
  const newestBefore = sql.prepare("SELECT max(at) AS at FROM entries WHERE at < ?");
  let at = now;
  let leftMs = ms;
  while (true) {
    const near = oldestWithin.get(at - GAP_MS, at)!.at;
    if (near === null) {
      // A long gap: jump over it, and count none of it.
      const beforeGap = newestBefore.get(at)!.at;
      if (beforeGap === null) return 0;
      at = Number(beforeGap);
      continue;
    }
    const stepMs = at - Number(near);
    if (stepMs > leftMs) return at - leftMs;
    at = Number(near);
    leftMs -= stepMs;
  }
}
