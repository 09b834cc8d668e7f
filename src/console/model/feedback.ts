import { counted } from "../../text/phrases.ts";
import type { ConfirmDialog, Dialog, Model, Notice, Update } from "./model.ts";

const MOST_MESSAGES = 200;

/** Shows a line until the next key. */
export function flash(model: Model, text: string, tone: Notice["tone"] = "plain"): Model {
  return { ...model, flash: { at: model.now, tick: model.ticks, text, tone } };
}

/** Shows a failure until it is read. */
export function showFailure(model: Model, text: string): Model {
  const notice: Notice = { at: model.now, text, tone: "bad" };
  const messages = [notice, ...model.messages.slice(0, MOST_MESSAGES - 1)];
  return { ...model, messages, unread: Math.min(messages.length, model.unread + 1) };
}

/** Takes failures that are over off the screen. They stay in the messages, after "Over:". */
export function withdrawFailures(model: Model, texts: readonly string[]): Model {
  if (texts.length === 0) return model;
  const isOver = ({ text }: Notice): boolean => texts.includes(text);
  const unread = model.messages.slice(0, model.unread).filter((notice) => !isOver(notice));
  const read = model.messages.filter((notice) => !unread.includes(notice))
    .map((notice) => isOver(notice) ? { ...notice, text: `Over: ${notice.text}` } : notice);
  return { ...model, messages: [...unread, ...read], unread: unread.length };
}

/** Opens a dialog in place of the one that is open; null closes it. */
export function show(model: Model, dialog: Dialog | null): Update {
  return { model: { ...model, dialog } };
}

/** Asks before doing something. */
export function confirm(model: Model, question: Omit<ConfirmDialog, "kind" | "read">): Update {
  return show(model, { kind: "confirm", read: model.reads, ...question });
}

/** One name, or how many there are. */
export function whom(names: readonly string[]): string {
  return names.length === 1 ? names[0]! : counted(names.length, "projector");
}
