import { withAnswer } from "../../inventory/importers/choices.ts";
import { BOLD, clip, fit, type Line, PLAIN, widthOf, wrap } from "../../terminal/mod.ts";
import { flash, show } from "../model/feedback.ts";
import { moved, stepOf } from "../model/list_steps.ts";
import type { ImportQuestionDialog } from "../model/model.ts";
import { fitLines, listLines, rule } from "../views/parts.ts";
import type { DialogBehaviour } from "./dialog.ts";

function previewLines(rows: readonly string[][], width: number): Line[] {
  const widest = Math.max(4, Math.floor((width - 4) / rows[0]!.length) - 2);
  const widths = rows[0]!.map((_, column) =>
    Math.min(widest, Math.max(...rows.map((row) => widthOf(row[column] ?? ""))))
  );
  return rows.map((row, index) => [
    "   ",
    [row.map((cell, column) => fit(cell, widths[column]!)).join("  "), index === 0 ? BOLD : PLAIN],
  ]);
}

/** Shows the first rows of a file that can be read in several ways, and asks which is meant. */
export const importQuestionDialog: DialogBehaviour<ImportQuestionDialog> = {
  takesText: false,
  place: "page",
  update(model, dialog, key) {
    const { answers } = dialog.question;
    const answer = answers[key === "enter" ? dialog.index : Number(key) - 1];
    if (!answer) {
      return show(model, {
        ...dialog,
        index: moved(dialog.index, stepOf(key, 9) ?? 0, answers.length),
      });
    }
    return {
      model: flash({ ...model, dialog: null }, "Importing"),
      effects: [{ kind: "import", path: dialog.path, choices: withAnswer(dialog.choices, answer) }],
    };
  },
  choose: (dialog, index) => ({ dialog: { ...dialog, index }, key: "enter" }),
  view({ size: { width } }, { question: { text, rows, answers }, index }, height) {
    const items = answers.map(({ label }, at) => clip(`${at + 1}  ${label}`, width - 4));
    const asking = wrap(text, width - 4).map((line): Line => [`   ${line}`]);
    const choices = listLines(items, index, Math.min(items.length, height - asking.length));
    const room = Math.max(0, height - asking.length - choices.length - 1);
    const preview = previewLines(rows, width).slice(0, room);
    return [
      rule(width, "Import"),
      ...fitLines(height, [...preview, ...room > 0 ? [[]] : [], ...asking, ...choices]),
    ];
  },
  hints: () => [["up down", "choose"], ["enter", "import"], ["esc", "import nothing"]],
};
