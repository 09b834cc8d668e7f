import { isInTransition, type Power, type Reply } from "../../pjlink/mod.ts";
import type { Answer } from "../polling/readings.ts";
import { keysOf, settingsOf, strikesLamp } from "./goals.ts";
import { type Fault, faultsIn } from "../state.ts";
import { type Action, isPowerOn, rowOf } from "./actions.ts";
import { type Fit, fitAction } from "./preconditions.ts";
import { type Ask, askUnlessFresh, type Attempt, type Known, type Progress } from "./progress.ts";

/**
 * What the read-back shows. `partly`: the picture did as told, and the sound did not. `contested`:
 * it is as wanted, but an earlier, opposite command may still take effect. Anything but `wanted`
 * is said only once the power, and for a power command the faults, have been read too.
 */
export type Shown = "unread" | "wanted" | "partly" | "other" | "contested" | "unreadable";

/** All that outcomes are decided on. */
export interface Evidence {
  progress: Progress;
  action: Action;
  stage: Progress["stage"]["kind"];
  attempt: Attempt | undefined;
  reply: Reply | undefined;
  /** The question to ask before more can be said. */
  missing: Ask | undefined;
  /** For a command that is about to be sent, whether it can be. */
  fit: Fit | undefined;
  shown: Shown;
  /** How the read-back was met, and how long after the attempt. */
  answer: Answer | undefined;
  waitedMs: number;
  /** The power, if it was read in this round. */
  power: Power | undefined;
  /** The projector says, or has just been told, that its power is changing. */
  isChanging: boolean;
  /** The action needs a picture, and the projector is off and stays so. */
  isDark: boolean;
  /** The faults that have come since the attempt. */
  newFaults: Fault[];
  /** It has been found unreachable since the command was given, or had its chance to return. */
  isDown: boolean;
  isOverdue: boolean;
  known: Known;
}

/** How long an offline projector gets to show that it is back. */
export const RETURN_WITHIN_MS = 1000;

function shownBy({ goal: { readBack } }: Attempt, known: Known, stamp: number): Shown {
  if (!readBack) return "unread";
  const { readings, changes } = known;
  const answer = readings.answerTo(readBack.question, stamp);
  if (answer !== "value") return "unreadable";
  const { wants } = readBack;
  const [main] = keysOf(wants);
  if (settingsOf(readings.values)[main] !== wants[main]) return "other";
  if (changes.contests({ [main]: wants[main] })) return "contested";
  return readBack.isReached(readings.values) ? "wanted" : "partly";
}

/** What must be read after an attempt, in order. It stops early at what is wanted. */
function missingAfter(
  { action, round, stage }: Progress,
  attempt: Attempt,
  known: Known,
): Ask | undefined {
  const { readings } = known;
  const question = attempt.goal.readBack?.question;
  if (!question) return undefined;
  const ask = (question === "input" && !readings.class && askUnlessFresh(readings, "class")) ||
    askUnlessFresh(readings, question, round.stamp);
  if (ask || shownBy(attempt, known, round.stamp) === "wanted") return ask;
  if (action.kind !== "power") {
    // Whether an ERR4 may pass depends on the faults.
    const hasFailed = stage.kind === "refused" && stage.reply.error === "ERR4";
    return askUnlessFresh(readings, "power", round.stamp) ??
      (hasFailed ? askUnlessFresh(readings, "errors", round.stamp) : undefined);
  }
  return askUnlessFresh(
    readings,
    "errors",
    readings.lastAnswer("power", round.stamp)?.stamp ?? round.stamp,
  );
}

/** What must be read before an attempt. */
function missingBefore({ action, round }: Progress, known: Known): Ask | undefined {
  // "On" is taken on trust, since a refusal would tell. "Standby" is checked: it ends the command.
  const needsPower = action.kind === "power" || strikesLamp(action) || known.isPasswordUnproven ||
    (rowOf(action).needsPicture && known.readings.values.power !== "on");
  return needsPower ? askUnlessFresh(known.readings, "power", round.stamp) : undefined;
}

function newFaultsSince({ errorsBefore }: Attempt, { readings }: Known): Fault[] {
  return faultsIn(readings.lastErrors?.errors)
    .filter(({ part, level }) => errorsBefore?.[part] !== level);
}

/** Gathers the evidence on a command. */
export function evidenceOf(progress: Progress, known: Known): Evidence {
  const { action, stage, round, givenAt, deadline } = progress;
  const { readings, changes, reach, now } = known;
  const attempt = "attempt" in stage ? stage.attempt : undefined;
  const isNext = stage.kind === "unsent" && !known.ahead;
  let missing: Ask | undefined;
  if (attempt) missing = missingAfter(progress, attempt, known);
  else if (isNext) missing = missingBefore(progress, known);
  const question = attempt?.goal.readBack?.question;
  const last = question && readings.lastAnswer(question, round.stamp);
  const powerAnswer = readings.answerTo("power", round.stamp);
  const power = powerAnswer ? readings.values.power : undefined;
  const isOff = power === "standby" || power === "cooling";
  const isComingOn = isOff && changes.contests({ power: false });
  const { needsPicture } = rowOf(action);
  return {
    progress,
    action,
    stage: stage.kind,
    attempt,
    reply: "reply" in stage ? stage.reply : undefined,
    missing,
    fit: isNext && !missing && !(needsPicture && isOff) ? fitAction(progress, known) : undefined,
    shown: attempt && !missing ? shownBy(attempt, known, round.stamp) : "unread",
    answer: last?.answer,
    waitedMs: attempt ? (last?.at ?? now) - attempt.at : 0,
    power,
    isChanging: isInTransition(readings.values.power) ||
      (powerAnswer === "busy" && changes.isSettling) || (isComingOn && !isPowerOn(action)),
    isDark: needsPicture && (isNext || !!attempt) && isOff && !isComingOn,
    newFaults: attempt ? newFaultsSince(attempt, known) : [],
    isDown: reach.isDown && stage.kind !== "later-phase" &&
      (reach.link !== "offline" || reach.failedAt > givenAt || now >= givenAt + RETURN_WITHIN_MS),
    isOverdue: now >= deadline.tick || known.wall >= deadline.wall,
    known,
  };
}
