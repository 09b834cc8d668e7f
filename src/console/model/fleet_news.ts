import * as fleet from "../../fleet/mod.ts";
import type { Command, FleetChange, FleetInfo, ProjectorState } from "../../fleet/mod.ts";
import { PARTS } from "../../pjlink/mod.ts";
import { someOf } from "../../text/phrases.ts";
import { describeTargets } from "../input/operations.ts";
import { flash, showFailure, whom, withdrawFailures } from "./feedback.ts";
import { addTraffic } from "./log_pane.ts";
import type { Model, Update } from "./model.ts";
import { withTrips } from "../input/open_pages.ts";
import { arrange, current } from "./rows.ts";
import { allFlags, patchFlags } from "./row_flags.ts";
import { giverOf } from "../views/words.ts";

/** Faults that come within this time share one ring of the bell. */
const BELL_GAP_MS = 2000;
const HUB_LOST = "Lost the hub. Its queued commands have no known outcome. Reattaching.";

function withRoster(model: Model, change: FleetChange): Model {
  const roster = fleet.applyChange(model.roster, change);
  if (change.projectors) {
    const marks = new Set([...model.marks].filter((name) => roster.places.has(name)));
    return arrange(
      { ...model, roster, flags: allFlags(roster), marks },
      current(model)?.name,
      true,
    );
  }
  const next = {
    ...model,
    roster,
    flags: patchFlags(model.flags, roster, change.patches ?? []),
  };
  const mayReorder = next.flags !== model.flags &&
    (model.filter !== "" || model.sort !== "inventory");
  return mayReorder ? arrange(next, current(model)?.name, true) : next;
}

/** The model with new facts about the fleet as a whole, and a message for each new trouble. */
export function withInfo(before: Model, info: FleetInfo): Model {
  const ended = before.info.warnings.filter((warning) => !info.warnings.includes(warning));
  let model = withdrawFailures({ ...before, info }, ended);
  for (const warning of info.warnings) {
    if (!before.info.warnings.includes(warning)) model = showFailure(model, warning);
  }
  if (info.connected === before.info.connected) return model;
  if (!info.connected) return showFailure(model, HUB_LOST);
  model = withdrawFailures(model, [HUB_LOST]);
  if (info.inventoryPath === before.info.inventoryPath) {
    return flash(model, "The hub is back", "good");
  }
  const replaced: Model = {
    ...model,
    isFleetReplaced: true,
    marks: new Set(),
    dialog: null,
    whyNoEdits: "This console was opened on another inventory. Start it again to edit this one.",
  };
  return showFailure(
    replaced,
    `Another hub has this socket now, with the projectors of ${info.inventoryPath}`,
  );
}

/** The model without the orders that the fleet has now queued. It takes them in order. */
function withoutQueuedOrders(model: Model, commands: readonly Command[]): Model {
  const isQueued = ({ projectors, action }: fleet.Order): boolean =>
    commands.some((command) =>
      command.state === "queued" && command.projector === projectors[0] &&
      fleet.describeAction(command.action) === fleet.describeAction(action)
    );
  const seen = new Set<string>();
  for (const order of model.ordered) {
    if (!isQueued(order)) break;
    // A queued command accounts for one order only, even if several orders are alike.
    const key = `${order.projectors[0]} ${fleet.describeAction(order.action)}`;
    if (seen.has(key)) break;
    seen.add(key);
  }
  return { ...model, ordered: model.ordered.slice(seen.size) };
}

/** "warming" or "cooling", if a confirmed power command has left a projector in that state. */
function stillUnderWay({ roster }: Model, commands: readonly Command[]): string | undefined {
  const { action, state } = commands[0]!;
  if (action.kind !== "power" || state !== "confirmed") return undefined;
  return commands.map(({ projector }) => fleet.findIn(roster, projector)?.power)
    .find((power) => power === "warming" || power === "cooling");
}

