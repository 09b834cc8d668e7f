import { ERROR_WORDS, isInTransition, isOk } from "../../pjlink/mod.ts";
import { describeFault, faultsIn } from "../state.ts";
import { explainRefusal, isPowerOn } from "./actions.ts";
import type { Outcome } from "./command.ts";
import type { Evidence } from "./evidence.ts";
import { PATIENCE_MS } from "./progress.ts";

/** One row of the table. `again` sends the command once more. */
export interface Rule {
  when(evidence: Evidence): unknown;
  then: Outcome | "again";
  says?(evidence: Evidence): string | null;
}

/** How often one command may be accepted and ignored, and how often lost. */
export const MOST_DELIVERIES = { ignored: 7, lost: 3 };
/** How long a value must stay unreadable before the OK alone is believed. */
const UNREADABLE_MS = 7000;
/** How long a cooling projector must be silent before it counts as in eco standby. */
export const ECO_SILENCE_MS = 12_000;
/** How long a lamp that went out again gets to report why. */
const FAULT_WAIT_MS = 15_000;

const isDelivered = (e: Evidence): boolean => e.progress.deliveries > 0;
const isBlind = (e: Evidence): boolean => !!e.attempt && !e.attempt.goal.readBack;
const isNotSo = (e: Evidence): boolean => e.shown === "other" || e.shown === "unreadable";
const hasRunOut = (e: Evidence): boolean => e.waitedMs >= e.attempt!.goal.readBack!.withinMs;
const settles = ({ action }: Evidence): boolean => action.kind === "power" && !!action.settle;
const mayGoWithout = ({ action }: Evidence): boolean => action.kind === "freeze" && !!action.ifAble;
const problem = (e: Evidence): string | null => e.known.reach.problem;
const refusal = (e: Evidence): string => explainRefusal(e.action, e.reply!);
const obstacle = ({ fit }: Evidence): string | null =>
  fit?.kind === "impossible" ? fit.reason : null;
const lostBy = ({ progress: { stage } }: Evidence): string => "cause" in stage ? stage.cause : "";
const stillWaiting = ({ progress }: Evidence): string =>
  `still ${progress.lastWait?.reason ?? "queued"} after ${PATIENCE_MS / 1000} s`;

const isTooLate = ({ known, progress }: Evidence): boolean => known.now >= progress.sendBy;
const tooLate = ({ progress: { lastWait, sendBy, givenAt } }: Evidence): string =>
  `still ${lastWait?.reason ?? "queued"} after ${
    Math.round((sendBy - givenAt) / 1000)
  } s, which is too late`;

function isWithdrawn({ progress: { withdrawal }, known, shown }: Evidence): boolean {
  return !!withdrawal && (known.now >= withdrawal.until || shown !== "unread");
}

/** Adds the faults that are new, or else the errors that stand. */
function withFaults(text: string, { newFaults, known }: Evidence): string {
  const standing = faultsIn(known.readings.values.errors).filter(({ level }) => level === "error");
  const faults = (newFaults.length > 0 ? newFaults : standing).map(describeFault);
  return faults.length > 0 ? `${text}; it reports ${faults.join(", ")}` : text;
}

function rawReply({ attempt, reply }: Evidence): string {
  const { name, value, error, bare } = reply!;
  if (bare) return value;
  const meaning = error && value.length === error.length ? ` (${ERROR_WORDS[error]})` : "";
  return `%${attempt!.goal.request.class}${name}=${value}${meaning}`;
}

function hasGoneQuiet({ known: { reach, now }, isDown }: Evidence): boolean {
  return isDown || (reach.failures > 0 && now >= reach.repliedAt + ECO_SILENCE_MS);
}

/** Whether there is no more to learn about why the power went back. */
function isFallOver(e: Evidence): boolean {
  const { stage, withdrawal } = e.progress;
  if (stage.kind !== "fell-back") return false;
  if (e.isDown || e.isOverdue || withdrawal || e.known.now >= stage.since + FAULT_WAIT_MS) {
    return true;
  }
  return e.shown !== "unread" && (e.newFaults.length > 0 || !e.isChanging);
}

