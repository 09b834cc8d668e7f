import type { Request } from "../../pjlink/mod.ts";
import type { Outcome } from "./command.ts";
import type { InputNames } from "../input_names.ts";
import type { Reachability } from "../reachability.ts";
import type { Question, Readings } from "../polling/readings.ts";

/** A question to put on the wire. */
export interface Ask {
  kind: "ask";
  question: Question;
  request: Request;
}

/** A command to put on the wire; `once` if it must never be repeated. */
export interface Send {
  kind: "send";
  request: Request;
  once: boolean;
}

/** Nothing to do until the given tick, or until something changes. */
export interface Wait {
  kind: "wait";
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

/** What a command needs next. */
export type Step = Ask | Send | Wait | End;

/** What a command may know of its projector when it decides. */
export interface Situation {
  readonly readings: Readings;
  readonly reach: Reachability;
  inputNames(): InputNames;
}

/** The step that ends a command. */
export function end(outcome: Outcome, detail: string | null = null): End {
  return { kind: "end", outcome, detail };
}

/** The step that asks `question`, unless it was answered since `mark` or cannot be asked. */
export function askUnlessFresh(readings: Readings, question: Question, mark = 0): Ask | undefined {
  const request = readings.answerTo(question, mark)
    ? undefined
    : readings.requestFor(question, true);
  return request && { kind: "ask", question, request };
}
