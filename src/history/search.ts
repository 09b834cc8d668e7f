import type { DatabaseSync } from "node:sqlite";
import type { HistoryEntry, HistoryQuery } from "../fleet/mod.ts";

type Row = HistoryEntry & { id: number };

/** How many rows one slice looks at: about a millisecond's worth. */
const SLICE = 400;
/** Up to so many projectors are looked up one by one. For more, going through time is quicker. */
const FEW = 16;

/** Goes back in time through one index, and pauses after each slice. */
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
  const isEvent = ({ kind, projector, at, id }: Row): boolean =>
    kind === "power" || kind === "input"
      ? !!earlier.get(projector, kind, at, id)
      : kind !== "lamp" && kind !== "filter";
  const wanted = projectors && new Set(projectors);
  const found: Row[] = [];
  let after = { at: until, id: Number.MAX_SAFE_INTEGER };
  while (found.length < limit) {
    const count = kind || (wanted && only === undefined) ? SLICE : Math.min(SLICE, limit);
    const rows = slice.all({
      since,
      ...after,
      count,
      ...only !== undefined && { only },
    }) as unknown as Row[];
    found.push(
      ...rows.filter((row) =>
        row.kind === (kind ?? row.kind) && wanted?.has(row.projector) !== false &&
        (!eventsOnly || isEvent(row))
      ),
    );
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
  for (const only of projectors && projectors.length <= FEW ? new Set(projectors) : [undefined]) {
    // Once there are enough, only what is newer than the oldest of them can matter.
    const since = rows[limit - 1]?.at ?? query.since;
    const more = yield* scan(sql, { ...query, since }, only);
    rows = rows.concat(more).sort((a, b) => b.at - a.at || b.id - a.id).slice(0, limit);
  }
  return rows.reverse().map(({ id: _, ...entry }) => entry);
}
