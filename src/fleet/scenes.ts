import { type Named, type Scene, type SceneStep, Targets } from "../inventory/mod.ts";
import { type Action, ACTIONS } from "../projector/commands/actions.ts";
import type { Submission } from "../projector/commands/command.ts";
import type { LinkState } from "../projector/state.ts";

/** What each projector is to do, in order, by its name. */
export type Plan = Map<string, Action[]>;

/** The part of a scene between two waits. It begins `waitSeconds` after the last one has ended. */
export interface Phase {
  waitSeconds: number;
  plan: Plan;
}

type Member = Named & { link?: LinkState };
type StepSettings = Omit<SceneStep, "targets">;

function actionsFor({ power, input, mute, freeze }: StepSettings): Action[] {
  if (power === "off") return [{ kind: "power", on: false, settle: true }];
  const actions: Action[] = [];
  if (power === "on") actions.push({ kind: "power", on: true, settle: true });
  if (input !== undefined) actions.push({ kind: "input", input });
  if (mute !== undefined) actions.push({ kind: "mute", part: "both", on: mute });
  // Last, because a change of input ends a freeze.
  if (freeze !== undefined) actions.push({ kind: "freeze", on: freeze, ifAble: !freeze });
  return actions;
}

function planSteps(steps: readonly SceneStep[], targets: Targets<Member>): Plan {
  const settings = new Map<string, StepSettings>();
  for (const step of steps) {
    for (const { name, link } of targets.select(step.targets)) {
      if (link === "disabled") continue;
      const old = settings.get(name);
      settings.set(name, {
        power: step.power ?? old?.power,
        input: step.input ?? old?.input,
        mute: step.mute ?? old?.mute,
        freeze: step.freeze ?? old?.freeze,
      });
    }
  }
  return new Map([...settings].map(([name, wanted]) => [name, actionsFor(wanted)]));
}

/** What each phase of a scene asks. Where steps of one phase overlap, the later one wins. */
export function planPhases(
  scene: Scene,
  projectors: readonly Member[],
  targets: Targets<Member> = new Targets(projectors),
): Phase[] {
  const phases: { waitSeconds: number; steps: SceneStep[] }[] = [{ waitSeconds: 0, steps: [] }];
  for (const step of scene.steps) {
    if (step.wait === undefined) phases.at(-1)!.steps.push(step);
    else phases.push({ waitSeconds: step.wait, steps: [] });
  }
  return phases.map(({ waitSeconds, steps }) => ({ waitSeconds, plan: planSteps(steps, targets) }));
}

/** What a scene asks of each projector, in order, through all its phases. */
export function planScene(scene: Scene, projectors: readonly Member[]): Plan {
  const whole: Plan = new Map();
  for (const { plan } of planPhases(scene, projectors)) {
    for (const [name, actions] of plan) whole.set(name, [...whole.get(name) ?? [], ...actions]);
  }
  return whole;
}

/** Those of some actions that say how a projector is left when all have been done. */
export function lastingActions(actions: readonly Action[]): Action[] {
  // Switching off undoes all that went before, and of each kind the last action counts.
  const lastOff = actions.findLastIndex((action) => action.kind === "power" && !action.on);
  const lasting = actions.slice(Math.max(0, lastOff));
  return [...new Map(lasting.map((action) => [action.kind, action])).values()];
}

const KIND_ORDER = Object.keys(ACTIONS);

/** The submission that carries out a plan, with one order for all who get the same action. */
export function submissionOf(plan: ReadonlyMap<string, Action[]>, scene?: string): Submission {
  const planned = [...plan].flatMap(([name, actions]) =>
    actions.map((action) => ({ name, action }))
  );
  const orders = [...Map.groupBy(planned, ({ action }) => JSON.stringify(action)).values()]
    .map((same) => ({ projectors: same.map(({ name }) => name), action: same[0]!.action }))
    .sort((a, b) => KIND_ORDER.indexOf(a.action.kind) - KIND_ORDER.indexOf(b.action.kind));
  return { orders, scene };
}
