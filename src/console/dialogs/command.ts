import { InputError } from "../../platform/errors.ts";
import { BOLD, clip, GREEN, PLAIN, type Span, widthOf, YELLOW } from "../../terminal/mod.ts";
import { someOf } from "../../text/phrases.ts";
import { readLine, Vocabulary, WORDS } from "../input/command_line.ts";
import { complete, sharedStart } from "../input/completion.ts";
import { carryOut, type Operation } from "../input/operations.ts";
import { flash, show, whom } from "../model/feedback.ts";
import { moved } from "../model/list_steps.ts";
import type { CommandDialog, Model, Update } from "../model/model.ts";
import { targetNames } from "../model/rows.ts";
import { editField, fieldOf, type TextField, valueOf } from "../model/text_field.ts";
import { EXAMPLE, fieldSpans } from "../views/parts.ts";
import type { DialogBehaviour } from "./dialog.ts";

const MOST_LINES = 50;
const vocabularies = new WeakMap<
  CommandDialog["targets"],
  { of: Model["roster"]["places"]; words: Vocabulary }
>();

function vocabularyOf(model: Model, { targets }: CommandDialog): Vocabulary {
  const known = vocabularies.get(targets);
  if (known?.of === model.roster.places) return known.words;
  const words = new Vocabulary(model, targets);
  vocabularies.set(targets, { of: model.roster.places, words });
  return words;
}

function operationIn(model: Model, dialog: CommandDialog): Operation | InputError {
  try {
    return readLine(valueOf(dialog.field).trim(), model, vocabularyOf(model, dialog));
  } catch (error) {
    if (error instanceof InputError) return error;
    throw error;
  }
}

/** Who would get what if Enter were pressed now; else how the line could go on, or what is wrong. */
function previewOf(model: Model, dialog: CommandDialog): Span {
  if (valueOf(dialog.field).trim() === "") return [WORDS.join("  "), PLAIN];
  const operation = operationIn(model, dialog);
  if (operation instanceof InputError) {
    const { choices } = complete(dialog.field.before, model, vocabularyOf(model, dialog));
    return choices.length > 0
      ? [`Tab: ${someOf(choices, 12)}`, PLAIN]
      : [operation.message, YELLOW];
  }
  const { projectors } = operation;
  const what = operation.preview ?? operation.feedback;
  return [projectors.length > 1 ? `${what}: ${someOf(projectors, 12)}` : what, GREEN];
}

function withField(model: Model, dialog: CommandDialog, field: TextField): Update {
  const next = { ...dialog, field, cycle: null };
  return show(model, { ...next, preview: previewOf(model, next) });
}

export function openCommandLine(model: Model): Update {
  const field = fieldOf();
  const targets = targetNames(model);
  return withField(model, {
    kind: "command",
    targets,
    field,
    recalled: 0,
    preview: "",
    cycle: null,
  }, field);
}

/** Tab goes as far as all choices agree, and from there through them one by one. */
function completeLine(model: Model, dialog: CommandDialog, step: number): Update {
  const { before, after } = dialog.field;
  const { stem, choices } = dialog.cycle ?? complete(before, model, vocabularyOf(model, dialog));
  const shared = stem + sharedStart(choices) + (choices.length === 1 ? " " : "");
  if (choices.length === 0) return { model: flash(model, "Nothing completes that", "bad") };
  if (!dialog.cycle && (choices.length === 1 || shared.length > before.length)) {
    return withField(model, dialog, { before: shared, after });
  }
  // The first Tab goes to the first choice, and the first Shift-Tab to the last.
  const firstIndex = step > 0 ? 0 : choices.length - 1;
  const index = dialog.cycle
    ? (dialog.cycle.index + step + choices.length) % choices.length
    : firstIndex;
  const next = {
    ...dialog,
    field: { before: stem + choices[index], after },
    cycle: { stem, choices, index },
  };
  // Once the line can be sent, whom it reaches matters more than what else it might have been.
  const canBeSent = stem !== "" && !(operationIn(model, next) instanceof InputError);
  const rotated = [...choices.slice(index), ...choices.slice(0, index)];
  const preview = canBeSent ? previewOf(model, next) : `Tab: ${someOf(rotated, 12)}`;
  return show(model, { ...next, preview });
}

/** Takes a verb of the command line, or a raw PJLink line. */
export const commandDialog: DialogBehaviour<CommandDialog> = {
  takesText: true,
  place: "line",
  update(model, dialog, key, input) {
    if (key === "tab" || key === "backtab") {
      return completeLine(model, dialog, key === "tab" ? 1 : -1);
    }
    if (key === "up" || key === "down") {
      const recalled = moved(dialog.recalled, key === "up" ? 1 : -1, model.typedLines.length + 1);
      return withField(model, { ...dialog, recalled }, fieldOf(model.typedLines[recalled - 1]));
    }
    if (key !== "enter") return withField(model, dialog, editField(dialog.field, input));
    const line = valueOf(dialog.field).trim();
    if (line === "") return show(model, null);
    const operation = operationIn(model, dialog);
    if (operation instanceof InputError) return { model: flash(model, operation.message, "bad") };
    const typedLines = [line, ...model.typedLines.filter((old) => old !== line)].slice(
      0,
      MOST_LINES,
    );
    return carryOut({ ...model, typedLines, dialog: null }, operation);
  },
  view({ size }, { targets, field }) {
    const prompt = ` ${targets.length > 0 ? `${clip(whom(targets), 20)} ` : ""}:`;
    return [[[prompt, BOLD], ...fieldSpans(field, size.width - widthOf(prompt) - 1)]];
  },
  hints: () => [
    ["enter", "send"],
    ["tab", "complete"],
    ["up down", "earlier lines"],
    [EXAMPLE, "%1NAME ?"],
    ["esc", "back"],
  ],
};
