import {
  BOLD,
  clip,
  GREEN,
  type Line,
  lineWidth,
  PLAIN,
  RED,
  REVERSE,
  type Span,
  widthOf,
  wrap,
} from "../../terminal/mod.ts";
import { activeBindings, whyDisabled } from "../input/bindings.ts";
import { kindOf } from "../dialogs/mod.ts";
import { labelOf } from "../input/hotkeys.ts";
import { isTooSmall, layoutOf, pageHeight, SMALLEST } from "../model/layout.ts";
import type { Model } from "../model/model.ts";
import { groupAtCursor } from "../model/outline.ts";
import { current, markedRows } from "../model/rows.ts";
import { stripView } from "./details.ts";
import { groupStrip, groupsView } from "./groups.ts";
import { headerView } from "./header.ts";
import { automationNote } from "./hours.ts";
import { logView } from "./log.ts";
import { button, clipLine, fitLines, type Hint, hintLine } from "./parts.ts";
import { tableView } from "./table.ts";
import { tagged } from "./tags.ts";
import { wallView } from "./wall.ts";

const BODIES = { table: tableView, groups: groupsView, wall: wallView };
const TONES = { plain: PLAIN, good: GREEN, bad: RED | BOLD };

function tooSmallView({ size, dialog, kiosk }: Model): Line[] {
  const leave = dialog?.kind === "confirm" ? `${dialog.title} Press q again.` : "q quits.";
  const needed = `${SMALLEST.width}x${SMALLEST.height}`;
  const text = `Window too small: ${needed} needed. ${kiosk ? "" : leave}`;
  return wrap(text, size.width).map((line) => [line]);
}

function messageLine({ messages, unread, size }: Model): Line {
  const hint = ` ${unread > 1 ? `+${unread - 1} ` : ""}! reads`;
  const text = clip(messages[0]!.text.replace(/\s*\n/g, " "), size.width - hint.length - 4);
  const line: Line = [["!", RED | BOLD | REVERSE], " ", [text, RED | BOLD], " ", hint];
  return tagged(line, { kind: "key", key: "!" });
}

/** What narrows or orders the rows, so that no mark and no filter is ever forgotten. */
function viewState(model: Model, visibleRows: number): Span[] {
  const { marks, filter, sort, rows, roster, cursor, info } = model;
  const marked = markedRows(model).length;
  const hidden = marks.size > marked ? ` (+${marks.size - marked} hidden)` : "";
  const parts: (Span | false | undefined)[] = [
    marks.size > 0 && [`${marked} marked${hidden}`, BOLD],
    filter !== "" && [`/${clip(filter, 16)} ${rows.length} of ${roster.list.length}`, BOLD],
    sort !== "inventory" && `by ${sort}`,
    model.view === "table" && rows.length > visibleRows && `row ${cursor + 1}/${rows.length}`,
    !model.flash && info.warnings.length > 0 && model.unread === 0 && "! warnings",
    !model.flash && automationNote(model),
  ];
  return parts.flatMap((part) => part ? ["  ", part] : []);
}

function feedbackLine(model: Model, visibleRows: number): Line {
  const { dialog, flash, size } = model;
  const right = viewState(model, visibleRows);
  const room = size.width - lineWidth(right) - 2;
  const left: Line = dialog && kindOf(dialog).place === "line"
    ? kindOf(dialog).view(model, dialog, 1)[0]!
    : [" ", [
      clip(flash?.text ?? "", Math.max(room, size.width >> 1)),
      TONES[flash?.tone ?? "plain"],
    ]];
  return [...left, " ".repeat(Math.max(0, room + 1 - lineWidth(left))), ...right];
}

/** Every hotkey, with the longest labels cut as far as needed for all to fit. */
function hotkeyLine({ info: { hotkeys = [] }, size }: Model): Line {
  const widthAt = (most: number): number =>
    hotkeys.reduce(
      (sum, one) => sum + one.key.length + 3 + Math.min(most, widthOf(labelOf(one))),
      0,
    );
  let most = 40;
  while (most > 4 && widthAt(most) > size.width + 1) most--;
  return clipLine([
    " ",
    ...hotkeys.flatMap((one) => button([one.key, clip(labelOf(one), most)])).slice(0, -1),
  ], size.width);
}

/** The feedback that goes in the footer, because a dialog covers the feedback line. */
function coveredFlash({ dialog, flash, keyAt }: Model): Model["flash"] {
  if (!dialog || !flash) return null;
  const { place } = kindOf(dialog);
  if (place === "line" && flash.tone === "bad") return flash;
  if (place === "page" && flash.tick >= keyAt) return flash;
  return null;
}

function footer(model: Model): Line {
  const { dialog, size } = model;
  const flash = coveredFlash(model);
  if (flash) {
    return [" ", [clip(flash.text, size.width - 2), TONES[flash.tone]]];
  }
  if (dialog) return hintLine(size.width, kindOf(dialog).hints(dialog));
  const hints = activeBindings(model)
    .flatMap((binding) => binding.footer && !whyDisabled(binding, model) ? [binding.footer] : [])
    .sort((a, b) => a[2] - b[2])
    .map(([keys, label]): Hint => [keys, label]);
  return hintLine(size.width, hints, model.kiosk ? 1 : 2);
}

/** The two lines about the group or the projector under the cursor. */
function cursorStrip(model: Model): Line[] {
  const group = groupAtCursor(model);
  return group ? groupStrip(model, group) : stripView(current(model), model);
}

/** The whole screen, top to bottom. */
export function view(model: Model): Line[] {
  if (isTooSmall(model.size)) return tooSmallView(model);
  const { dialog } = model;
  const kind = dialog && kindOf(dialog);
  if (dialog && kind?.place === "page") {
    return [headerView(model), ...kind.view(model, dialog, pageHeight(model)), footer(model)];
  }
  const layout = layoutOf(model);
  const panel = dialog && kind?.place === "panel"
    ? kind.view(model, dialog, layout.panel)
    : logView(model, layout.panel);

  return [
    headerView(model),
    ...BODIES[model.rows.length > 0 ? model.view : "table"](model, layout.rows),
    ...layout.strip > 0 ? cursorStrip(model) : [],
    ...fitLines(layout.panel, panel),
    ...layout.message > 0 ? [messageLine(model)] : [],
    ...dialog?.kind === "command" ? [clipLine([" ", dialog.preview], model.size.width - 1)] : [],
    feedbackLine(model, layout.rows),
    ...layout.hotkeys > 0 ? [hotkeyLine(model)] : [],
    footer(model),
  ];
}
