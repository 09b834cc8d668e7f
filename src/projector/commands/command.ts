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

/** How a command ended. Each ends exactly once. */
export type Outcome = "confirmed" | "failed" | "cancelled" | "expired" | "unknown";

/** Where a command stands. */
export type CommandState = "queued" | "sending" | "waiting" | Outcome;

/** One action for one projector. */
export interface Command {
  id: number;
  projector: string;
  action: Action;
  /** The login name of who gave it, or "schedule". */
  by: string;
  scene: string | null;
  at: number;
  state: CommandState;
  /** Why it waits or how it ended; for a raw line, the reply. */
  detail: string | null;
  /** Whether the projector took it, or may have. */
  sent: boolean;
}

/** One action for some projectors, by name. */
export interface Order {
  projectors: string[];
  action: Action;
}

/** Orders that are given together. Their power-ons are staggered as one group. */
export interface Submission {
  orders: Order[];
  scene?: string | undefined;
}

/** Whether a command has its outcome. */
export function hasEnded({ state }: Command): boolean {
  return state !== "queued" && state !== "sending" && state !== "waiting";
}

/** Whether a command ended in a way that someone should hear of. */
export function wentWrong({ state }: Command): boolean {
  return state === "failed" || state === "expired" || state === "unknown";
}

/** An action in a few words, such as "power on" or "input HDMI1". */
export function describeAction(action: Action): string {
  switch (action.kind) {
    case "power":
      return action.on ? "power on" : "power off";
    case "input":
      return `input ${action.input}`;
    case "mute":
      return `${action.on ? "" : "un"}${action.part === "both" ? "blank" : `mute ${action.part}`}`;
    case "freeze":
      return action.on ? "freeze" : "unfreeze";
    case "volume":
      return `${action.channel === "speaker" ? "" : "mic "}volume ${action.up ? "up" : "down"}`;
    case "raw":
      return action.line;
  }
}

function attempt(action: Action, who: string): string {
  if (action.kind === "input") return `switch ${who} to ${action.input}`;
  if (action.kind === "raw") return `send ${action.line} to ${who}`;
  if (action.kind === "volume") return `turn the ${describeAction(action)} on ${who}`;
  const on = action.kind === "mute" && action.part !== "both" ? " on" : "";
  return `${describeAction(action)}${on} ${who}`;
}

/** A sentence on a command that went wrong: the action, then the state. */
export function describeTrouble(command: Command, who = `"${command.projector}"`): string {
  return command.state === "unknown"
    ? `Outcome unknown of ${describeAction(command.action)} for ${who}: ${command.detail}`
    : `Cannot ${attempt(command.action, who)}: ${command.detail}`;
}
