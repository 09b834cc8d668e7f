import type { Errors, Power, Reply } from "../../pjlink/mod.ts";
import type { InputNames } from "../input_names.ts";
import type { Asked, Question, Readings } from "../polling/readings.ts";
import type { Reachability } from "../reachability.ts";
import type { RecentChanges } from "../recent_changes.ts";
import type { UnitWatch } from "../unit_watch.ts";
import type { Action } from "./actions.ts";
import type { Goal } from "./goals.ts";
import type { Outcome, WaitCause } from "./command.ts";

// The words of the state machine in `machine.ts`: its states, its events, what it knows, its steps.

/** How long a command may wait and be tried again. */
export const PATIENCE_MS = 180_000;

/** One sending of a command, and how things stood just before. */
export interface Attempt {
  goal: Goal;
  /** The tick at which it was sent; once it is answered, that of the reply. */
  at: number;
  powerBefore: Power | undefined;
  errorsBefore: Errors | undefined;
  /** It went out in or just after another change, when a projector may say OK and do nothing. */
  wasDisturbed: boolean;
  wasPictureMuted: boolean;
}

/** Where a command stands. */
export type Stage =
  /** It belongs to a later phase of a scene. */
  | { kind: "later-phase" }
  | { kind: "unsent" }
  /** It waits for its turn in the stagger. */
  | { kind: "in-line" }
  | { kind: "sending"; attempt: Attempt }
  | { kind: "refused" | "accepted"; attempt: Attempt; reply: Reply }
  /** It was sent, and no reply came. */
  | { kind: "lost"; attempt: Attempt; cause: string }
  /** The power has been seen to go the wanted way, and then, from the tick `since`, to go back. */
  | { kind: "begun"; attempt: Attempt; shown: Power }
  | { kind: "fell-back"; attempt: Attempt; shown: Power; since: number };

/** The whole state of one command. */
export interface Progress {
  readonly action: Action;
  readonly stage: Stage;
  /** How often it was accepted or may have been, and how often refused. */
  readonly deliveries: number;
  readonly refusals: number;
  /** All of that was the doing of an equal command, which this one has joined. */
  readonly hasJoined: boolean;
  /** It has met an obstacle, and asks once more before it gives up. */
  readonly isRechecked: boolean;
  /** It decides on answers that came after `stamp`, and asks for none before the tick `notBefore`. */
  readonly round: { stamp: number; notBefore: number; wall: number };
  readonly givenAt: number;
  /** It expires when either clock says so, so that nothing fires after a suspend. */
  readonly deadline: { tick: number; wall: number };
  /** From this tick on it is too late to send, though what was sent may still be read back. */
  readonly sendBy: number;
  /** A cue's time to be sent, which starts when the commands before it have ended. Else Infinity. */
  readonly sendWithinMs: number;
  readonly lastWait?: Wait | undefined;
  /** Why it is to end, and the tick until which it may look for its effect. */
  readonly withdrawal?: { detail: string; until: number } | undefined;
}

/** What can happen to a command. `look` is that time has passed, or something has been read. */
export type Event =
  | { kind: "look" | "phase-begins" }
  | { kind: "sending"; goal: Goal; isOwn: boolean }
  | { kind: "reply"; reply: Reply }
  | { kind: "no-reply"; cause: string; mayHaveArrived: boolean }
  | { kind: "withdraw"; detail: string; isReplaced: boolean };

/** What a command may know of its projector. None of it can be changed from here. */
export interface Known {
  now: number;
  wall: number;
  readings: Readonly<
    Pick<
      Readings,
      | "values"
      | "stamp"
      | "lastAnswer"
      | "answerTo"
      | "requestFor"
      | "model"
      | "lastErrors"
      | "class"
    >
  >;
  changes: Readonly<
    Pick<
      RecentChanges,
      | "contests"
      | "disturbs"
      | "isSettling"
      | "isReady"
      | "powerShownAt"
      | "switchingUntil"
      | "startMs"
      | "startsUntil"
      | "wasUnblankedSince"
    >
  >;
  reach: Readonly<
    Pick<Reachability, "link" | "isDown" | "problem" | "failures" | "repliedAt" | "failedAt">
  >;
  ignoresClass2: boolean;
  unit: Readonly<Pick<UnitWatch, "checkQuestion" | "openQuestions" | "record">>;
  /** The serial that the inventory gives it. */
  serial: string | undefined;
  /** A password is set, and the projector has answered nothing yet. */
  isPasswordUnproven: boolean;
  /** The names of inputs that this run has read or been given, and those with the remembered too. */
  inputNames(source: "live" | "remembered"): InputNames;
  /** The command ahead that this one must wait for. */
  ahead?: { kind: Action["kind"]; isPlanned: boolean; until?: number } | undefined;
  /** Its place in the stagger, if it needs one. */
  turn?: "waiting" | "called" | undefined;
}

/** A question to put on the wire. */
export interface Ask extends Asked {
  kind: "ask";
}

/** A command to put on the wire. */
export interface Send extends Goal {
  kind: "send";
}

/** Nothing to do until the given tick, or until something changes. */
export interface Wait {
  kind: "wait";
  cause: WaitCause;
  reason: string;
  until: number;
  /** The wait is one that the operator asked for, so the command does not age. */
  isPlanned?: boolean;
}

/** The command's outcome. */
export interface End {
  kind: "end";
  outcome: Outcome;
  detail: string | null;
}

/**
 * What keeps a command from being sent. `busy`: ask again later. `doubt`: ask again now.
 * `needless`: it is so already, and to
 * send it would do harm. `unable`: the projector lacks the class. `impossible`: any other cause.
 */
export type Obstacle =
  | Ask
  | { kind: "busy" | "doubt" }
  | { kind: "needless" }
  | { kind: "unable" | "impossible"; reason: string };

/** What a command needs next. */
export type Step = Ask | Send | Wait | End;

/** The step that asks `question`, unless it was answered since `stamp` or cannot be asked. */
export function askUnlessFresh(
  readings: Known["readings"],
  question: Question,
  stamp = 0,
): Ask | undefined {
  const request = readings.answerTo(question, stamp)
    ? undefined
    : readings.requestFor(question, "read-back");
  return request && { kind: "ask", question, request };
}

/** The step that asks `question` in this round, whatever is believed of it: the command may hang on it. */
export function insistOn(
  readings: Known["readings"],
  question: Question,
  { round }: Pick<Progress, "round">,
): Ask | undefined {
  if (readings.answerTo(question, round.stamp)) return undefined;
  const request = readings.requestFor(question, { since: round.wall });
  return request && { kind: "ask", question, request };
}

/** How soon a cue that was refused is tried again. */
export const CUE_RETRY_MS = 150;

/** Whether a command belongs to its moment, and must not be sent late. */
export function isCue({ sendWithinMs }: Progress): boolean {
  return sendWithinMs < Infinity;
}
