import { type Action, describeAction, type Order, submissionOf } from "../../fleet/mod.ts";
import type { Intent } from "../../fleet/targeting.ts";
import { settingsSetBy } from "../../projector/commands/goals.ts";
import { wrap } from "../../terminal/mod.ts";
import { foldName } from "../../text/names.ts";
import { someOf } from "../../text/phrases.ts";
import { confirm, flash, whom } from "../model/feedback.ts";
import type { Effect, Model, Update } from "../model/model.ts";
import { outlineOf } from "../model/outline.ts";

// Every way of changing projectors ends here, so that all of them ask first by the same rule.

/** Something that an operator wants done to projectors. */
export interface Operation {
  projectors: string[];
  /** Such as "Power off Hall A?". */
  question: string;
  feedback: string;
  /** What the command line shows before Enter, if that differs from the feedback. */
  preview?: string;
  effects: Effect[];
  switchesOff?: boolean;
  /** Its projectors were named, and do not come from the cursor or the marks. */
  hasNamedTargets?: boolean;
  /** The targets that named them, which their outcomes name too. */
  targets?: readonly string[];
  /** What stands in front of its feedback and its outcomes. */
  label?: string;
  /** What a toggle must count on until the fleet's queues show it. */
  orders?: Order[];
}

/** Whether a folded group hides any of these projectors. */
function isOutOfSight(model: Model, projectors: readonly string[]): boolean {
  if (model.view !== "groups") return false;
  const seen = new Set(
    outlineOf(model).branches.flatMap(({ isFolded, members }) => isFolded ? [] : members)
      .map((row) => model.rows[row]),
  );
  return projectors.some((name) => !seen.has(model.roster.places.get(name)));
}

/** Does an operation at once, unless it switches something off or reaches what cannot be seen. */
export function carryOut(before: Model, operation: Operation): Update {
  const { projectors, question, effects, label = "", targets = [], orders = [] } = operation;
  const lastTargeted = targets.length > 0
    ? { label, targets, projectors: new Set(projectors), orders }
    : null;
  const model = { ...before, lastTargeted };
  const feedback = label + operation.feedback;
  const reachesHiddenRows = !operation.hasNamedTargets && isOutOfSight(model, projectors);
  if (operation.switchesOff || reachesHiddenRows) {
    const lines = wrap(someOf(projectors, 24), model.size.width - 4);
    return confirm(model, { title: question, lines, effects, feedback });
  }
  return { model: flash({ ...model, ordered: [...model.ordered, ...orders] }, feedback), effects };
}

/** A question such as "Power off Hall A?". With `needsFor`, such as "Input HDMI for Hall A?". */
export function questionOf(words: string, who: string, needsFor = false): string {
  return `${words[0]!.toUpperCase()}${words.slice(1)}${needsFor ? " for" : ""} ${who}?`;
}

/** Whether the question about these actions has "for" before its projectors. */
function needsFor(actions: readonly Action[]): boolean {
  if (actions.length > 1) return true;
  return actions.some(({ kind }) => ["input", "volume", "raw"].includes(kind));
}

function switchesOff(action: Action): boolean {
  return settingsSetBy(action).power === false;
}

/** The operation that gives each projector its part of a plan. `who` stands for their names. */
export function operationOf({ plan, scene }: Intent, who = whom([...plan.keys()])): Operation {
  const submission = submissionOf(plan, scene);
  const actions = submission.orders.map(({ action }) => action);
  const words = actions.map(describeAction).join(", ");
  const off = [...plan.keys()].filter((name) => plan.get(name)!.some(switchesOff));
  const common = {
    effects: [{ kind: "submit", submission } as const],
    switchesOff: off.length > 0,
  };
  if (scene === undefined) {
    return {
      ...common,
      projectors: [...plan.keys()],
      question: questionOf(words, who, needsFor(actions)),
      feedback: `${who}: ${words} queued`,
      preview: `${who}: ${words}`,
      orders: submission.orders,
    };
  }
  return {
    ...common,
    projectors: off,
    question: `Run scene "${scene}", and power off ${whom(off)}?`,
    feedback: `Scene "${scene}" started on ${who}`,
    preview: `Scene "${scene}" on ${who}`,
    hasNamedTargets: true,
  };
}

/** Closes any dialog, and gives an action to projectors. */
export function order(model: Model, projectors: string[], action: Action): Update {
  const plan = new Map(projectors.map((name) => [name, [action]]));
  return carryOut({ ...model, dialog: null }, operationOf({ plan }));
}

/** Targets as they were written, and whom they stand for where that is not plain. */
export function describeTargets(targets: readonly string[], projectors: readonly string[]): string {
  const isPlain = projectors.length === 1 &&
    targets.some((one) => foldName(one) === foldName(projectors[0]!));
  return isPlain ? projectors[0]! : `${someOf(targets, 3)} (${whom(projectors)})`;
}
