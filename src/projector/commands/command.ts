import { type Action, describeAction, rowOf } from "./actions.ts";

/** How a command ended. Each ends exactly once. */
export type Outcome = "confirmed" | "failed" | "cancelled" | "expired" | "unknown";

/** Where a command stands. */
export type CommandState = "queued" | "sending" | "waiting" | Outcome;

/**
 * What a command waits for: the projector, its own `effect` to show, its turn in the `stagger`, a
 * command ahead in the `order`, its phase of a `scene`, or the `link`.
 */
export type WaitCause =
  | "warming"
  | "cooling"
  | "busy"
  | "effect"
  | "stagger"
  | "order"
  | "scene"
  | "link";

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
  waitsFor?: WaitCause;
  /** Whether the projector took it, or may have. */
  sent: boolean;
  /** The name of the row in the table of outcomes that ended it. */
  rule?: string;
  /** Who asked for it to be cancelled, if anyone did. */
  cancelledBy?: string;
}

/** One action for some projectors, by name. */
export interface Order {
  projectors: string[];
  action: Action;
}

/** The orders of one phase of a scene. It begins `waitMs` after the last phase has ended. */
export interface PhaseOrders {
  waitMs: number;
  orders: Order[];
}

/** Orders that are given together. Of a `scene` with phases, the fleet takes the steps from its own. */
export interface Submission {
  orders: Order[];
  scene?: string | undefined;
  /** In place of the scene's own phases, where only a part of it is wanted. It crosses no socket. */
  phases?: PhaseOrders[] | undefined;
  /** What has not gone out within this time expires, since it would be worse late than never. */
  sendWithinMs?: number | undefined;
}

/** Whether a command has its outcome. */
export function hasEnded({ state }: Command): boolean {
  return state !== "queued" && state !== "sending" && state !== "waiting";
}

/** Whether a command ended in a way that someone should hear of. */
export function wentWrong({ state }: Command): boolean {
  return state === "failed" || state === "expired" || state === "unknown";
}

function attempt(action: Action, who: string): string {
  return rowOf(action).attempt?.(action, who) ?? `${describeAction(action)} ${who}`;
}

/** A sentence on a command that went wrong: the action, then the state. */
export function describeTrouble(command: Command, who = `"${command.projector}"`): string {
  return command.state === "unknown"
    ? `Outcome unknown of ${describeAction(command.action)} for ${who}: ${command.detail}`
    : `Cannot ${attempt(command.action, who)}: ${command.detail}`;
}
