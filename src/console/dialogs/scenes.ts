import { describeAction, planScene, submissionOf } from "../../fleet/mod.ts";
import { planPhases } from "../../fleet/scenes.ts";
import type { Scene } from "../../inventory/mod.ts";
import { clip } from "../../terminal/mod.ts";
import { counted, someOf } from "../../text/phrases.ts";
import { confirm, show } from "../model/feedback.ts";
import { moved, stepOf } from "../model/list_steps.ts";
import type { Model, ScenesDialog, Update } from "../model/model.ts";
import { listLines, rule } from "../views/parts.ts";
import type { DialogBehaviour } from "./dialog.ts";

const MOST_PREVIEW_LINES = 10;

export function openScenes(model: Model): Update {
  return show(model, { kind: "scenes", index: 0 });
}

function summary({ name, steps }: Scene): string {
  const parts = steps.map(({ targets, power, input, wait }) =>
    wait !== undefined ? `wait ${wait} s` : [...targets, power, input].filter(Boolean).join(" ")
  );
  return `${name}: ${parts.join("; ")}`;
}

/** Asks whether to run a scene, and shows who would get what. */
function preview(model: Model, scene: Scene): Update {
  const plan = planScene(scene, model.roster.list);
  const lines = planPhases(scene, model.roster.list).flatMap(({ waitSeconds, plan }, index) => {
    const alike = Map.groupBy(
      plan.keys(),
      (name) => plan.get(name)!.map(describeAction).join(", "),
    );
    const steps = [...alike].map(([actions, names]) => `${actions}: ${someOf(names, 4)}`);
    return index > 0 ? [`wait ${waitSeconds} s`, ...steps] : steps;
  });
  const shown = lines.slice(0, MOST_PREVIEW_LINES);
  if (lines.length > shown.length) shown.push(`and ${lines.length - shown.length} more`);
  return confirm(model, {
    title: `Run scene "${scene.name}" on ${counted(plan.size, "projector")}?`,
    lines: shown.map((line) => clip(line, model.size.width - 4)),
    effects: [{ kind: "submit", submission: submissionOf(plan, scene.name) }],
    feedback: `Scene "${scene.name}" started`,
  });
}

/** Lists the scenes. */
export const scenesDialog: DialogBehaviour<ScenesDialog> = {
  takesText: false,
  place: "panel",
  update(model, dialog, key) {
    const { scenes } = model.info;
    const scene = scenes[dialog.index];
    if (key === "enter" && scene) return preview(model, scene);
    if (key === "q" || key === "s") return show(model, null);
    return show(model, {
      ...dialog,
      index: moved(dialog.index, stepOf(key, 10) ?? 0, scenes.length),
    });
  },
  choose: (dialog, index) => ({ dialog: { ...dialog, index }, key: "enter" }),
  view: ({ size, info }, { index }, height) => [
    rule(size.width, "Scenes"),
    ...listLines(
      info.scenes.map((scene) => clip(summary(scene), size.width - 4)),
      index,
      height - 1,
    ),
  ],
  hints: () => [["up down", "choose"], ["enter", "preview"], ["esc", "back"]],
};
