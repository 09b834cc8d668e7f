import { isInTransition, isLit } from "../../pjlink/mod.ts";
import { type Goal, goalOf, settingsIn, strikesLamp } from "./goals.ts";
import { type Action, rowOf } from "./actions.ts";
import type { WaitCause } from "./command.ts";
import { type Evidence, evidenceOf, RETURN_WITHIN_MS } from "./evidence.ts";
import { ECO_SILENCE_MS } from "./conditions.ts";
import { decide, type RuleName } from "./outcomes.ts";
import * as words from "./progress.ts";
import type { Attempt, Event, Known, Progress, Stage, Step, Wait } from "./progress.ts";

// A command as a pure function: (progress, event, what is known) -> (progress, step). An event moves
// it from stage to stage. Then `OUTCOMES` says whether it is over, and `nextStep` what it needs if not.

const LOOK_EVERY_MS = 1000;
const FIRST_LOOK_MS = 150;
const RECHECK_MS = 20;
/** How long a replaced command that was accepted may take to see its effect. */
const LAST_LOOK_MS = 1000;
/** A planned wait renews its deadline this often, so that a stopped process still lets it expire. */
const RENEW_EVERY_MS = 30_000;
const REASONS: Record<WaitCause, string> = {
  warming: "warming up",
  cooling: "cooling down",
  busy: "busy",
  effect: "pending",
  stagger: "staggered",
  order: "waiting",
  scene: "waiting for its phase",
  link: "not answering",
};

/** A new state, and what it needs. There is no step while a reply is awaited. */
export interface Move {
  progress: Progress;
  step?: Step;
  /** The row of the table that has ended it, or has it sent again. */
  rule?: RuleName;
}

function deadlineFrom({ now, wall }: Pick<Known, "now" | "wall">): Progress["deadline"] {
  return { tick: now + words.PATIENCE_MS, wall: wall + words.PATIENCE_MS };
}

/** A command that has just been given. One that `isForLaterPhase` waits for the event `phase-begins`. */
export function begin(
  action: Action,
  isForLaterPhase: boolean,
  known: Known,
  sendWithinMs = Infinity,
): Progress {
  return {
    action,
    stage: { kind: isForLaterPhase ? "later-phase" : "unsent" },
    deliveries: 0,
    refusals: 0,
    hasJoined: false,
    isRechecked: false,
    round: { stamp: known.readings.stamp, notBefore: known.now, wall: known.wall },
    givenAt: known.now,
    sendBy: known.now + sendWithinMs,
    sendWithinMs,
    deadline: deadlineFrom(known),
  };
}

/** A command that goes on from where an equal one has got. */
export function join(own: Progress, { stage, deliveries, refusals, round }: Progress): Progress {
  return { ...own, stage, deliveries, refusals, round, hasJoined: true };
}

/** The wait for `cause`. */
export function waitFor(cause: WaitCause, until = Infinity, reason = REASONS[cause]): Wait {
  return { kind: "wait", cause, reason, until };
}

/** The same command in `stage`, wanting fresh answers after `pauseMs`. */
function enter(progress: Progress, stage: Stage, known: Known, pauseMs = 0): Progress {
  return {
    ...progress,
    stage,
    round: {
      stamp: known.readings.stamp,
      notBefore: known.now + pauseMs,
      wall: known.wall + pauseMs,
    },
  };
}

function attemptOf(goal: Goal, { now, readings, changes }: Known): Attempt {
  const wants = settingsIn(goal.request);
  return {
    goal,
    at: now,
    powerBefore: readings.values.power,
    errorsBefore: readings.lastErrors?.errors,
    wasDisturbed: !!wants && changes.disturbs(wants),
    wasPictureMuted: !!readings.values.mute?.video,
  };
}

