import { findScene, noSuchScene, Targets } from "../inventory/mod.ts";
import { InputError } from "../platform/errors.ts";
import type { Action } from "../projector/commands/actions.ts";
import type { ProjectorState } from "../projector/state.ts";
import { foldName } from "../text/names.ts";
import type { FleetSnapshot } from "./fleet.ts";
import { type Plan, planScene } from "./scenes.ts";

/** Who is to get what, and the scene that says so. */
export interface Intent {
  plan: Plan;
  scene?: string;
}

/** The projectors that the targets name; all of them if there is no target. */
export function select(
  { projectors }: FleetSnapshot,
  targets: readonly string[],
): ProjectorState[] {
  return targets.length === 0 ? projectors : new Targets(projectors).select(targets);
}

/** One action for some targets. A disabled projector is passed over, unless it is named. */
export function intendAction(
  fleet: FleetSnapshot,
  targets: readonly string[],
  action: Action,
): Intent {
  const named = new Set(targets.map(foldName));
  const chosen = select(fleet, targets)
    .filter(({ name, link }) => link !== "disabled" || named.has(foldName(name)));
  if (chosen.length === 0) {
    throw new InputError("Every projector that matches is disabled. Nothing was sent.");
  }
  return { plan: new Map(chosen.map(({ name }) => [name, [action]])) };
}

/** The scene of that name. Throws, with the nearest name, if there is none. */
export function intendScene({ info, projectors }: FleetSnapshot, name: string): Intent {
  const scene = findScene(info.scenes, name);
  if (!scene) throw new InputError(noSuchScene(info.scenes, name));
  return { plan: planScene(scene, projectors), scene: scene.name };
}
