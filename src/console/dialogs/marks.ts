import { BOLD, clip, widthOf } from "../../terminal/mod.ts";
import { parseSpan, timeLeft } from "../../text/phrases.ts";
import { flash, show, whom } from "../feedback.ts";
import type { MarkDialog, Model, Update } from "../model.ts";
import { targetNames } from "../rows.ts";
import { editField, fieldOf, valueOf } from "../text_field.ts";
import { fieldSpans } from "../views/parts.ts";
import type { DialogKind } from "./dialog.ts";

const WORDS = {
  hold: { done: "held", usual: "2h" },
  silence: { done: "silenced", usual: "1d" },
};

/** The handler that asks for how long to hold or to silence the targets. */
export function openMark(mark: MarkDialog["mark"]): (model: Model) => Update {
  return (model) =>
    show(model, { kind: "mark", mark, targets: targetNames(model), field: fieldOf() });
}

export function release(model: Model): Update {
  const projectors = targetNames(model);
  return {
    model: flash(model, `${whom(projectors)}: released`),
    effects: [{ kind: "mark", request: { kind: "release", projectors } }],
  };
}

/** Takes a span, and after it a note. */
export const markDialog: DialogKind<MarkDialog> = {
  takesText: true,
  place: "line",
  update(model, dialog, key, input) {
    if (key !== "enter") return show(model, { ...dialog, field: editField(dialog.field, input) });
    const { mark: kind, targets: projectors } = dialog;
    const words = (valueOf(dialog.field).trim() || WORDS[kind].usual).split(/\s+/);
    const length = [2, 1].find((count) => parseSpan(words.slice(0, count).join(" "))) ?? 1;
    const forMs = parseSpan(words.splice(0, length).join(" "));
    if (!forMs) return { model: flash(model, "Begin with a span, such as 90m, 3h or 2d", "bad") };
    return {
      model: flash(
        { ...model, dialog: null },
        `${whom(projectors)}: ${WORDS[kind].done} for ${timeLeft(forMs)}`,
      ),
      effects: [{
        kind: "mark",
        request: { kind, projectors, forMs, note: words.join(" ") || null },
      }],
    };
  },
  view({ size }, { mark, targets, field }) {
    const prompt = ` ${mark === "hold" ? "Hold" : "Silence"} ${clip(whom(targets), 20)} for: `;
    return [[[prompt, BOLD], ...fieldSpans(field, size.width - widthOf(prompt) - 1)]];
  },
  hints: (
    { mark },
  ) => [["enter", `${WORDS[mark].usual}, or as typed`], ["try", "90m gala dinner"], [
    "esc",
    "back",
  ]],
};
