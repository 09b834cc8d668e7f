import type { Input } from "../../terminal/mod.ts";
import { activeBindings, whyDisabled } from "./bindings.ts";
import { kindOf } from "../dialogs/mod.ts";
import { flash, show } from "../model/feedback.ts";
import { isTooSmall } from "../model/layout.ts";
import type { Dialog, Effect, Model, Update } from "../model/model.ts";
import { takePointer } from "./mouse.ts";

const PASTE_IGNORED = "Pasted text is ignored here";

/** Closes a dialog as Esc does. */
export function dismiss(model: Model, dialog: Dialog): Update {
  return kindOf(dialog).escape?.(model, dialog) ?? show(model, null);
}

function runBinding(model: Model, key: string): Update {
  const binding = activeBindings(model).find(({ keys }) => keys.includes(key));
  if (!binding) {
    const way = model.log.focused ? "Tab goes back to the table" : "? lists the keys";
    return { model: flash(model, `${key === " " ? "Space" : key} does nothing here; ${way}`) };
  }
  const reason = whyDisabled(binding, model);
  return reason ? { model: flash(model, reason, "bad") } : binding.run(model, key);
}

/** Whether a key is a hotkey that fires although a dialog is open, since a show cannot wait. */
function firesOverDialog({ info, dialog }: Model, key: string): boolean {
  if (!info.hotkeys?.some((hotkey) => hotkey.key.toLowerCase() === key)) return false;
  const isFunctionKey = key.length > 1;
  // In other dialogs a character is typed text, or an answer.
  return isFunctionKey || dialog?.kind === "page" || dialog?.kind === "timeline";
}

function press(model: Model, key: string): Update {
  return take(model, { kind: "key", key });
}

function take(model: Model, input: Input): Update {
  const { dialog } = model;
  const key = input.kind === "key" ? input.key : "";
  if (isTooSmall(model.size)) {
    if (key !== "q" && key !== "ctrl-c") return { model };
    // The question whether to quit cannot be shown, so a second press answers it.
    const isAsked = dialog?.kind === "confirm" && dialog.effects[0]?.kind === "quit";
    return isAsked ? { model, effects: dialog.effects } : runBinding(model, key);
  }
  const takesText = dialog !== null && kindOf(dialog).takesText;
  if (input.kind === "paste" && !takesText) {
    return { model: flash(model, PASTE_IGNORED) };
  }
  if (firesOverDialog(model, key)) {
    return runBinding(dialog?.kind === "confirm" ? { ...model, dialog: null } : model, key);
  }
  const isGlobal = key === "ctrl-l" || key === "ctrl-z" ||
    (key === "ctrl-c" && dialog?.kind !== "confirm");
  if (!dialog || isGlobal) return runBinding(model, key);
  return key === "escape"
    ? dismiss(model, dialog)
    : kindOf(dialog).update(model, dialog, key, input);
}

/**
 * Whether one read is pasted text, from a terminal that does not bracket its pastes. A slow link
 * also bunches keys up, but those are few, or repeat, or begin by opening a text field.
 */
function looksPasted({ dialog, info }: Model, inputs: readonly Input[]): boolean {
  const typed = inputs.flatMap((input) =>
    input.kind === "key" && input.key.length === 1 ? input.key : []
  );
  const opensTextField = typed[0] === "/" || typed[0] === ":";
  const goesToTextField = dialog ? kindOf(dialog).takesText : opensTextField;
  if (goesToTextField) return false;
  // An address has few different characters, and each of its digits may be a hotkey.
  if (info.hotkeys?.length && /\d[.:-]\d|\d{5}/.test(typed.join(""))) return true;
  return typed.length >= 10 && new Set(typed).size >= 7;
}

/** Takes the keys of one read. */
export function takeInputs(before: Model, inputs: readonly Input[]): Update {
  let model: Model = { ...before, reads: before.reads + 1, keyAt: before.ticks, flash: null };
  if (model.isFleetReplaced) {
    // These keys were meant for the fleet that is gone.
    const text =
      `That key did nothing, since this is another fleet: ${model.info.title}. Keys now act on it.`;
    return { model: flash({ ...model, isFleetReplaced: false }, text, "bad") };
  }
  if (looksPasted(model, inputs)) return { model: flash(model, PASTE_IGNORED) };
  const effects: Effect[] = [];
  for (const input of inputs) {
    // The first click of a read was aimed at the screen as it was before the read.
    const shown = input === inputs[0] ? before : model;
    const next = input.kind === "key" && input.at
      ? takePointer(model, shown, input.key, input.at, press)
      : take(model, input);
    model = next.model;
    effects.push(...next.effects ?? []);
  }
  return { model, effects };
}
