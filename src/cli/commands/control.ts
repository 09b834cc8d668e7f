import * as fleets from "../../fleet/mod.ts";
import type { Action, Command, Fleet, ProjectorState } from "../../fleet/mod.ts";
import type { Plan } from "../../fleet/scenes.ts";
import { intendAction, intendScene, type Intent } from "../../fleet/targeting.ts";
import { byProjector, cutShort, describeResult, verdictOf } from "../../fleet/verdicts.ts";
import { formatRequest } from "../../pjlink/mod.ts";
import { systemClock } from "../../platform/clock.ts";
import { InputError } from "../../platform/errors.ts";
import { type Context, EXIT, waitFor } from "../context.ts";
import { requireTarget, trace, withFleet } from "../one_off.ts";
import { stdout } from "../output.ts";
import { showProgress } from "../progress.ts";

/** The options of the commands that change projectors. */
export type ControlContext = Context & { json?: boolean; dryRun?: boolean; trace?: boolean };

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

function report(plan: Plan, commands: readonly Command[], json: boolean | undefined): number {
  const results = byProjector(plan.keys(), commands);
  if (json) stdout.json(results.map(([name, own]) => verdictOf(name, own)));
  else stdout.lines(results.map(([name, own]) => `${name}: ${own.map(describeResult).join(", ")}`));
  return commands.every(({ state }) => state === "confirmed") ? EXIT.done : EXIT.failed;
}

async function carryOut(
  context: ControlContext,
  fleet: Fleet,
  { plan, scene }: Intent,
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
    ending === "done" ? following.current() : await cutShort(fleet, following, why, systemClock),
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
  return withFleet(
    context,
    "command",
    (fleet) => carryOut(context, fleet, intendAction(fleet.snapshot(), targets, action)),
  );
}

/** `scene`. */
export function scene(context: ControlContext, name: string): Promise<number> {
  return withFleet(
    context,
    "command",
    (fleet) => carryOut(context, fleet, intendScene(fleet.snapshot(), name)),
  );
}
