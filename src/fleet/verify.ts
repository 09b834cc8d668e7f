import { NO_SIGNAL } from "../pjlink/mod.ts";
import { type Action } from "../projector/commands/actions.ts";
import { goalOf } from "../projector/commands/goals.ts";
import { namedInput, resolveInput } from "../projector/input_names.ts";
import { describeFault, describeMute, faultsIn, type ProjectorState } from "../projector/state.ts";
import { lastingActions } from "./scenes.ts";

/** What differs from one action's goal; undefined if nothing does. */
export function differenceFrom(action: Action, state: ProjectorState): string | undefined {
  const { input, mute, frozen } = state;
  if (action.kind === "input") {
    const code = resolveInput(state, action.input);
    const wanted = code ? namedInput(state, code).name : `${action.input}, which it does not have`;
    if (!code || input?.code !== code) return `input is ${input?.name ?? "unknown"}, not ${wanted}`;
  } else if (action.kind === "mute") {
    const seen = mute && state.blanksPictureOnly ? { ...mute, audio: mute.video } : mute;
    if (seen && goalOf(action).readBack!.isReached({ mute: seen })) return undefined;
    return `mute is ${describeMute(seen)}, not ${action.on ? "blank" : "off"}`;
  } else if (
    action.kind === "freeze" && (frozen ?? (state.class === 1 ? false : null)) !== action.on
  ) {
    if (frozen === null) return action.on ? "it does not tell whether it is frozen" : undefined;
    return frozen ? "it is frozen" : "it is not frozen";
  }
}

/** All that is amiss with a projector that should be as these actions leave it. */
export function differencesFrom(actions: readonly Action[], state: ProjectorState): string[] {
  const { link, problem, power, resolution } = state;
  if (link !== "online") return [`no contact: ${problem ?? link}`];
  const last = lastingActions(actions);
  const wanted = last.some((action) => action.kind === "power" && !action.on) ? "standby" : "on";
  const isShowing = power === "on" && wanted === "on";
  return [
    power !== wanted && `power is ${power ?? "unknown"}, not ${wanted}`,
    ...isShowing ? last.map((action) => differenceFrom(action, state)) : [],
    isShowing && resolution === NO_SIGNAL && NO_SIGNAL,
    ...faultsIn(state.errors).map(describeFault),
    isShowing && !state.errors && !problem && "it does not tell its error status",
    problem,
  ].filter((text) => typeof text === "string");
}
