import type { Size } from "../../terminal/mod.ts";
import { FORM_FIELDS, type Model } from "./model.ts";
import { outlineOf } from "./outline.ts";
import { planWall, type WallPlan } from "./wall_plan.ts";

/** Below this, the console shows a notice and takes only quit. */
export const SMALLEST: Size = { width: 40, height: 10 };

/** Whether a window is below `SMALLEST`. */
export function isTooSmall({ width, height }: Size): boolean {
  return width < SMALLEST.width || height < SMALLEST.height;
}

/** How many lines each part of the main screen gets. Rules and headings count with their part. */
export interface Layout {
  rows: number;
  strip: number;
  /** The traffic pane, or the dialog that stands in its place. */
  panel: number;
  message: number;
  /** What a typed command would do. */
  preview: number;
  hotkeys: number;
}

/** The header, the column headings, the feedback line and the footer. */
const FIXED_LINES = 4;
const LEAST_ROWS = 2;

function dialogLines({ dialog, size }: Model): number | undefined {
  switch (dialog?.kind) {
    case "confirm":
      return 2 + dialog.lines.length;
    case "picker":
      return 2 + Math.max(1, Math.min(dialog.options.length, 12));
    case "form":
      return 4 + FORM_FIELDS.length;
    case "scenes":
    case "discovery":
      return Math.floor(size.height / 2);
  }
}

/** The lines of the strip, and of the hotkeys. They go when the window is low. */
function extraLines({ size, info }: Model): Pick<Layout, "strip" | "hotkeys"> {
  const hasHotkeys = !!info.hotkeys?.length && !info.readOnly && size.height >= 12;
  return { strip: size.height >= 16 ? 2 : 0, hotkeys: hasHotkeys ? 1 : 0 };
}

/** The wall, planned for the whole window: a dialog or a message covers tiles, and moves none. */
export function wallOf(model: Model): WallPlan {
  const { strip, hotkeys } = extraLines(model);
  const { width, height } = model.size;
  return planWall(model, { width, height: height - FIXED_LINES - strip - hotkeys - 1 });
}

/** The traffic pane's share of the `room` that it divides with the rows. */
function logShare({ log }: Model, room: number): number {
  if (log.size === "large") return Math.floor(room * 0.7);
  if (room < 9 && !log.focused) return 0;
  return Math.floor(Math.max(3, room * 0.3));
}

function logLines(model: Model, room: number): number {
  const { log, view, roster } = model;
  if (log.size === "hidden") return 0;
  const share = logShare(model, room);
  if (view === "wall") return log.size === "large" || log.focused ? share : 0;
  // A short list leaves its space to the traffic.
  const length = view === "groups" ? outlineOf(model).length : roster.list.length;
  const spare = room - Math.max(length, 3);
  return spare >= 3 ? Math.max(share, spare) : share;
}

/** Divides the window's height among the parts of the main screen. */
export function layoutOf(model: Model): Layout {
  const { size } = model;
  const message = model.unread > 0 ? 1 : 0;
  const wanted = dialogLines(model);
  const preview = model.dialog?.kind === "command" ? 1 : 0;
  const { hotkeys, ...extra } = extraLines(model);
  const strip = wanted === undefined ? extra.strip : 0;
  const room = size.height - FIXED_LINES - message - preview - hotkeys - strip;
  // A dialog may cover every row. The traffic pane may not.
  const mostPanel = wanted ? room : room - LEAST_ROWS;
  const panel = Math.max(0, Math.min(wanted ?? logLines(model, room), mostPanel));
  return { rows: room - panel, strip, panel, message, preview, hotkeys };
}

/** The lines of a full-screen page, less its title and footer. */
export function pageHeight({ size }: Model): number {
  return size.height - 3;
}