/** Names a command's projectors: by the targets that the operator gave for it, if there were any. */
function whomOf({ lastTargeted }: Model, { action }: Command, names: readonly string[]): string {
  if (!lastTargeted) return whom(names);
  const { label, targets, projectors, orders } = lastTargeted;
  const words = fleet.describeAction(action);
  const isSameAction = orders.some((order) => fleet.describeAction(order.action) === words);
  const areSameProjectors = names.every((name) => projectors.has(name));
  return isSameAction && areSameProjectors ? label + describeTargets(targets, names) : whom(names);
}

function withOutcomes(before: Model, commands: readonly Command[]): Model {
  let model = before;
  const alike = Map.groupBy(commands, ({ action, state, detail, by }) => {
    return JSON.stringify([action, state, detail, by]);
  });
  for (const same of alike.values()) {
    const command = same[0]!;
    const names = same.map(({ projector }) => projector);
    const giver = giverOf(command, model);
    if (fleet.wentWrong(command)) {
      const who = names.length === 1 ? undefined : someOf(names, 3);
      model = showFailure(model, fleet.describeTrouble(command, who) + giver);
    } else if (command.action.kind === "raw" && command.state === "confirmed") {
      model = flash(model, `${whom(names)}: ${command.detail}${giver}`, "good");
    } else {
      // A confirmed command may come with a detail that the operator should see.
      const remark = command.state === "confirmed" && command.detail ? ` (${command.detail})` : "";
      const phase = stillUnderWay(model, same);
      const end = phase ? `has begun: ${phase}` : command.state;
      const what = `${fleet.describeAction(command.action)} ${end}${remark}`;
      const text = `${whomOf(model, command, names)}: ${what}${giver}`;
      model = flash(model, text, command.state === "confirmed" ? "good" : "plain");
    }
  }
  return model;
}

/** Rings for faults not seen before. One is over only when its part reads ok again. */
export function noteFaults(model: Model, states: readonly Partial<ProjectorState>[]): Update {
  const read = states.filter(({ errors }) => errors);
  if (read.length === 0) return { model };
  const knownFaults = new Map(model.knownFaults);
  const news: string[] = [];
  for (const { name = "", errors } of read) {
    const known = (knownFaults.get(name) ?? []).filter((fault) => {
      return PARTS.some((part) => fault.startsWith(part) && errors![part] !== "ok");
    });
    const fresh = fleet.faultsIn(errors).map(fleet.describeFault).filter((fault) =>
      !known.includes(fault)
    );
    if (fresh.length > 0 && !fleet.findIn(model.roster, name)?.silence) {
      news.push(`${name}: ${fresh.join(", ")}`);
    }
    if (known.length + fresh.length > 0) knownFaults.set(name, [...known, ...fresh]);
    else knownFaults.delete(name);
  }
  if (news.length === 0) return { model: { ...model, knownFaults } };
  const told = flash({ ...model, knownFaults }, `Fault on ${someOf(news, 2)}`, "bad");
  if (model.ticks - model.bellAt < BELL_GAP_MS) return { model: told };
  return { model: { ...told, bellAt: model.ticks }, effects: [{ kind: "bell" }] };
}

/** Takes in what has happened in the fleet. */
export function takeChange(before: Model, change: FleetChange): Update {
  let model = withRoster(before, change);
  if (change.traffic) model = { ...model, log: addTraffic(model.log, change.traffic, model.ticks) };
  if (change.traffic && model.dialog?.kind === "page" && model.dialog.page === "details") {
    model = { ...model, dialog: withTrips(model.dialog, change.traffic) };
  }
  if (before.info.mode === "direct" && change.info?.mode === "hub") {
    model = { ...model, flash: null };
  }
  for (const notice of change.notices ?? []) {
    // A notice must not replace the feedback that the operator is reading.
    if (!model.flash) model = flash(model, notice);
  }
  if (change.info) model = withInfo(model, change.info);
  if (change.commands) {
    model = withOutcomes(withoutQueuedOrders(model, change.commands), change.commands);
  }
  return noteFaults(model, [...change.projectors ?? [], ...change.patches ?? []]);
}
