import { knownInputs, type ProjectorState, resolveInput } from "../../fleet/mod.ts";
import { genericInputName } from "../../pjlink/mod.ts";
import { fit, widthOf } from "../../terminal/mod.ts";
import { foldLabel } from "../../text/names.ts";
import { order } from "../input/operations.ts";
import { flash, show, whom } from "../model/feedback.ts";
import { moved, stepOf } from "../model/list_steps.ts";
import type { InputOption, Model, PickerDialog, Update } from "../model/model.ts";
import { targetsOf } from "../model/rows.ts";
import { editField, fieldOf, valueOf } from "../model/text_field.ts";
import { fieldSpans, listLines, rule } from "../views/parts.ts";
import type { DialogBehaviour } from "./dialog.ts";

/** Offered where a projector does not list its inputs, as many don't in standby. */
const USUAL_CODES = ["31", "32", "11"];

function optionsFor(targets: readonly ProjectorState[]): InputOption[] {
  const inputs = targets.flatMap(knownInputs);
  const [only] = targets;
  if (only?.inputs && targets.length === 1) {
    return inputs.map(({ name, code }) => ({
      name,
      code,
      note: code + (only.input?.code === code ? "  in use" : ""),
      // Two inputs may have the same name, and then only the code tells them apart.
      input: resolveInput(only, name) === code ? name : code,
    }));
  }
  const options = [...Map.groupBy(inputs, ({ name }) => foldLabel(name)).values()].map((same) => {
    const { name, code } = same[0]!;
    return {
      name,
      code: targets.length > 1 ? undefined : code,
      note: targets.length > 1 ? `on ${same.length} of ${targets.length}` : code,
      input: name,
    };
  });
  if (targets.some((target) => target.inputs !== null)) return options;
  const guesses = USUAL_CODES.filter((code) => !inputs.some((input) => input.code === code))
    .map((code) => ({
      name: genericInputName(code),
      code,
      note: `${code}  not listed yet`,
      input: code,
    }));
  return [...options, ...guesses];
}

/** Opens the picker. Its list is fixed from now on, so that nothing moves under the cursor. */
export function openPicker(model: Model): Update {
  const targets = targetsOf(model);
  const options = optionsFor(targets);
  const index = Math.max(0, options.findIndex(({ name }) => name === targets[0]?.input?.name));
  const names = targets.map(({ name }) => name);
  return show(model, { kind: "picker", targets: names, options, field: fieldOf(), index });
}

function matching({ options, field }: PickerDialog): InputOption[] {
  const typed = foldLabel(valueOf(field));
  const isExact = ({ name, code }: InputOption): boolean =>
    foldLabel(name) === typed || (code !== undefined && foldLabel(code) === typed);
  const partial = options.filter((option) =>
    !isExact(option) && foldLabel(option.name).includes(typed)
  );
  return [...options.filter(isExact), ...partial];
}

/** Chooses an input from a list, or by typing its name or code. */
export const pickerDialog: DialogBehaviour<PickerDialog> = {
  takesText: true,
  place: "panel",
  update(model, dialog, key, input) {
    const options = matching(dialog);
    const typed = valueOf(dialog.field).trim();
    if (key === "enter") {
      const chosen = options[dialog.index]?.input ?? typed;
      if (chosen === "") return { model: flash(model, "Type an input's name or code") };
      return order(model, dialog.targets, { kind: "input", input: chosen });
    }
    const isMove = ["up", "down", "pageup", "pagedown"].includes(key) ||
      (typed === "" && /^[jk]$/.test(key));
    if (isMove) {
      return show(model, {
        ...dialog,
        index: moved(dialog.index, stepOf(key, 10)!, options.length),
      });
    }
    return show(model, { ...dialog, field: editField(dialog.field, input), index: 0 });
  },
  choose: (dialog, index) => ({ dialog: { ...dialog, index }, key: "enter" }),
  view({ size }, dialog, height) {
    const options = matching(dialog);
    const width = Math.min(40, Math.max(12, ...dialog.options.map(({ name }) => widthOf(name))));
    const items = options.map(({ name, note }) => `${fit(name, width)}  ${note}`);
    return [
      rule(size.width, `Input for ${whom(dialog.targets)}`),
      ["   Name or code: ", ...fieldSpans(dialog.field, size.width - 18)],
      ...items.length > 0
        ? listLines(items, dialog.index, height - 2)
        : [["   Not in the list. Enter sends it as typed."]],
    ];
  },
  hints: () => [["up down", "choose"], ["enter", "switch"], ["esc", "back"]],
};
