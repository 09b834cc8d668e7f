import { isInTransition } from "../../pjlink/mod.ts";
import { faultsIn } from "../state.ts";
import { isPowerOn } from "./actions.ts";
import type { Evidence } from "./evidence.ts";
import { CUE_RETRY_MS, isCue } from "./progress.ts";

// The questions that the table of outcomes puts to the evidence.

/** How often one command may be accepted and ignored, and how often lost. */
const MOST_DELIVERIES = { ignored: 7, lost: 3 };
/** How long a value must stay unreadable, or an ERR4 last, before that decides anything. */
const LASTING_MS = 7000;
/** How long a cooling projector must be silent before it counts as in eco standby. */
export const ECO_SILENCE_MS = 12_000;
/** How long the power must stay back before that counts, and how long it then gets to report why. */
const FALL_MS = { lasts: 2000, faultWait: 15_000 };

export const isDelivered = (e: Evidence): boolean => e.progress.deliveries > 0;
/** It has been sent, and has no query that would read it back. */
export const isBlind = (e: Evidence): boolean => !!e.attempt && !e.attempt.goal.readBack;
export const isNotSo = (e: Evidence): boolean => e.shown === "other" || e.shown === "unreadable";
export const isTooLate = (e: Evidence): boolean => e.known.now >= e.progress.sendBy;
export const isRefusedAndRead = (e: Evidence): boolean =>
  e.stage === "refused" && e.shown !== "unread";

/** How long its effect may take to show. */
export function showsWithinMs({ attempt, action, known }: Evidence): number {
  return Math.max(attempt!.goal.readBack!.withinMs, isPowerOn(action) ? known.changes.startMs : 0);
}

export function hasRunOut(e: Evidence): boolean {
  return e.waitedMs >= showsWithinMs(e);
}

/** It is to be confirmed only when the change of power has ended. */
export function settles({ action }: Evidence): boolean {
  return action.kind === "power" && !!action.settle;
}

/** It is an unfreeze that a projector which cannot freeze does not need. */
export function mayGoWithout({ action }: Evidence): boolean {
  return action.kind === "freeze" && !!action.ifAble;
}

export function isSwitchingOff({ stage, action }: Evidence): boolean {
  return stage === "begun" && !isPowerOn(action);
}

export function isWithdrawnUnsent(e: Evidence): boolean {
  return !!e.progress.withdrawal && (!isDelivered(e) || e.progress.hasJoined);
}

/** It has been withdrawn, and has had its last look at its effect. */
export function isWithdrawn({ progress: { withdrawal }, known, shown }: Evidence): boolean {
  if (!withdrawal) return false;
  return known.now >= withdrawal.until || shown !== "unread";
}

/** A blank has done to the picture as told, on a model that has no sound. */
export function hasMutedPictureOnly(e: Evidence): boolean {
  return e.shown === "partly" && (isDelivered(e) || !!e.known.readings.model.blanksPictureOnly);
}

/** A change of the sound alone has ended the mute of the picture. */
export function hasShownPicture({ action, attempt, shown, known }: Evidence): boolean {
  if (action.kind !== "mute" || action.part !== "audio" || shown !== "wanted") return false;
  // An unblank that was given meanwhile is meant to show it.
  return !!attempt!.wasPictureMuted && known.readings.values.mute?.video === false &&
    !known.changes.wasUnblankedSince(attempt!.at);
}

export function hasGoneQuiet({ known: { reach, now }, isDown }: Evidence): boolean {
  if (isDown) return true;
  return reach.failures > 0 && now >= reach.repliedAt + ECO_SILENCE_MS;
}

/** Whether the power has gone back for good, and there is no more to learn about why. */
export function hasFallen(e: Evidence): boolean {
  const { stage, withdrawal } = e.progress;
  if (stage.kind !== "fell-back") return false;
  if (e.isDown || e.isOverdue || withdrawal) return true; // Nothing more will be read.
  if (e.known.now >= stage.since + FALL_MS.faultWait) return true;
  if (e.shown === "unread") return false;
  if (e.newFaults.length > 0) return true;
  const readAt = e.attempt!.at + e.waitedMs;
  return !e.isChanging && readAt >= stage.since + FALL_MS.lasts;
}

function reportsError({ known }: Evidence): boolean {
  return faultsIn(known.readings.values.errors).some(({ level }) => level === "error");
}

/** A power-on was taken, and since then the projector answers ERR4 and gives no sign of being well. */
export function failsToLight(e: Evidence): boolean {
  if (!isPowerOn(e.action) || e.stage === "lost") return false;
  if (e.shown !== "unreadable" || e.answer !== "failure") return false;
  if (reportsError(e)) return e.stage !== "refused";
  // Some answer ERR4 as they start, and some for as long as they have a mere warning.
  const hasLasted = e.waitedMs >= Math.max(LASTING_MS, e.known.changes.startMs);
  return e.stage !== "refused" && !e.known.readings.values.errors && hasLasted;
}

