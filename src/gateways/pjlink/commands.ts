import { type Action, isDown, knownInputs, type ProjectorState } from "../../fleet/mod.ts";
import {
  classOfInput,
  type ErrorCode,
  isLit,
  parseInputCode,
  type Request,
} from "../../pjlink/mod.ts";
import { isFresh } from "../../projector/state.ts";
import { CLASS_ERROR, isBeyondClass } from "./classes.ts";
import { asComing } from "./coming.ts";

const MUTED_PARTS = ["video", "audio", "both"] as const;

/** The action that a set command asks for; undefined if it has no such parameter. */
export function actionIn({ name, parameter, class: version }: Request): Action | undefined {
  const on = parameter.endsWith("1");
  if (name === "INPT") {
    const input = parseInputCode(parameter);
    return input && classOfInput(input) <= version ? { kind: "input", input } : undefined;
  }
  if (name === "AVMT") {
    const part = /^[123][01]$/.test(parameter) && MUTED_PARTS[Number(parameter[0]) - 1];
    return part ? { kind: "mute", part, on } : undefined;
  }
  if (!/^[01]$/.test(parameter)) return undefined;
  if (name === "SVOL" || name === "MVOL") {
    return { kind: "volume", channel: name === "SVOL" ? "speaker" : "microphone", up: on };
  }
  if (name === "POWR") return { kind: "power", on };
  if (name === "FREZ") return { kind: "freeze", on };
  return undefined;
}

/** The error that an action is sure to end in, by what is known of a projector now. */
export function foreseenError(
  action: Action,
  state: ProjectorState,
  now: number,
): ErrorCode | undefined {
  if (isDown(state)) return "ERR3";
  if (action.kind === "power") return undefined;
  if (action.kind === "input") {
    const isUnlisted = !!state.inputs?.length &&
      !knownInputs(state).some(({ code }) => code === action.input);
    if (isUnlisted || isBeyondClass(classOfInput(action.input), state)) return "ERR2";
  }
  const commandClass = action.kind === "input" || action.kind === "mute" ? 1 : 2;
  if (isBeyondClass(commandClass, state)) return CLASS_ERROR;
  if (action.kind === "freeze" && state.missingErrors?.frozen === "ERR1") return "ERR1";
  const { power } = asComing(state);
  const isKnownToBeDark = power && !isLit(power) && isFresh(state, now);
  return isKnownToBeDark ? "ERR3" : undefined;
}
