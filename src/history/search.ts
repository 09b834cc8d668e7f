import type { DatabaseSync } from "node:sqlite";
import type { HistoryEntry, HistoryQuery } from "../fleet/mod.ts";

type Row = HistoryEntry & { id: number };

/** How many rows one slice looks at: about a millisecond's worth. */
const SLICE = 400;
/** Up to so many projectors are looked up one by one. For more, going through time is quicker. */
const FEW = 16;

/** Goes back in time, through the entries of `only` or else of all, and pauses after each slice. */
function* scan(
  sql: DatabaseSync,
  { projectors, kind, since = 0, until = Number.MAX_SAFE_INTEGER, limit, eventsOnly }: HistoryQuery,
  only?: string,
): Generator<void, Row[]> {
  const source = only === undefined
    ? "entries INDEXED BY entries_by_time WHERE"
    : "entries INDEXED BY entries_by_projector WHERE projector = :only AND";
  const slice = sql.prepare(`
    SELECT id, at, projector, kind, what, who AS "by", outcome, detail
    FROM ${source} at >= :since AND (at, id) < (:at, :id) ORDER BY at DESC, id DESC LIMIT :count`);
  const earlier = sql.prepare(`
    SELECT 1 FROM entries INDEXED BY entries_by_projector
    WHERE projector = ? AND kind = ? AND at <= ? AND id < ? ORDER BY at DESC LIMIT 1`);
  const isEvent = ({ kind, projector, at, id }: Row): boolean => {
    if (kind === "lamp" || kind === "filter") return false;
    if (kind !== "power" && kind !== "input") return true;
    // The first reading of a power or an input is no change.
    return !!earlier.get(projector, kind, at, id);
  };
  const wanted = projectors && new Set(projectors);
  const isWanted = (row: Row): boolean => {
    if (kind !== undefined && row.kind !== kind) return false;
    if (wanted && !wanted.has(row.projector)) return false;
    return !eventsOnly || isEvent(row);
  };
  // Where many rows are read only to be dropped, a small limit must not make the slices small.
  const dropsRows = kind || (wanted && only === undefined);
  const count = dropsRows ? SLICE : Math.min(SLICE, limit);
  const found: Row[] = [];
  let after = { at: until, id: Number.MAX_SAFE_INTEGER };
  while (found.length < limit) {
    const rows = slice.all({
      since,
      ...after,
      count,
      ...only !== undefined && { only },
    }) as unknown as Row[];
    found.push(...rows.filter(isWanted));
    const last = rows[count - 1];
    if (!last) break;
    after = { at: last.at, id: last.id };
    yield;
  }
  return found;
}

/** Finds entries in slices, between which the caller may let other work run. */
export function* search(sql: DatabaseSync, query: HistoryQuery): Generator<void, HistoryEntry[]> {
  const { projectors, limit } = query;
  let rows: Row[] = [];
  const isFew = projectors && projectors.length <= FEW;
  // One scan for each of a few projectors, or else one scan that is limited to none.
  const scans = isFew ? new Set(projectors) : [undefined];
  for (const only of scans) {
    // Once there are enough, only what is newer than the oldest of them can matter.
    const since = rows[limit - 1]?.at ?? query.since;
    const more = yield* scan(sql, { ...query, since }, only);
    rows = rows.concat(more).sort((a, b) => b.at - a.at || b.id - a.id).slice(0, limit);
  }
  return rows.reverse().map(({ id: _, ...entry }) => entry);
}