function fall(e: Evidence): string {
  const began = isPowerOn(e.action) ? "it began to light" : "it began to switch off";
  const now = e.known.readings.values.power;
  return withFaults(`${began}, and went back${now ? ` to ${now}` : ""}`, e);
}

/** A refusal in a power change, or with ERR3, may pass. */
function mayPass(e: Evidence): boolean {
  const { error } = e.reply!;
  return error === "ERR3" || (error !== "ERR4" &&
    (e.isChanging || e.shown === "contested" || isInTransition(e.attempt!.powerBefore)));
}

function isRetryDue(e: Evidence): boolean {
  const pauseMs = Math.min(3, e.progress.refusals) * 1000 - 100;
  return e.waitedMs >= pauseMs || e.power !== e.attempt!.powerBefore;
}

/** A lamp may have been struck, and failed, between two readings. It must never be struck twice. */
function isSafeToRepeat(e: Evidence): boolean {
  if (!isPowerOn(e.action)) return true;
  const { errors } = e.known.readings.values;
  const isWorse = e.attempt!.errorsBefore !== undefined && e.newFaults.length > 0;
  if (errors) return errors.lamp !== "error" && !isWorse;
  return e.attempt!.powerBefore === "cooling" || (e.stage === "lost" && e.waitedMs < 2000);
}

/** Whether a command was ignored for a reason that passes, and has had its time to show. */
function wasIgnoredInChange(e: Evidence): boolean {
  const { wasDisturbed, powerBefore, at } = e.attempt!;
  const wasInTransition = isInTransition(powerBefore) || e.known.changes.powerShownAt > at;
  if (e.isChanging || !(e.shown === "other" ? wasDisturbed : isNotSo(e) && wasInTransition)) {
    return false;
  }
  // A change that is slow to show must not be mistaken for one that was ignored.
  const { withinMs } = e.attempt!.goal.readBack!;
  const firstMs = wasInTransition ? 2000 : withinMs / 2;
  const pauseMs = Math.min(
    Math.max(firstMs, Math.min(8000, withinMs)),
    firstMs * e.progress.deliveries,
  );
  return e.waitedMs >= pauseMs && e.progress.deliveries < MOST_DELIVERIES.ignored;
}

function staysUnreadable(e: Evidence): boolean {
  if (e.shown !== "unreadable" || e.isChanging) return false;
  if (e.answer === "busy" && e.action.kind === "power") return !settles(e) && hasRunOut(e);
  const isFinal = e.answer === undefined || e.answer === "unsupported";
  const isReady = e.action.kind === "power" || e.known.changes.isReady;
  return isFinal || (isReady && (hasRunOut(e) || e.waitedMs >= UNREADABLE_MS));
}