/** Whether a refusal may pass. */
export function mayPass(e: Evidence): boolean {
  const { error } = e.reply!;
  if (error === "ERR3") return true;
  if (error === "ERR4") {
    if (reportsError(e)) return false;
    return e.known.changes.isSettling || e.progress.refusals < 3;
  }
  return e.isChanging || e.shown === "contested" || isInTransition(e.attempt!.powerBefore);
}

export function isRetryDue(e: Evidence): boolean {
  if (e.power !== undefined && e.power !== e.attempt!.powerBefore) return true;
  if (isCue(e.progress)) return e.waitedMs >= CUE_RETRY_MS - 50;
  const pauseMs = Math.min(3, e.progress.refusals) * 1000 - 100;
  return e.waitedMs >= pauseMs;
}

/** A lamp may have been struck, and failed, between two readings. It must never be struck twice. */
export function isSafeToRepeat(e: Evidence): boolean {
  if (!isPowerOn(e.action)) return true;
  const { errors } = e.known.readings.values;
  if (!errors) return e.stage === "lost" && e.waitedMs < 2000; // Too soon for it to have failed.
  const isWorse = e.attempt!.errorsBefore !== undefined && e.newFaults.length > 0;
  return errors.lamp !== "error" && !isWorse;
}

function wasPowerChanging({ attempt, known }: Evidence): boolean {
  return isInTransition(attempt!.powerBefore) || known.changes.powerShownAt > attempt!.at;
}

/** Whether a command was ignored for a reason that passes. */
function wasIgnoredInChange(e: Evidence): boolean {
  if (e.isChanging) return false; // It would be ignored again.
  if (e.shown === "other") return e.attempt!.wasDisturbed;
  return e.shown === "unreadable" && wasPowerChanging(e);
}

/** How long to wait before an ignored command is sent again. One that is slow to show must not be. */
function pauseBeforeResend(e: Evidence): number {
  const withinMs = showsWithinMs(e);
  const firstMs = wasPowerChanging(e) ? 2000 : withinMs / 2;
  const longestMs = Math.max(firstMs, Math.min(8000, withinMs));
  return Math.min(longestMs, firstMs * e.progress.deliveries);
}

export function isDueAfterIgnored(e: Evidence): boolean {
  if (e.stage !== "accepted" || !wasIgnoredInChange(e)) return false;
  const wasStarting = e.attempt!.at <= e.known.changes.startsUntil;
  if (e.progress.deliveries >= MOST_DELIVERIES.ignored && !wasStarting) return false;
  return e.waitedMs >= pauseBeforeResend(e) && isSafeToRepeat(e);
}

export function isDueAfterLost(e: Evidence): boolean {
  if (e.stage !== "lost" || e.progress.deliveries >= MOST_DELIVERIES.lost) return false;
  const isBusy = e.shown === "unreadable" && e.answer === "busy";
  return (e.shown === "other" || isBusy) && isSafeToRepeat(e);
}

/** It was accepted, and there is no hope of reading its effect. */
export function staysUnreadable(e: Evidence): boolean {
  if (e.stage !== "accepted" && e.stage !== "begun") return false;
  if (e.shown !== "unreadable" || e.isChanging) return false;
  if (e.answer === undefined) return true; // The query is spared.
  if (e.answer === "unsupported" && e.action.kind !== "power") return true;
  if (e.answer === "busy" && e.action.kind === "power") return !settles(e) && hasRunOut(e);
  // Its error status may yet say what has failed.
  if (e.answer === "failure" && e.action.kind === "power") return hasRunOut(e);
  if (e.action.kind !== "power" && !e.known.changes.isReady) return false;
  return hasRunOut(e) || e.waitedMs >= LASTING_MS;
}

export function isAsWanted(e: Evidence): boolean {
  return e.shown === "wanted" && !(settles(e) && e.isChanging);
}

export function isRefusedForGood(e: Evidence): boolean {
  return isRefusedAndRead(e) && !mayPass(e);
}

export function wasIgnored(e: Evidence): boolean {
  return e.stage === "accepted" && e.shown === "other" && !e.isChanging && hasRunOut(e);
}

export function staysLost(e: Evidence): boolean {
  return e.stage === "lost" && isNotSo(e) && !e.isChanging && hasRunOut(e);
}

/** A Class 2 command went unanswered by a projector that leaves Class 2 queries unanswered too. */
export function isDeafToClass2(e: Evidence): boolean {
  return e.stage === "lost" && isNotSo(e) && e.attempt!.goal.request.class === 2 &&
    e.known.ignoresClass2;
}
