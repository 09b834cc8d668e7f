import { widthOf } from "../../terminal/mod.ts";
import { kindOf } from "../dialogs/mod.ts";
import { layoutOf, wallOf } from "../model/layout.ts";
import { scrollLog } from "../model/log_pane.ts";
import type { Dialog, Model, Update } from "../model/model.ts";
import { goTo, goToRow, scroll, toggleFold } from "./navigation.ts";
import { groupAtCursor } from "../model/outline.ts";
import { view } from "../views/view.ts";
import { readTag, type Tag } from "../views/tags.ts";

type Point = { x: number; y: number };
type Press = (model: Model, key: string) => Update;

const WHEEL_LINES = 3;
/** Two taps on one place within this time may be one finger that bounced. */
const BOUNCE_MS = 500;

/** The tag under a column. Past the end of a projector's row, that is still the row. */
function tagAt(shown: Model, { x, y }: Point): Tag | undefined {
  let start = 0;
  let tag: Tag | undefined;
  for (const span of view(shown)[y] ?? []) {
    tag = typeof span === "string" ? undefined : readTag(span[2]);
    const end = start + widthOf(typeof span === "string" ? span : span[0]);
    if (end > x) return tag?.kind === "cells" ? cellAt(shown, tag.index, x - start) : tag;
    start = end;
  }
  return tag?.kind === "line" ? tag : undefined;
}

function cellAt(shown: Model, first: number, offset: number): Tag {
  const { shelves, shelfOf } = wallOf(shown);
  const { rows } = shelves[shelfOf[first]!]!;
  return { kind: "row", index: rows[rows.indexOf(first) + offset]! };
}

function click(before: Model, shown: Model, { x, y }: Point, press: Press): Update {
  const { dialog, clicked, ticks } = before;
  const model = { ...before, clicked: { x, y, tick: ticks } };
  const isBounce = clicked?.y === y && Math.abs(clicked.x - x) <= 2 &&
    ticks - clicked.tick < BOUNCE_MS;
  const tag = tagAt(shown, { x, y });
  // A bounce must not answer a question that the first tap has only just opened.
  if (!tag || (isBounce && dialog?.kind === "confirm")) return { model };
  if (tag.kind === "key") return press(model, tag.key);
  if (tag.kind === "choice") {
    const chosen = dialog && kindOf(dialog).choose?.(dialog, tag.index);
    return chosen ? press({ ...model, dialog: chosen.dialog }, chosen.key) : { model };
  }
  // A dialog keeps the projectors that it was opened for, so the cursor stays on them.
  if (dialog && dialog.kind !== "filter") return { model };
  const focused = { ...model, log: { ...model.log, focused: false } };
  if (tag.kind === "row") return { model: goToRow(focused, tag.index) };
  const next = goTo(focused, tag.index);
  const isOnSign = x < 5 || groupAtCursor(model)?.name === groupAtCursor(next)?.name;
  return groupAtCursor(next) && isOnSign ? toggleFold(next) : { model: next };
}

/** How many presses of Up or Down one turn of the wheel stands for in a dialog. */
function pressesPerTurn(dialog: Dialog): number {
  if (dialog.kind === "page") return WHEEL_LINES;
  return kindOf(dialog).choose ? 1 : 0;
}

function wheel(model: Model, lines: number, { y }: Point, press: Press): Update {
  const { dialog } = model;
  if (dialog && dialog.kind !== "filter") {
    const key = lines < 0 ? "up" : "down";
    for (let left = pressesPerTurn(dialog); left > 0; left--) model = press(model, key).model;
    return { model };
  }
  const { rows, strip, panel } = layoutOf(model);
  const isOverTraffic = panel > 0 && y >= 2 + rows + strip;
  if (!isOverTraffic) return { model: scroll(model, lines) };
  const log = scrollLog(model.log, -lines, panel - 1);
  return { model: { ...model, log: { ...log, paused: log.back > 0 } } };
}

/** Takes a click or a turn of the wheel on the screen that `shown` drew. A button presses its key. */
export function takePointer(
  model: Model,
  shown: Model,
  key: string,
  at: Point,
  press: Press,
): Update {
  if (key === "click") return click(model, shown, at, press);
  return wheel(model, key === "wheel-up" ? -WHEEL_LINES : WHEEL_LINES, at, press);
}
