import type { Action, ProjectorState } from "../../fleet/mod.ts";
import { wrap } from "../../terminal/mod.ts";
import { counted, someOf } from "../../text/phrases.ts";
import { carryOut, order } from "./operations.ts";
import { confirm, flash, whom } from "../model/feedback.ts";
import { type Model, SORTS, type Update } from "../model/model.ts";
import {
  arrange,
  current,
  markedRows,
  targetNames,
  targetsOf,
  underCursor,
} from "../model/rows.ts";

// What the keys of the table do. `bindings.ts` says which key does which.

function withMarks(model: Model, names: readonly string[], on: boolean): Update {
  const marks = new Set(model.marks);
  for (const name of names) {
    if (on) marks.add(name);
    else marks.delete(name);
  }
  return { model: { ...model, marks } };
}

export function toggleMark(model: Model): Update {
  const names = underCursor(model).map(({ name }) => name);
  return withMarks(model, names, names.some((name) => !model.marks.has(name)));
}

export function markAll(model: Model): Update {
  const names = model.rows.map((row) => model.roster.list[row]!.name);
  return withMarks(model, names, markedRows(model).length < names.length);
}

export function backOut(model: Model): Update {
  if (model.filter !== "") {
    return {
      model: flash(arrange({ ...model, filter: "" }, current(model)?.name), "Filter cleared"),
    };
  }
  if (model.marks.size > 0) {
    return { model: flash({ ...model, marks: new Set() }, "Marks cleared") };
  }
  if (model.unread > 0) return { model: { ...model, unread: model.unread - 1 } };
  return { model: flash(model, "Nothing to back out of") };
}

export function nextSort(model: Model): Update {
  const sort = SORTS[(SORTS.indexOf(model.sort) + 1) % SORTS.length]!;
  return {
    model: flash(arrange({ ...model, sort }, current(model)?.name, true), `Sorted by ${sort}`),
  };
}

/** The handler that gives one fixed action to the targets. */
export function give(action: Action): (model: Model) => Update {
  return (model) => order(model, targetNames(model), action);
}

/** Whether `part` is on, or will be once the queue is through. A quick second press undoes the first. */
function willBeOn(
  state: ProjectorState,
  part: "video" | "audio" | "freeze",
  ordered: readonly { names: ReadonlySet<string>; action: Action }[],
): boolean {
  const queued = state.queue.filter(({ waitsFor }) => waitsFor !== "scene");
  const coming = [...queued, ...ordered.filter(({ names }) => names.has(state.name))];
  for (const { action } of coming.reverse()) {
    if (action.kind === "freeze" && part === "freeze") return action.on;
    if (action.kind === "mute" && part !== "freeze" && [part, "both"].includes(action.part)) {
      return action.on;
    }
  }
  return (part === "freeze" ? state.frozen : state.mute?.[part]) ?? false;
}

/** The handler that toggles a mute or the freeze. Over mixed states it turns all on. */
export function toggle(what: "video" | "audio" | "both" | "freeze"): (model: Model) => Update {
  const partsOf = ({ blanksPictureOnly }: ProjectorState): ("video" | "audio" | "freeze")[] => {
    if (what !== "both") return [what];
    return blanksPictureOnly ? ["video"] : ["video", "audio"];
  };
  return (model) => {
    const ordered = model.ordered.map(({ projectors, action }) => ({
      names: new Set(projectors),
      action,
    }));
    const isLit = ({ link, power }: ProjectorState): boolean =>
      link === "online" && power !== "standby" && power !== "cooling";
    const supportsIt = (state: ProjectorState): boolean =>
      what !== "freeze" || state.frozen !== null || willBeOn(state, what, ordered);
    // A projector that is off or cannot freeze never shows "on". If it counted, the toggle
    // would never turn the others off.
    const able = targetsOf(model).filter((state) => isLit(state) && supportsIt(state));
    const on = able.length === 0 ||
      able.some((state) => partsOf(state).some((part) => !willBeOn(state, part, ordered)));
    const action: Action = what === "freeze"
      ? { kind: "freeze", on }
      : { kind: "mute", part: what, on };
    return order(model, targetNames(model), action);
  };
}

export function refresh(model: Model): Update {
  const projectors = targetNames(model);
  return {
    model: flash(model, `${whom(projectors)}: refreshing`),
    effects: [{ kind: "read", projectors, depth: "refresh" }],
  };
}

export function cancelQueued(model: Model): Update {
  const ids = targetsOf(model).flatMap(({ queue }) => queue.map(({ id }) => id));
  if (ids.length === 0) {
    return { model: flash(model, `${whom(targetNames(model))}: nothing is queued`) };
  }
  return carryOut(model, {
    projectors: targetsOf(model).flatMap(({ name, queue }) => queue.length > 0 ? name : []),
    question: `Cancel ${counted(ids.length, "queued command")}?`,
    feedback: `Cancelling ${counted(ids.length, "command")}`,
    effects: [{ kind: "cancel", ids }],
  });
}

/** The commands that would end with this console. A hub's go on without it. */
export function commandsAtStake({ info, roster }: Model): number {
  return info.mode === "hub" ? 0 : roster.list.reduce((sum, { queue }) => sum + queue.length, 0);
}

export function quit(model: Model): Update {
  const count = commandsAtStake(model);
  if (count === 0) return { model, effects: [{ kind: "quit" }] };
  const names = model.roster.list.filter(({ queue }) => queue.length > 0).map(({ name }) => name);
  return confirm(model, {
    title: `Quit, and cancel ${counted(count, "queued command")}?`,
    lines: wrap(someOf(names, 24), model.size.width - 4),
    effects: [{ kind: "quit" }],
    feedback: "Quitting",
  });
}
