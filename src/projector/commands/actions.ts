import * as pjlink from "../../pjlink/mod.ts";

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

/** What a request sets. The first key is the one that matters most. */
export interface Settings {
  power?: boolean | undefined;
  input?: string | undefined;
  video?: boolean | undefined;
  audio?: boolean | undefined;
  frozen?: boolean | undefined;
}

/**
 * What a newer command does about an older one of the same projector.
 *
 * - `joins`: if the older has been sent, they share that, and nothing is sent twice. Else it replaces.
 * - `replaces`: the older ends. If it was accepted, it first gets one look at its effect.
 * - `follows`: it waits until the older has ended.
 * - `passes`: it may go first, unless the power is changing.
 * - `ignores`: their order does not matter.
 */
export type Relation = "joins" | "replaces" | "follows" | "passes" | "ignores";

/** How the effect of one kind of action is seen. */
export interface ReadBackRow {
  /** The query that shows it. It has the same name on the wire as the command. */
  question: pjlink.QueryKey;
  /** How long after its OK the old value may still be reported. */
  withinMs: number;
  /** What a request with this parameter sets; undefined if the parameter is malformed. */
  sets(parameter: string): Settings | undefined;
  /** The same settings, as readings show them. Each key is there even if its value is unknown. */
  shows(values: Partial<pjlink.Values>): Settings;
}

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
  /** Without a read-back, it is never sent twice. */
  readBack?: ReadBackRow;
  /** What it does about an older command that has not ended. */
  relationTo(action: A, older: Action): Relation;
  /** Whether it makes sense only while the projector is on. Then it follows any power command. */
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

function setsFlag(key: keyof Settings): ReadBackRow["sets"] {
  return (parameter) => /^[01]$/.test(parameter) ? { [key]: parameter === "1" } : undefined;
}

function setsMute(parameter: string): Settings | undefined {
  if (!/^[123][01]$/.test(parameter)) return undefined;
  const on = parameter[1] === "1";
  if (parameter[0] === "1") return { video: on };
  if (parameter[0] === "2") return { audio: on };
  return { video: on, audio: on };
}

function mutesPicture(action: Action, on: boolean): boolean {
  return action.kind === "mute" && action.part !== "audio" && action.on === on;
}

/** Every kind of action, in the order in which a scene gives them. */
export const ACTIONS: { [K in Action["kind"]]: ActionRow<Extract<Action, { kind: K }>> } = {
  power: {
    fields: { on: "flag", settle: "optional flag" },
    words: ({ on }) => on ? "power on" : "power off",
    request: ({ on }) => set(1, "POWR", on),
    readBack: {
      question: "power",
      // Some projectors report standby 12 s after their OK.
      withinMs: 30_000,
      sets: setsFlag("power"),
      shows: ({ power }) => ({ power: power && pjlink.isLit(power) }),
    },
    relationTo: ({ on }, older) => {
      if (older.kind === "power") return older.on === on ? "joins" : "replaces";
      return on ? "ignores" : "replaces";
    },
    needsPicture: false,
  },
  input: {
    fields: { input: "text" },
    words: ({ input }) => `input ${input}`,
    attempt: ({ input }, who) => `switch ${who} to ${input}`,
    problem: ({ input }) => input.trim() === "" ? "The input's name is empty" : undefined,
    request: ({ input }) => set(pjlink.classOfInput(input), "INPT", input),
    readBack: {
      question: "input",
      withinMs: 8000,
      sets: (code) => /^\d\w$/.test(code) ? { input: code.toUpperCase() } : undefined,
      shows: ({ input }) => ({ input }),
    },
    relationTo: (_, older) => {
      if (older.kind === "input") return "replaces";
      // The audience must not see the change.
      return mutesPicture(older, true) ? "follows" : "passes";
    },
    needsPicture: true,
    refusal: (_, error) => error === "ERR2" ? "the projector has no such input (ERR2)" : undefined,
  },
  mute: {
    fields: { part: ["video", "audio", "both"], on: "flag" },
    words: ({ part, on }) => `${on ? "" : "un"}${part === "both" ? "blank" : `mute ${part}`}`,
    attempt: (action, who) =>
      `${describeAction(action)}${action.part === "both" ? "" : " on"} ${who}`,
    request: ({ part, on }) => set(1, "AVMT", `${{ video: 1, audio: 2, both: 3 }[part]}${+on}`),
    readBack: {
      question: "mute",
      withinMs: 5000,
      sets: setsMute,
      shows: ({ mute }) => ({ video: mute?.video, audio: mute?.audio }),
    },
    relationTo: (action, older) => {
      if (older.kind === "mute") {
        const coversOlder = action.part === "both" || action.part === older.part;
        return coversOlder ? "replaces" : "follows";
      }
      // The audience must not see the old source.
      return older.kind === "input" && mutesPicture(action, false) ? "follows" : "passes";
    },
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
    readBack: {
      question: "frozen",
      withinMs: 5000,
      sets: setsFlag("frozen"),
      shows: ({ frozen }) => ({ frozen }),
    },
    relationTo: (_, older) => {
      if (older.kind === "freeze") return "replaces";
      // A change of input ends a freeze.
      return older.kind === "input" ? "follows" : "passes";
    },
    needsPicture: true,
  },
  volume: {
    fields: { channel: ["speaker", "microphone"], up: "flag" },
    words: ({ channel, up }) =>
      `${channel === "speaker" ? "" : "mic "}volume ${up ? "up" : "down"}`,
    attempt: (action, who) => `turn the ${describeAction(action)} on ${who}`,
    request: ({ channel, up }) => set(2, channel === "speaker" ? "SVOL" : "MVOL", up),
    // Each step counts, so none replaces another.
    relationTo: (_, older) => older.kind === "volume" ? "follows" : "passes",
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
    relationTo: () => "ignores",
    needsPicture: false,
  },
};

/** The row of an action's kind. */
export function rowOf(action: Action): ActionRow<Action> {
  return ACTIONS[action.kind] as ActionRow<Action>;
}

/** How a newer action stands to an older one of the same projector. */
export function relationOf(newer: Action, older: Action): Relation {
  if (older.kind === "raw") return "ignores";
  const row = rowOf(newer);
  if (older.kind === "power" && row.needsPicture) return "follows";
  return row.relationTo(newer, older);
}

/** Why an action cannot be queued at all; undefined if it can. */
export function actionProblem(action: Action): string | undefined {
  return rowOf(action).problem?.(action);
}

/** An action in a few words, such as "power on" or "input HDMI1". */
export function describeAction(action: Action): string {
  return rowOf(action).words(action);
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
  const usual = error === "ERR1"
    ? "this projector does not support it (ERR1)"
    : "the projector rejects it (ERR2)";
  return rowOf(action).refusal?.(action, error) ?? usual;
}
