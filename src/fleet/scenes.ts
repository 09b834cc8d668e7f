import { type Named, type Scene, type SceneStep, Targets } from "../inventory/mod.ts";
import type { Action, Submission } from "../projector/commands/command.ts";
import type { LinkState } from "../projector/state.ts";

type Wish = Omit<SceneStep, "targets">;

function actionsFor({ power, input, mute, freeze }: Wish): Action[] {
  if (power === "off") return [{ kind: "power", on: false, settle: true }];
  const actions: Action[] = [];
  if (power === "on") actions.push({ kind: "power", on: true, settle: true });
  if (input !== undefined) actions.push({ kind: "input", input });
  if (mute !== undefined) actions.push({ kind: "mute", part: "both", on: mute });
  // Last, because a change of input ends a freeze.
  if (freeze !== undefined) actions.push({ kind: "freeze", on: freeze, ifAble: !freeze });
  return actions;
}

/** What a scene asks of each projector, in order. Where steps overlap, the later one wins. */
export function planScene(
  scene: Scene,
  projectors: readonly (Named & { link?: LinkState })[],
): Map<string, Action[]> {
  const targets = new Targets(projectors);
  const wishes = new Map<string, Wish>();
  for (const step of scene.steps) {
    for (const { name, link } of targets.select(step.targets)) {
      if (link === "disabled") continue;
      const old = wishes.get(name);
      wishes.set(name, {
        power: step.power ?? old?.power,
        input: step.input ?? old?.input,
        mute: step.mute ?? old?.mute,
        freeze: step.freeze ?? old?.freeze,
      });
    }
  }
  return new Map([...wishes].map(([name, wish]) => [name, actionsFor(wish)]));
}

const KIND_ORDER: readonly Action["kind"][] = ["power", "input", "mute", "freeze"];

/** The submission that carries out a plan, with one order for all who get the same action. */
export function submissionOf(plan: ReadonlyMap<string, Action[]>, scene?: string): Submission {
  const wishes = [...plan].flatMap(([name, actions]) =>
    actions.map((action) => ({ name, action }))
  );
  const orders = [...Map.groupBy(wishes, ({ action }) => JSON.stringify(action)).values()]
    .map((same) => ({ projectors: same.map(({ name }) => name), action: same[0]!.action }))
    .sort((a, b) => KIND_ORDER.indexOf(a.action.kind) - KIND_ORDER.indexOf(b.action.kind));
  return { orders, scene };
}