/** Every way in which a command ends, or is sent again. The first row that applies decides. */
// deno-fmt-ignore
export const OUTCOMES: readonly Rule[] = [
  // Nothing of its own has reached the projector.
  { when: (e) => e.progress.withdrawal && (!isDelivered(e) || e.progress.isPassenger),
    then: "cancelled", says: (e) => e.progress.withdrawal!.detail },
  { when: (e) => e.known.reach.link === "disabled",
    then: "failed", says: () => "it is disabled in the inventory" },

  // It cannot be read back, so the reply is all the evidence, and it is never sent twice.
  { when: (e) => isBlind(e) && e.stage === "lost",
    then: "unknown", says: (e) => `${lostBy(e)}; not sent again` },
  { when: (e) => isBlind(e) && e.reply?.bare === "unclear",
    then: "unknown", says: (e) => `the projector said "${e.reply!.value}"` },
  { when: (e) => e.action.kind === "raw" && e.stage === "accepted", then: "confirmed", says: rawReply },
  { when: (e) => e.action.kind === "raw" && e.stage === "refused", then: "failed", says: rawReply },
  { when: (e) => isBlind(e) && e.stage === "refused", then: "failed", says: refusal },
  { when: (e) => isBlind(e) && isOk(e.reply!), then: "confirmed" },
  { when: isBlind, then: "unknown", says: () => "the reply was not OK" },

  // It has been read back, as wanted or as near as this model gets.
  { when: (e) => e.shown === "wanted" && !(settles(e) && e.isChanging),
    then: "confirmed", says: (e) => isDelivered(e) ? null : "it was so already" },
  { when: (e) => e.shown === "partly" && (isDelivered(e) || e.known.readings.model.blanksPictureOnly),
    then: "confirmed", says: () => "picture only" },
  { when: (e) => e.stage === "begun" && !isPowerOn(e.action) && hasGoneQuiet(e),
    then: "confirmed", says: () => "last seen cooling; eco standby?" },
  { when: isFallOver, then: "failed", says: fall },

  // It is over before its effect was seen.
  { when: isWithdrawn,
    then: "unknown", says: (e) => `${e.progress.withdrawal!.detail}, but it had been sent` },
  { when: (e) => e.isDown && isDelivered(e), then: "unknown", says: problem },
  { when: (e) => e.isDown, then: "failed", says: problem },
  { when: (e) => e.isOverdue && isDelivered(e), then: "unknown", says: stillWaiting },
  { when: (e) => e.isOverdue, then: "expired", says: stillWaiting },
  { when: (e) => isTooLate(e) && !isDelivered(e), then: "expired", says: tooLate },
  { when: (e) => isTooLate(e) && e.stage === "unsent",
    then: "unknown", says: () => "it was sent with no effect seen, and is too late to send again" },
  { when: (e) => e.isDark && isDelivered(e),
    then: "unknown", says: () => "projector went to standby" },

  // This projector cannot do it, or not now.
  { when: (e) => e.isDark && e.power === "cooling", then: "failed", says: () => "projector is cooling down" },
  { when: (e) => e.isDark, then: "failed", says: () => "projector is in standby; power it on first" },
  { when: (e) => obstacle(e) && mayGoWithout(e), then: "confirmed", says: obstacle },
  { when: obstacle, then: "failed", says: obstacle },

  // It was refused, and a fresh reading shows that it is not so already.
  { when: (e) => e.stage === "refused" && e.shown !== "unread" && mayPass(e) && isRetryDue(e), then: "again" },
  { when: (e) => e.stage === "refused" && e.shown !== "unread" && !mayPass(e) && mayGoWithout(e) && e.reply!.error === "ERR1",
    then: "confirmed", says: refusal },
  { when: (e) => e.stage === "refused" && e.shown !== "unread" && !mayPass(e), then: "failed", says: refusal },

  // It was accepted, and its effect has not been seen.
  { when: (e) => e.action.kind === "power" && e.shown === "unreadable" && e.answer === "failure" && e.stage !== "lost",
    then: "failed", says: (e) => withFaults("the projector reports a failure (ERR4)", e) },
  { when: (e) => e.stage === "accepted" && wasIgnoredInChange(e) && isSafeToRepeat(e), then: "again" },
  { when: (e) => (e.stage === "accepted" || e.stage === "begun") && staysUnreadable(e),
    then: "confirmed", says: () => "accepted; cannot be read back" },
  { when: (e) => e.stage === "accepted" && e.shown === "other" && !e.isChanging && hasRunOut(e),
    then: "failed", says: (e) => withFaults(`the projector said OK, but nothing changed within ${
      e.attempt!.goal.readBack!.withinMs / 1000} s`, e) },

  // It may have arrived, and its effect has not been seen.
  { when: (e) => e.stage === "lost" && (e.shown === "other" || (isNotSo(e) && e.answer === "busy")) &&
      e.progress.deliveries < MOST_DELIVERIES.lost && isSafeToRepeat(e),
    then: "again" },
  { when: (e) => e.stage === "lost" && isNotSo(e) && !e.isChanging && hasRunOut(e),
    then: "unknown", says: (e) => withFaults(lostBy(e), e) },
];
