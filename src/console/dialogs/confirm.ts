import { BOLD, RED, YELLOW } from "../../terminal/mod.ts";
import { flash } from "../model/feedback.ts";
import type { ConfirmDialog } from "../model/model.ts";
import { rule } from "../views/parts.ts";
import { tagged } from "../views/tags.ts";
import type { DialogBehaviour } from "./dialog.ts";

/** A question. `y` goes ahead and any other key backs out, so Enter by habit does no harm. */
export const confirmDialog: DialogBehaviour<ConfirmDialog> = {
  takesText: false,
  place: "panel",
  update(model, dialog, key) {
    // A key from the read that opened the question was typed before it could be seen.
    if (dialog.read === model.reads) return { model };
    const closed = { ...model, dialog: null };
    // A second Ctrl-C confirms the quit that the first one asked for.
    const isInsisting = key === "ctrl-c" && dialog.effects[0]?.kind === "quit";
    if (key.toLowerCase() !== "y" && !isInsisting) {
      return { model: flash(closed, "Nothing was done") };
    }
    return { model: flash(closed, dialog.feedback), effects: dialog.effects };
  },
  view: ({ size }, { title, lines }, height) => [
    rule(size.width, title, "", RED | BOLD),
    ...lines.slice(0, Math.max(0, height - 2)).map((line) => [`   ${line}`]),
    ["   ", ...tagged([["Press y to go ahead.", YELLOW | BOLD]], { kind: "key", key: "y" })],
  ],
  hints: () => [["y", "yes"], ["any other key", "no"]],
};
