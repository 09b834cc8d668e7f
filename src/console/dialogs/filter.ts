import { actionProblem } from "../../fleet/mod.ts";
import { BOLD, clip, widthOf } from "../../terminal/mod.ts";
import { flash, order, show, whom } from "../feedback.ts";
import { moved } from "../layout.ts";
import type { CommandDialog, FilterDialog, Model, Update } from "../model.ts";
import { arrange, current, targetNames } from "../rows.ts";
import { editField, fieldOf, valueOf } from "../text_field.ts";
import { fieldSpans } from "../views/parts.ts";
import type { DialogKind } from "./dialog.ts";

const MOST_RAW_LINES = 50;

export function openFilter(model: Model): Update {
  return show(model, { kind: "filter", field: fieldOf(model.filter) });
}

function filtered(model: Model, filter: string): Model {
  return arrange({ ...model, filter: filter.trim() }, current(model)?.name);
}

/** Narrows the rows as the operator types. */
export const filterDialog: DialogKind<FilterDialog> = {
  takesText: true,
  place: "line",
  update(model, dialog, key, input) {
    if (key === "enter") return show(model, null);
    if (key === "up" || key === "down") {
      return {
        model: { ...model, cursor: moved(model.cursor, key === "up" ? -1 : 1, model.rows.length) },
      };
    }
    const field = editField(dialog.field, input);
    return show(filtered(model, valueOf(field)), { ...dialog, field });
  },
  escape: (model) => show(filtered(model, ""), null),
  view: ({ size }, { field }) => [[[" /", BOLD], ...fieldSpans(field, size.width - 24)]],
  hints: () => [["enter", "keep"], ["try", "a name, a host, @group, on, offline, fault"], [
    "esc",
    "clear",
  ]],
};

export function openCommandLine(model: Model): Update {
  return show(model, {
    kind: "command",
    targets: targetNames(model),
    field: fieldOf(),
    recalled: 0,
  });
}

/** Sends one raw line to the targets. */
export const commandDialog: DialogKind<CommandDialog> = {
  takesText: true,
  place: "line",
  update(model, dialog, key, input) {
    if (key === "up" || key === "down") {
      const recalled = moved(dialog.recalled, key === "up" ? 1 : -1, model.rawLines.length + 1);
      return show(model, { ...dialog, recalled, field: fieldOf(model.rawLines[recalled - 1]) });
    }
    if (key !== "enter") return show(model, { ...dialog, field: editField(dialog.field, input) });
    const line = valueOf(dialog.field).trim();
    if (line === "") return show(model, null);
    const action = { kind: "raw", line } as const;
    const problem = actionProblem(action);
    if (problem) return { model: flash(model, problem, "bad") };
    const rawLines = [line, ...model.rawLines.filter((old) => old !== line)].slice(
      0,
      MOST_RAW_LINES,
    );
    return order({ ...model, rawLines }, dialog.targets, action);
  },
  view({ size }, { targets, field }) {
    const prompt = ` ${clip(whom(targets), 20)} :`;
    return [[[prompt, BOLD], ...fieldSpans(field, size.width - widthOf(prompt) - 1)]];
  },
  hints:
    () => [["enter", "send"], ["up down", "earlier lines"], ["try", "%1NAME ?"], ["esc", "back"]],
};
