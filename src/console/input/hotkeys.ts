import { planScene } from "../../fleet/mod.ts";
import { intendScene } from "../../fleet/targeting.ts";
import type { Hotkey } from "../../inventory/inventory.ts";
import { carryOut, describeTargets, operationOf } from "./operations.ts";
import { flash } from "../model/feedback.ts";
import type { Model, Update } from "../model/model.ts";
import { targetNames } from "../model/rows.ts";

/** What a hotkey does, in the inventory's words. */
export function describeHotkey({ scene, step }: Hotkey): string {
  if (!step) return `scene ${scene}`;
  const { power, input, mute, freeze, targets } = step;
  const either = (flag: boolean | undefined, word: string): string | undefined => {
    if (flag === undefined) return undefined;
    return flag ? word : `un${word}`;
  };
  const settings = [power, input, either(mute, "blank"), either(freeze, "freeze")].filter(Boolean);
  return [settings.join(", "), ...targets].join(" ");
}

export function labelOf(hotkey: Hotkey): string {
  return hotkey.label ?? hotkey.scene ?? describeHotkey(hotkey);
}

export function fireHotkey(model: Model, hotkey: Hotkey): Update {
  const { info, roster } = model;
  const { scene, step } = hotkey;
  const hasNamedTargets = !step || step.targets.length > 0;
  const steps = step
    ? [{ ...step, targets: hasNamedTargets ? step.targets : targetNames(model) }]
    : [];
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
    step && hasNamedTargets ? describeTargets(step.targets, projectors) : undefined,
  );
  const label = hotkey.label === null ? "" : `${hotkey.label}: `;
  return carryOut(model, { ...operation, hasNamedTargets, label, targets: step?.targets ?? [] });
}