function afterEvent(progress: Progress, event: Event, known: Known): Progress {
  const { stage, deliveries, refusals } = progress;
  switch (event.kind) {
    case "look":
      return progress;
    case "phase-begins":
      return { ...enter(progress, { kind: "unsent" }, known), givenAt: known.now };
    case "withdraw": {
      const until = known.now + (event.isReplaced ? LAST_LOOK_MS : 0);
      const withdrawal = { detail: event.detail, ...progress.withdrawal, until };
      return { ...enter(progress, stage, known), withdrawal };
    }
    case "sending": {
      const hasJoined = progress.hasJoined && !event.isOwn;
      const attempt = attemptOf(event.goal, known);
      return { ...progress, stage: { kind: "sending", attempt }, hasJoined };
    }
    case "reply": {
      if (stage.kind !== "sending") return progress;
      const { reply } = event;
      const attempt = { ...stage.attempt, at: known.now };
      const next = enter(
        progress,
        { kind: reply.error ? "refused" : "accepted", attempt, reply },
        known,
      );
      return reply.error
        ? { ...next, refusals: refusals + 1 }
        : { ...next, deliveries: deliveries + 1 };
    }
    case "no-reply": {
      if (stage.kind !== "sending") return progress;
      if (!event.mayHaveArrived) return { ...progress, stage: { kind: "unsent" } };
      const lost = { kind: "lost", attempt: stage.attempt, cause: event.cause } as const;
      return { ...enter(progress, lost, known), deliveries: deliveries + 1 };
    }
  }
}

/** Follows a power command through what the projector shows: that it began, or fell back. */
function afterReading(progress: Progress, known: Known): Progress {
  const { action, stage, round } = progress;
  const { readings, changes, turn } = known;
  const { power } = readings.values;
  if (stage.kind === "in-line" && turn === "called") {
    return enter(progress, { kind: "unsent" }, known);
  }
  if (action.kind !== "power" || stage.kind === "later-phase" || stage.kind === "sending") {
    return progress;
  }
  if (!power || !readings.answerTo("power", round.stamp)) return progress;
  const isWanted = isLit(power) === action.on && !changes.contests({ power: action.on });
  if (!("attempt" in stage)) {
    // A lamp that is lit draws no inrush, so it needs neither a turn nor the command.
    if (!turn || !isWanted || known.ahead) return progress;
    const attempt = attemptOf(goalOf(action), known);
    return { ...progress, stage: { kind: "begun", attempt, shown: power } };
  }
  const { attempt } = stage;
  if (isWanted) return { ...progress, stage: { kind: "begun", attempt, shown: power } };
  // Cooling after standby means that the lamp was struck, even if its warming went unseen.
  const wasStruck = action.on && stage.kind !== "refused" && power === "cooling" &&
    attempt.powerBefore === "standby";
  if (stage.kind === "fell-back" || (stage.kind !== "begun" && !wasStruck)) return progress;
  if (isLit(power) === action.on) return progress;
  return { ...progress, stage: { kind: "fell-back", attempt, shown: power, since: known.now } };
}

function causeOfWait({ known, stage, fit }: Evidence): WaitCause {
  const { power } = known.readings.values;
  if (power === "warming" || power === "cooling") return power;
  return stage === "refused" || fit?.kind === "busy" ? "busy" : "effect";
}

/** Waits a little, and then wants fresh answers. Most changes show at once, so it starts quickly. */
function lookAgain(evidence: Evidence): Move {
  const { progress, known, stage, waitedMs } = evidence;
  const { now } = known;
  const isFresh = stage === "accepted" && progress.deliveries === 1 && !evidence.isChanging;
  const usualMs = words.isCue(progress) && now < progress.sendBy
    ? words.CUE_RETRY_MS
    : LOOK_EVERY_MS;
  const pauseMs = isFresh ? Math.min(LOOK_EVERY_MS, Math.max(FIRST_LOOK_MS, waitedMs)) : usualMs;
  const step = waitFor(causeOfWait(evidence), known.now + pauseMs);
  return { progress: enter(progress, progress.stage, known, pauseMs), step };
}

