import { BOLD } from "../../terminal/mod.ts";
import { show } from "../model/feedback.ts";
import type { FilterDialog, Model, Update } from "../model/model.ts";
import { moveCursor } from "../input/navigation.ts";
import { arrange, current } from "../model/rows.ts";
import { editField, fieldOf, valueOf } from "../model/text_field.ts";
import { EXAMPLE, fieldSpans } from "../views/parts.ts";
import type { DialogBehaviour } from "./dialog.ts";

export function openFilter(model: Model): Update {
  return show(model, { kind: "filter", field: fieldOf(model.filter) });
}

function filtered(model: Model, filter: string): Model {
  return arrange({
    ...model,
    filter: filter.trim(),
    isOnGroup: model.isOnGroup && filter.trim() === model.filter,
  }, current(model)?.name);
}

/** Narrows the rows as the operator types. */
export const filterDialog: DialogBehaviour<FilterDialog> = {
  takesText: true,
  place: "line",
  update(model, dialog, key, input) {
    if (key === "enter") return show(model, null);
    if (key === "up" || key === "down") return moveCursor(model, key);
    const field = editField(dialog.field, input);
    return show(filtered(model, valueOf(field)), { ...dialog, field });
  },
  escape: (model) => show(filtered(model, ""), null),
  view: ({ size }, { field }) => [[[" /", BOLD], ...fieldSpans(field, size.width - 24)]],
  hints: () => [
    ["enter", "keep"],
    [EXAMPLE, "a name, a host, @group, on, offline, fault"],
    ["esc", "clear"],
  ],
};
