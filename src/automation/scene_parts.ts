import { type Action, type Submission, submissionOf } from "../fleet/mod.ts";
import type { Plan } from "../fleet/scenes.ts";
import type { ScenePlan } from "./timetable.ts";

/** A scene's actions for one phase, with the input that the projector is to have in the end. */
function withInputOf(goals: readonly Action[], actions: Action[], isLastInput: boolean): Action[] {
  const input = goals.find(({ kind }) => kind === "input");
  if (!input || !isLastInput) return actions;
  return [...actions.filter(({ kind }) => kind !== "input"), input];
}

/** The submission that gives some projectors their part of a scene, with all its waits. */
export function wholeScene({ name, phases }: ScenePlan, goals: Plan): Submission {
  const plans = phases.map((): Plan => new Map());
  for (const [projector, own] of goals) {
    const parts = phases.map(({ plan }) => plan.get(projector) ?? []);
    const lastWith = (kind: Action["kind"]): number =>
      parts.findLastIndex((actions) => actions.some((action) => action.kind === kind));
    const inputPhase = Math.max(lastWith("input"), lastWith("power"));
    for (const [index, actions] of parts.entries()) {
      plans[index]!.set(projector, withInputOf(own, actions, index === inputPhase));
    }
  }
  const own = phases.map(({ waitSeconds }, index) => (
    { waitMs: waitSeconds * 1000, orders: submissionOf(plans[index]!).orders }
  ));
  return { orders: own.flatMap(({ orders }) => orders), phases: own, scene: name ?? undefined };
}

/** The submission that gives these actions and no others, at once. */
export function partOfScene(scene: string | null, plan: Plan): Submission {
  const { orders } = submissionOf(plan);
  return { orders, phases: [{ waitMs: 0, orders }], scene: scene ?? undefined };
}

/** How long the waits of a scene take, up to its last action for a projector. */
export function waitsBefore({ phases }: ScenePlan, name: string): number {
  const last = phases.findLastIndex(({ plan }) => plan.has(name));
  return phases.slice(0, last + 1).reduce((ms, { waitSeconds }) => ms + waitSeconds * 1000, 0);
}