function nextStep(evidence: Evidence): Move {
  const { progress, known, action, stage, missing, fit } = evidence;
  const { ahead, turn, now, readings } = known;
  const planned = (wait: Wait, isPlanned = true): Wait =>
    isPlanned ? { ...wait, isPlanned, until: now + RENEW_EVERY_MS } : wait;
  if (stage === "later-phase") return { progress, step: planned(waitFor("scene")) };
  if (known.reach.isDown) {
    return { progress, step: waitFor("link", progress.givenAt + RETURN_WITHIN_MS, "offline") };
  }
  if (stage === "unsent" && ahead) {
    const wait = isInTransition(readings.values.power)
      ? waitFor(causeOfWait(evidence), ahead.until)
      : waitFor("order", ahead.until, `waiting for ${ahead.kind}`);
    return {
      progress: enter(progress, progress.stage, known),
      step: planned(wait, ahead.isPlanned),
    };
  }
  const ask = missing ?? (fit?.kind === "ask" ? fit : undefined);
  if (ask) {
    const { notBefore } = progress.round;
    const isEarly = now < notBefore && progress.lastWait;
    return { progress, step: isEarly ? { ...progress.lastWait!, until: notBefore } : ask };
  }
  if (fit && (fit.kind === "doubt" || "reason" in fit)) {
    // One odd answer must decide nothing.
    const again = enter({ ...progress, isRechecked: true }, progress.stage, known, RECHECK_MS);
    return { progress: again, step: waitFor("effect", now + RECHECK_MS) };
  }
  const wouldStrike = stage === "unsent" && strikesLamp(action);
  // Some take it while they cool, and light once they are cool: all at once, whatever the stagger.
  if (wouldStrike && readings.values.power === "cooling") return lookAgain(evidence);
  if (stage === "in-line" || (wouldStrike && turn === "waiting")) {
    const step = planned(waitFor("stagger"), progress.deliveries + progress.refusals === 0);
    return { progress: enter(progress, { kind: "in-line" }, known), step };
  }
  // What is never sent twice gets one try, which must not be spent on a projector that warms up.
  const { needsPicture, readBack } = rowOf(action);
  const isTooEarly = needsPicture && !readBack && evidence.isChanging;
  if (fit?.kind !== "fit" || isTooEarly) return lookAgain(evidence);
  return { progress, step: { kind: "send", ...fit.goal } };
}

/** The ticks at which the passing of time alone can decide something. */
export function nextLookAt(
  { deadline, sendBy, withdrawal, stage }: Progress,
  known: Known,
): number {
  const ecoAt = stage.kind === "begun" ? known.reach.repliedAt + ECO_SILENCE_MS : Infinity;
  return Math.min(
    ...[deadline.tick, sendBy, withdrawal?.until ?? Infinity, ecoAt].filter((tick) =>
      tick > known.now
    ),
  );
}

/** Stops a cue's time while it waits for the commands before it, and starts it when they have ended. */
function withCueTime(progress: Progress, { ahead, now }: Known): Progress {
  const { sendWithinMs, sendBy, deliveries, refusals } = progress;
  if (!words.isCue(progress) || deliveries + refusals > 0) return progress;
  if (ahead) return { ...progress, sendBy: Infinity };
  return sendBy === Infinity ? { ...progress, sendBy: now + sendWithinMs } : progress;
}

/** Takes a command one move further. */
export function advance(before: Progress, event: Event, known: Known): Move {
  let progress = afterReading(afterEvent(before, event, known), known);
  if (progress.stage.kind === "sending" || event.kind !== "look") return { progress };
  progress = withCueTime(progress, known);
  const evidence = evidenceOf(progress, known);
  const decision = decide(evidence);
  if (decision) {
    const { rule, gives, detail } = decision;
    if (gives !== "again") return { progress, rule, step: { kind: "end", outcome: gives, detail } };
    return { rule, ...advance({ ...progress, stage: { kind: "unsent" } }, event, known) };
  }
  const move = nextStep(evidence);
  const wait = move.step?.kind === "wait" ? move.step : undefined;
  progress = move.progress;
  if (wait?.isPlanned || progress.lastWait?.isPlanned) {
    progress = { ...progress, deadline: deadlineFrom(known), lastWait: undefined };
  }
  return { progress: wait ? { ...progress, lastWait: wait } : progress, step: move.step! };
}
