import { flash } from "../model/feedback.ts";
import { layoutOf, wallOf } from "../model/layout.ts";
import { moved, stepOf } from "../model/list_steps.ts";
import { type Model, type Update, VIEWS } from "../model/model.ts";
import { goToLine, groupAtCursor, isCrowded, outlineOf, withFold } from "../model/outline.ts";
import { NEEDS_A_LOOK } from "../model/row_flags.ts";
import { columnsOf } from "../model/wall_plan.ts";

// How the cursor moves and the screen scrolls, in each view.

/** A view as a column of lines, each of which the cursor can be on. */
interface Track {
  length: number;
  /** The cursor's line. */
  at: number;
  /** How many are on the screen. */
  page: number;
  goTo(line: number): Model;
}

function trackOf(model: Model): Track {
  const page = Math.max(1, layoutOf(model).rows);
  if (model.view === "groups") {
    const { length, spot } = outlineOf(model);
    return { length, at: spot?.line ?? 0, page, goTo: (line) => goToLine(model, line) };
  }
  if (model.view === "table") {
    const { rows: { length }, cursor: at } = model;
    return { length, at, page, goTo: (cursor) => ({ ...model, cursor }) };
  }
  const plan = wallOf(model);
  const { shelves, shelfOf, tile } = plan;
  const at = shelfOf[model.cursor] ?? 0;
  return {
    length: shelves.length,
    at,
    page: Math.max(1, Math.floor(page / tile.height)),
    goTo(line) {
      const from = shelves[at];
      const to = shelves[line];
      if (!from || !to) return model;
      const x = columnsOf(from, plan)[from.rows.indexOf(model.cursor)]!;
      const index = columnsOf(to, plan).findLastIndex((column) => column <= x);
      return { ...model, cursor: to.rows[Math.max(0, index)]! };
    },
  };
}

/** The model scrolled as little as needed for the cursor to be on the screen. */
export function keepCursorInView(model: Model): Model {
  const { length, at, page } = trackOf(model);
  const top = Math.min(Math.max(model.top, at - page + 1), at, Math.max(0, length - page));
  return top === model.top ? model : { ...model, top };
}

/** The model scrolled by some lines. The cursor moves only if it would leave the screen. */
export function scroll(model: Model, lines: number): Model {
  const { length, at, page, goTo } = trackOf(model);
  const top = moved(model.top, lines, length - page + 1);
  const line = Math.max(top, Math.min(at, top + page - 1));
  return { ...line === at ? model : goTo(line), top };
}

/** The model with the cursor on a line of the view. */
export function goTo(model: Model, line: number): Model {
  return trackOf(model).goTo(line);
}

/** The model with the cursor on a projector, by its index in the rows. */
export function goToRow(model: Model, cursor: number): Model {
  return { ...model, cursor, isOnGroup: false };
}

function atEnd(model: Model, step: number): Update {
  return { model: flash(model, step < 0 ? "Top of the list" : "End of the list") };
}

/** The row of the tile before or after the cursor's; with an infinite step, the first or last. */
function rowAlongWall(model: Model, step: number): number | undefined {
  const { shelves, shelfOf } = wallOf(model);
  if (step === -Infinity) return shelves[0]!.rows[0];
  if (step === Infinity) return shelves.at(-1)!.rows.at(-1);
  const at = shelfOf[model.cursor]!;
  const { rows } = shelves[at]!;
  const neighbour = rows[rows.indexOf(model.cursor) + step];
  if (neighbour !== undefined) return neighbour;
  return shelves[at + step]?.rows.at(step > 0 ? 0 : -1);
}

function alongWall(model: Model, step: number): Update {
  const cursor = rowAlongWall(model, step);
  return cursor === undefined || cursor === model.cursor
    ? atEnd(model, step)
    : { model: { ...model, cursor } };
}

export function moveCursor(model: Model, key: string): Update {
  const { length, at, page, goTo } = trackOf(model);
  const step = stepOf(key, page)!;
  if (model.view === "wall" && !Number.isFinite(step)) return alongWall(model, step);
  const line = moved(at, step, length);
  return line === at ? atEnd(model, step) : { model: goTo(line) };
}

/** Left and Right: along the wall, or out of a group and into it. */
export function moveSideways(model: Model, key: string): Update {
  if (model.view === "wall") return alongWall(model, key === "left" ? -1 : 1);
  const { branch, row } = outlineOf(model).spot!;
  if (key === "left") return { model: withFold(goToLine(model, branch.line), branch.name, true) };
  if (branch.isFolded) return { model: withFold(model, branch.name, false) };
  return { model: row === undefined ? goToLine(model, branch.line + 1) : model };
}

/** Folds or unfolds the group whose line the cursor is on. */
export function toggleFold(model: Model): Update {
  const { name, isFolded } = groupAtCursor(model)!;
  return { model: withFold(model, name, !isFolded) };
}

/** The model in a view. A large fleet's outline opens on its groups, unless a projector was chosen. */
export function inView(before: Model, view: Model["view"]): Model {
  const model = { ...before, view, top: 0, isOnGroup: false };
  if (view !== "groups" || model.cursor > 0 || !isCrowded(model)) return model;
  return { ...model, group: outlineOf(model).spot?.branch.name ?? null, isOnGroup: true };
}

export function nextView(model: Model): Update {
  const view = VIEWS[(VIEWS.indexOf(model.view) + 1) % VIEWS.length]!;
  return { model: flash(inView(model, view), `View: ${view}`) };
}

/** Goes to the next projector that needs a look, and from the last round to the first. */
export function nextTrouble(model: Model): Update {
  const { rows, flags, cursor } = model;
  const first = groupAtCursor(model)?.members[0] ?? cursor + 1;
  for (let step = 0; step < rows.length; step++) {
    const row = (first + step) % rows.length;
    if (!(flags[rows[row]!]! & NEEDS_A_LOOK)) continue;
    const next = goToRow(model, row);
    const isOnly = step === rows.length - 1;
    return { model: isOnly ? flash(next, "Nothing else needs a look") : next };
  }
  return {
    model: flash(model, `Nothing ${model.filter ? "that is shown " : ""}needs a look`, "good"),
  };
}
