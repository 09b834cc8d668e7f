import * as pjlink from "../../pjlink/mod.ts";
import { type Settings, settingsIn, settingsOf, SHOWS_WITHIN_MS } from "../recent_changes.ts";

/** Something an operator wants a projector to do. */
export type Action =
  /** With `settle`, it is confirmed when the change has ended rather than begun. */
  | { kind: "power"; on: boolean; settle?: boolean }
  /** `input` is a code or a name, which each projector resolves for itself. */
  | { kind: "input"; input: string }
  | { kind: "mute"; part: "video" | "audio" | "both"; on: boolean }
  /** With `ifAble`, a projector that cannot freeze counts as unfrozen. */
  | { kind: "freeze"; on: boolean; ifAble?: boolean }
  | { kind: "volume"; channel: "speaker" | "microphone"; up: boolean }
  | { kind: "raw"; line: string };

/** What a field of an action may hold. A list is a choice of words. */
export type FieldType = "text" | "flag" | "optional flag" | readonly string[];

/** All that there is to know of one kind of action. */
interface ActionRow<A extends Action> {
  /** Its schema, by which the hub checks what a client sends. */
  fields: Record<Exclude<keyof A, "kind">, FieldType>;
  /** It in a few words, such as "power on". */
  words(action: A): string;
  /** What follows "Cannot", where that is not its words and then the projector. */
  attempt?(action: A, who: string): string;
  /** Why it cannot be queued at all. */
  problem?(action: A): string | undefined;
  /** It on the wire, once an input is a code. */
  request(action: A): pjlink.Request;
  /** The question that reads it back. Without one, it is never sent twice. */
  readBy?: "power" | "input" | "mute" | "frozen";
  /** Whether it makes sense only while the projector is on. */
  needsPicture: boolean;
  /** What ERR1 or ERR2 means, where there is more to say than usual. */
  refusal?(action: A, error: pjlink.ErrorCode): string | undefined;
}

function set(version: 1 | 2, name: string, parameter: string | boolean): pjlink.Request {
  return {
    class: version,
    name,
    parameter: typeof parameter === "string" ? parameter : String(+parameter),
  };
}

/** Every kind of action, in the order in which a scene gives them. `ordering.ts` has the rest. */
export const ACTIONS: { [K in Action["kind"]]: ActionRow<Extract<Action, { kind: K }>> } = {
  power: {
    fields: { on: "flag", settle: "optional flag" },
    words: ({ on }) => on ? "power on" : "power off",
    request: ({ on }) => set(1, "POWR", on),
    readBy: "power",
    needsPicture: false,
  },
  input: {
    fields: { input: "text" },
    words: ({ input }) => `input ${input}`,
    attempt: ({ input }, who) => `switch ${who} to ${input}`,
    problem: ({ input }) => input.trim() === "" ? "The input's name is empty" : undefined,
    request: ({ input }) => set(pjlink.classOfInput(input), "INPT", input),
    readBy: "input",
    needsPicture: true,
    refusal: (_, error) => error === "ERR2" ? "the projector has no such input (ERR2)" : undefined,
  },
  mute: {
    fields: { part: ["video", "audio", "both"], on: "flag" },
    words: ({ part, on }) => `${on ? "" : "un"}${part === "both" ? "blank" : `mute ${part}`}`,
    attempt: (action, who) =>
      `${describeAction(action)}${action.part === "both" ? "" : " on"} ${who}`,
    request: ({ part, on }) => set(1, "AVMT", `${{ video: 1, audio: 2, both: 3 }[part]}${+on}`),
    readBy: "mute",
    needsPicture: true,
    refusal: ({ part }, error) =>
      part === "both"
        ? undefined
        : `this projector cannot mute ${part} alone (${error}); use blank, which mutes both`,
  },
  freeze: {
    fields: { on: "flag", ifAble: "optional flag" },
    words: ({ on }) => on ? "freeze" : "unfreeze",
    request: ({ on }) => set(2, "FREZ", on),
    readBy: "frozen",
    needsPicture: true,
  },
  volume: {
    fields: { channel: ["speaker", "microphone"], up: "flag" },
    words: ({ channel, up }) =>
      `${channel === "speaker" ? "" : "mic "}volume ${up ? "up" : "down"}`,
    attempt: (action, who) => `turn the ${describeAction(action)} on ${who}`,
    request: ({ channel, up }) => set(2, channel === "speaker" ? "SVOL" : "MVOL", up),
    needsPicture: true,
  },
  raw: {
    fields: { line: "text" },
    words: ({ line }) => line,
    attempt: ({ line }, who) => `send ${line} to ${who}`,
    // The line is not repeated: what is no command may be a password typed in the wrong place.
    problem: ({ line }) =>
      pjlink.parseRequest(line)
        ? undefined
        : "That is not a PJLink line. One looks like this: %1NAME ?",
    request: ({ line }) => pjlink.parseRequest(line)!,
    needsPicture: false,
  },
};

