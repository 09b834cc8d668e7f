import * as fleets from "../../fleet/mod.ts";
import type { Action, Command, Fleet, Following, ProjectorState } from "../../fleet/mod.ts";
import { findScene, noSuchScene } from "../../inventory/mod.ts";
import { formatRequest } from "../../pjlink/mod.ts";
import { systemClock, within } from "../../platform/clock.ts";
import { InputError } from "../../platform/errors.ts";
import { foldName } from "../../text/names.ts";
import { type Context, EXIT, waitFor } from "../context.ts";
import { requireTarget, select, trace, withFleet } from "../one_off.ts";
import { stdout } from "../output.ts";
import { showProgress } from "../progress.ts";

/** The options of the commands that change projectors. */
export type ControlContext = Context & { json?: boolean; dryRun?: boolean; trace?: boolean };

type Plan = Map<string, Action[]>;

/** How long the reply in flight may take once the rest has been cancelled. */
const LAST_REPLY_MS = 500;

function lineFor(action: Action, state: ProjectorState): string {
  if (action.kind !== "input") return formatRequest(fleets.goalOf(action).request);
  const input = fleets.resolveInput(state, action.input);
  return input
    ? formatRequest(fleets.goalOf({ ...action, input }).request)
    : `%1INPT <its code for "${action.input}">`;
}

function listPlan(fleet: Fleet, plan: Plan, json: boolean | undefined): number {
  const roster = fleets.rosterOf(fleet.snapshot().projectors);
  const rows = [...plan].map(([name, actions]) => {
    return { name, lines: actions.map((action) => lineFor(action, fleets.findIn(roster, name)!)) };
  });
  if (json) stdout.json(rows);
  else stdout.lines(rows.map(({ name, lines }) => `${name}: would send ${lines.join(", ")}`));
  return EXIT.done;
}

function describeProgress(commands: readonly Command[]): string {
  const open = commands.filter((command) => !fleets.hasEnded(command));
  const [next] = open;
  const why = next ? `; ${next.projector}: ${next.detail ?? next.state}` : "";
  return `${commands.length - open.length} of ${commands.length} done${why}`;
}

/** Cancels what still waits, and says of each command how far it got. */
async function cutShort(fleet: Fleet, following: Following, why: string): Promise<Command[]> {
  const open = new Map(
    following.current().filter((c) => !fleets.hasEnded(c)).map((c) => [c.id, c]),
  );
  const ending = fleet.cancel([...open.keys()]).then(() => following.done, () => {});
  await within(systemClock, LAST_REPLY_MS, ending);
  return following.current().map((command) => {
    const before = open.get(command.id);
    if (!before || command.state === "confirmed" || command.state === "failed") return command;
    const doing = before.detail ? ` while ${before.detail}` : "";
    return command.state === "cancelled"
      ? { ...command, detail: `${why}${doing}; not sent` }
      : { ...command, state: "unknown", sent: true, detail: `${why}${doing}; it had been sent` };
  });
}

function describeResult({ action, state, detail }: Command): string {
  if (action.kind === "raw" && state === "confirmed") return detail ?? "";
  return `${fleets.describeAction(action)} ${state}${detail ? ` (${detail})` : ""}`;
}

function report(plan: Plan, commands: readonly Command[], json: boolean | undefined): number {
  const byProjector = Map.groupBy(commands, ({ projector }) => projector);
  const results = [...plan.keys()].map((name) => {
    const own = byProjector.get(name) ?? [];
    return { name, own, verdict: own.find(({ state }) => state !== "confirmed") ?? own.at(-1)! };
  });
  if (json) {
    stdout.json(results.map(({ name, own, verdict }) => ({
      name,
      outcome: verdict.state,
      detail: verdict.detail,
      commands: own.map(({ action, state, detail, sent }) => {
        return { command: fleets.describeAction(action), outcome: state, detail, sent };
      }),
    })));
  } else {stdout.lines(results.map(({ name, own }) =>
      `${name}: ${own.map(describeResult).join(", ")}`
    ));}
  return results.every(({ verdict }) => verdict.state === "confirmed") ? EXIT.done : EXIT.failed;
}

async function carryOut(
  context: ControlContext,
  fleet: Fleet,
  plan: Plan,
  scene?: string,
): Promise<number> {
  if (context.dryRun) return listPlan(fleet, plan, context.json);
  if (context.trace) trace(fleet, [...plan.keys()]);
  const following = await fleets.follow(fleet, fleets.submissionOf(plan, scene));
  let ending: Awaited<ReturnType<typeof waitFor>>;
  {
    using _progress = showProgress(() => describeProgress(following.current()), !context.trace);
    ending = await waitFor(following.done, context);
  }
  // At a hub, a command outlives a dropped SSH link.
  if (context.signal.reason === "SIGHUP" && fleet.snapshot().info.mode === "hub") {
    return EXIT.failed;
  }
  const why = ending === "timeout" ? `timed out after ${context.timeout} s` : "interrupted";
  return report(
    plan,
    ending === "done" ? following.current() : await cutShort(fleet, following, why),
    context.json,
  );
}

/** `on`, `off`, `input`, `mute`, `freeze`, `volume`, `raw` and their opposites. */
export function control(
  context: ControlContext,
  targets: string[],
  action: Action,
): Promise<number> {
  requireTarget(context, targets);
  const problem = fleets.actionProblem(action);
  if (problem) throw new InputError(problem);
  return withFleet(context, "command", (fleet) => {
    // A disabled projector is passed over in a group, and is a failure when asked for by name.
    const named = new Set(targets.map(foldName));
    const chosen = select(fleet, targets).filter(({ name, link }) =>
      link !== "disabled" || named.has(foldName(name))
    );
    if (chosen.length === 0) {
      throw new InputError("Every projector that matches is disabled. Nothing was sent.");
    }
    return carryOut(context, fleet, new Map(chosen.map(({ name }) => [name, [action]])));
  });
}

/** `scene`. */
export function scene(context: ControlContext, name: string): Promise<number> {
  return withFleet(context, "command", (fleet) => {
    const { info, projectors } = fleet.snapshot();
    const found = findScene(info.scenes, name);
    if (!found) throw new InputError(noSuchScene(info.scenes, name));
    return carryOut(context, fleet, fleets.planScene(found, projectors), found.name);
  });
}
