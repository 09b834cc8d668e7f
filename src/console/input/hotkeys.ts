import { planScene } from "../../fleet/mod.ts";
import { intendScene } from "../../fleet/targeting.ts";
import type { Hotkey } from "../../inventory/inventory.ts";
import { aimedAt, carryOut, operationOf } from "./operations.ts";
import { flash } from "../model/feedback.ts";
import type { Model, Update } from "../model/model.ts";
import { targetNames } from "../model/rows.ts";

/** What a hotkey does, in the inventory's words. */
export function describeHotkey({ scene, step }: Hotkey): string {
  if (!step) return `scene ${scene}`;
  const { power, input, mute, freeze, targets } = step;
  const either = (flag: boolean | undefined, word: string): string | undefined =>
    flag === undefined ? undefined : flag ? word : `un${word}`;
  const wishes = [power, input, either(mute, "blank"), either(freeze, "freeze")].filter(Boolean);
  return [wishes.join(", "), ...targets].join(" ");
}

export function labelOf(hotkey: Hotkey): string {
  return hotkey.label ?? hotkey.scene ?? describeHotkey(hotkey);
}

export function fire(model: Model, hotkey: Hotkey): Update {
  const { info, roster } = model;
  const { scene, step } = hotkey;
  const isAimed = !step || step.targets.length > 0;
  const steps = step ? [{ ...step, targets: isAimed ? step.targets : targetNames(model) }] : [];
  const intent = scene === undefined
    ? { plan: planScene({ name: "", steps }, roster.list) }
    : intendScene({ info, projectors: [...roster.list] }, scene);
  const projectors = [...intent.plan.keys()];
  if (projectors.length === 0) {
    return {
      model: flash(model, `${labelOf(hotkey)}: disabled projectors take no commands`, "bad"),
    };
  }
  const operation = operationOf(
    intent,
    step && isAimed ? aimedAt(step.targets, projectors) : undefined,
  );
  const label = hotkey.label === null ? "" : `${hotkey.label}: `;
  return carryOut(model, { ...operation, isAimed, label, targets: step?.targets ?? [] });
}