/** The row of an action's kind. */
export function rowOf(action: Action): ActionRow<Action> {
  return ACTIONS[action.kind] as ActionRow<Action>;
}

/** How to tell that a request did what it should. */
export interface ReadBack {
  question: pjlink.QueryKey;
  /** What is to be seen. The request may set more than that. */
  wants: Settings;
  isReached(values: Partial<pjlink.Values>): boolean;
  /** How long after the OK the old value may still be reported. */
  withinMs: number;
}

/** What an action means on the wire. One that cannot be read back is never sent twice. */
export interface Goal {
  request: pjlink.Request;
  readBack?: ReadBack;
}

/** The goal of an action, whose input must already be a code and whose line well-formed. */
export function goalOf(action: Action): Goal {
  const { readBy: question, request: requestOf } = rowOf(action);
  const request = requestOf(action);
  const wants = question && settingsIn(request);
  if (!question || !wants) return { request };
  const isReached: ReadBack["isReached"] = (values) => {
    const shown: Record<string, unknown> = { ...settingsOf(values) };
    return Object.entries(wants).every(([key, wanted]) => shown[key] === wanted);
  };
  const withinMs = SHOWS_WITHIN_MS[question === "mute" ? "video" : question];
  return { request, readBack: { question, wants, isReached, withinMs } };
}

/** Why an action cannot be queued at all; undefined if it can. */
export function actionProblem(action: Action): string | undefined {
  return rowOf(action).problem?.(action);
}

/** An action in a few words, such as "power on" or "input HDMI1". */
export function describeAction(action: Action): string {
  return rowOf(action).words(action);
}

/** Whether an action is a raw line that changes nothing. */
export function onlyAsks(action: Action): boolean {
  return action.kind === "raw" && pjlink.isQuery(goalOf(action).request);
}

/** What an action sets, also where it is a raw line. An input is as it was given: a name or a code. */
export function settingsSetBy(action: Action): Settings {
  if (action.kind === "input") return { input: action.input };
  return settingsIn(goalOf(action).request) ?? {};
}

/** Whether an action can strike the lamp, also where it is a raw line. */
export function strikesLamp(action: Action): boolean {
  return action.kind === "raw" ? settingsSetBy(action).power === true : isPowerOn(action);
}

/** Whether an action is the power command "on". */
export function isPowerOn(action: Action): boolean {
  return action.kind === "power" && action.on;
}

/** What an error reply to an action means. A projector's own words are quoted. */
export function explainRefusal(action: Action, { error, value }: pjlink.Reply): string {
  if (value.toUpperCase() !== error) return `the projector refuses it: it said "${value}"`;
  if (error === "ERR4") return "the projector reports a failure (ERR4)";
  if (error === "ERR3") return "the projector is busy (ERR3)";
  return rowOf(action).refusal?.(action, error) ??
    (error === "ERR1"
      ? "this projector does not support it (ERR1)"
      : "the projector rejects it (ERR2)");
}
