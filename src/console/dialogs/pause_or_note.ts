import type { PauseRequest } from "../../fleet/services.ts";
import { causeOf } from "../../platform/errors.ts";
import { BOLD, clip, widthOf } from "../../terminal/mod.ts";
import { timeLeft } from "../../text/phrases.ts";
import { parseLength, wordsOfLength } from "../../text/time/when.ts";
import { carryOut, type Operation, questionOf } from "../input/operations.ts";
import { flash, show, whom } from "../model/feedback.ts";
import type { Model, PauseOrNoteDialog, Update } from "../model/model.ts";
import { targetNames } from "../model/rows.ts";
import { editField, fieldOf, valueOf } from "../model/text_field.ts";
import { EXAMPLE, fieldSpans, type Hint } from "../views/parts.ts";
import type { DialogBehaviour } from "./dialog.ts";

const DONE = { hold: "held", silence: "silenced", release: "released" };
const USUAL = { hold: "2h", silence: "1d" };
const PROMPTS = { hold: ["Hold", " for"], silence: ["Silence", " for"], note: ["Note on", ""] };

export function pauseOperation(request: PauseRequest): Operation {
  const { kind, projectors } = request;
  const span = kind === "release" ? "" : ` for ${timeLeft(request.forMs)}`;
  return {
    projectors,
    question: questionOf(kind, whom(projectors) + span),
    feedback: `${whom(projectors)}: ${DONE[kind]}${span}`,
    effects: [{ kind: "pause", request }],
  };
}

export function noteOperation(projectors: string[], text: string): Operation {
  return {
    projectors,
    question: `Write that note on ${whom(projectors)}?`,
    feedback: `${whom(projectors)}: note "${text}"`,
    effects: [{ kind: "note", projectors, text }],
  };
}

/** The handler that asks for how long to hold or to silence the targets, or for a note on them. */
export function openPauseOrNote(purpose: PauseOrNoteDialog["purpose"]): (model: Model) => Update {
  return (model) =>
    show(model, { kind: "pause-or-note", purpose, targets: targetNames(model), field: fieldOf() });
}

export function release(model: Model): Update {
  return carryOut(model, pauseOperation({ kind: "release", projectors: targetNames(model) }));
}

/** Takes a span and after it a note, or a note alone. */
export const pauseOrNoteDialog: DialogBehaviour<PauseOrNoteDialog> = {
  takesText: true,
  place: "line",
  update(model, dialog, key, input) {
    if (key !== "enter") return show(model, { ...dialog, field: editField(dialog.field, input) });
    const { purpose: kind, targets: projectors } = dialog;
    const closed = { ...model, dialog: null };
    const text = valueOf(dialog.field).trim();
    if (kind === "note") {
      return text ? carryOut(closed, noteOperation(projectors, text)) : { model: closed };
    }
    const words = (text || USUAL[kind]).split(/\s+/);
    try {
      const spanWords = words.splice(0, wordsOfLength(words) || 1);
      const forMs = parseLength(spanWords.join(" "), model.now);
      return carryOut(
        closed,
        pauseOperation({ kind, projectors, forMs, note: words.join(" ") || null }),
      );
    } catch (error) {
      return { model: flash(model, causeOf(error), "bad") };
    }
  },
  view({ size }, { purpose, targets, field }) {
    const [before, after] = PROMPTS[purpose];
    const prompt = ` ${before} ${clip(whom(targets), 20)}${after}: `;
    return [[[prompt, BOLD], ...fieldSpans(field, size.width - widthOf(prompt) - 1)]];
  },
  hints: ({ purpose }): Hint[] =>
    purpose === "note"
      ? [["enter", "write it in the maintenance log"], ["esc", "back"]]
      : [["enter", `${USUAL[purpose]}, or the time you type`], [EXAMPLE, "90m gala dinner"], [
        "esc",
        "back",
      ]],
};
