import { clip, fit, type Size, widthOf } from "../../terminal/mod.ts";
import type { Model } from "./model.ts";
import { groupNames } from "./outline.ts";
import { widest } from "../views/columns.ts";

// The rows as the wall lays them out: in the largest form in which all of them fit.

/** One row of tiles, as indexes into the model's rows. */
export interface Shelf {
  rows: number[];
  /** The text in front of a tile, by the tile's index: a group's name, or spaces. */
  labels: Map<number, string>;
}

export interface WallPlan {
  form: "box" | "line" | "cell";
  /** The cells of one tile, with the gap after it. */
  tile: Size;
  /** The cells of the list that names what needs a look. A box names its own. */
  sideWidth: number;
  shelves: Shelf[];
  /** The shelf of each row. */
  shelfOf: Uint32Array;
}

type Named = { name: string; rows: number[] };

const BOX = { narrowest: 19, widest: 40, heights: [7, 5, 4] };
const LONGEST_LABEL = 16;
const plans = new WeakMap<Model["rows"], { key: string; plan: WallPlan }>();

function chunks(rows: readonly number[], length: number, label = ""): Shelf[] {
  return Array.from({ length: Math.ceil(rows.length / length) }, (_, index) => ({
    rows: rows.slice(index * length, (index + 1) * length),
    labels: new Map([[0, index === 0 ? label : " ".repeat(widthOf(label))]]),
  }));
}

/**
 * Lays out groups as words fill lines, for when there are too many to give each its own line.
 * A group begins at a multiple of `stop` columns.
 */
function flow(groups: readonly Named[], width: number, stop: number): Shelf[] {
  const shelves: Shelf[] = [];
  let used = width;
  const begin = (): void => {
    shelves.push({ rows: [], labels: new Map() });
    used = 0;
  };
  for (const { name, rows } of groups) {
    const label = `${clip(name, LONGEST_LABEL)} `;
    const gap = Math.ceil((used + 2) / stop) * stop - used;
    const room = width - used - gap - widthOf(label);
    // With tab stops, a group must fit in the rest of the line. Without, it may run on.
    const needed = stop > 1 ? rows.length : Math.min(rows.length, 8);
    if (room < needed) begin();
    const text = " ".repeat(used > 0 ? gap : 0) + label;
    shelves.at(-1)!.labels.set(shelves.at(-1)!.rows.length, text);
    used += widthOf(text);
    for (const row of rows) {
      if (used >= width) begin();
      shelves.at(-1)!.rows.push(row);
      used++;
    }
  }
  return shelves;
}

/**
 * A cell for each projector: after its group's name if there is room for that, and else in a grid.
 * `pitch` is the number of columns from one cell to the next.
 */
function cellShelves(model: Model, { width, height }: Size): { pitch: number; shelves: Shelf[] } {
  const all = [...model.rows.keys()];
  // Each projector stands once, in its first group.
  const { names, of } = groupNames(model.roster);
  const firstGroupOf = (row: number): number => of[model.rows[row]!]![0]!;
  const groups = [...Map.groupBy(all, firstGroupOf)]
    .sort(([a], [b]) => a - b)
    .map(([index, rows]): Named => ({ name: names[index]!.trim(), rows }));
  if (groups.length > 1) {
    const longest = groups.reduce((most, { name }) => Math.max(most, widthOf(name)), 0);
    const labelWidth = Math.min(LONGEST_LABEL, width >> 2, longest);
    const pitches = groups.length <= height ? [2, 1] : [];
    for (const pitch of pitches) {
      const length = Math.floor((width - labelWidth - 1) / pitch);
      const shelves = groups.flatMap(({ name, rows }) =>
        chunks(rows, length, `${fit(name, labelWidth)} `)
      );
      if (shelves.length <= height) return { pitch, shelves };
    }
    const stops = width > 2 * LONGEST_LABEL ? [width >> 1, width >> 2, 1] : [];
    for (const stop of stops) {
      const shelves = flow(groups, width, stop);
      if (shelves.length <= height) return { pitch: 1, shelves };
    }
  }
  const pitch = all.length <= (width >> 1) * height ? 2 : 1;
  return { pitch, shelves: chunks(all, Math.floor(width / pitch)) };
}

/** The column in which each tile of a shelf begins. */
export function columnsOf({ rows, labels }: Shelf, { tile }: WallPlan): number[] {
  let x = 0;
  return rows.map((_, index) => {
    if (index > 0) x += tile.width;
    x += widthOf(labels.get(index) ?? "");
    return x;
  });
}

function choose(model: Model, { width, height }: Size): Omit<WallPlan, "shelfOf"> {
  const all = [...model.rows.keys()];
  const columnsFor = (tileHeight: number): number =>
    Math.max(1, Math.ceil(all.length / Math.floor(height / tileHeight)));
  for (const tall of BOX.heights) {
    // A taller box must be wider too, so fewer of them fit side by side.
    const most = Math.floor((width - 1) / Math.max(BOX.narrowest, tall * 5));
    if (columnsFor(tall) > most) continue;
    const least = Math.max(columnsFor(tall), Math.min(all.length, Math.floor(width / BOX.widest)));
    const columns = Math.min(most, Math.max(1, least));
    const tile = {
      width: Math.min(BOX.widest + 8, Math.floor((width - 1) / columns)),
      height: tall,
    };
    return { form: "box", tile, sideWidth: 0, shelves: chunks(all, columns) };
  }
  const sideWidth = Math.max(20, Math.min(44, Math.round(width * 0.36)));
  const room = width - sideWidth - 1;
  const { name } = widest(model);
  const columns = Math.max(columnsFor(1), Math.floor(room / (name + 5)));
  if (Math.floor(room / columns) >= Math.min(name, 11) + 4) {
    const tile = { width: Math.floor(room / columns), height: 1 };
    return { form: "line", tile, sideWidth, shelves: chunks(all, columns) };
  }
  const { pitch, shelves } = cellShelves(model, { width: room - 1, height });
  return { form: "cell", tile: { width: pitch, height: 1 }, sideWidth, shelves };
}

/** The wall for an area. It is worked out anew only when the rows or the area change. */
export function planWall(model: Model, area: Size): WallPlan {
  const key = `${area.width}x${area.height}`;
  const known = plans.get(model.rows);
  if (known?.key === key) return known.plan;
  const chosen = choose(model, area);
  const shelfOf = new Uint32Array(model.rows.length);
  for (const [index, { rows }] of chosen.shelves.entries()) {
    for (const row of rows) shelfOf[row] = index;
  }
  const plan = { ...chosen, shelfOf };
  plans.set(model.rows, { key, plan });
  return plan;
}
