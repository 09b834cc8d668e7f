import { ERROR_WORDS } from "../../pjlink/mod.ts";
import { describeFault, faultsIn } from "../state.ts";
import { explainRefusal, isPowerOn } from "./actions.ts";
import type { Evidence } from "./evidence.ts";
import { showsWithinMs } from "./conditions.ts";
import { PATIENCE_MS } from "./progress.ts";

// The words in which an outcome gives its cause.

/** Adds the faults that are new, or else the errors that stand. */
function withFaults(text: string, { newFaults, known }: Evidence): string {
  const standing = faultsIn(known.readings.values.errors).filter(({ level }) => level === "error");
  const faults = (newFaults.length > 0 ? newFaults : standing).map(describeFault);
  return faults.length > 0 ? `${text}; it reports ${faults.join(", ")}` : text;
}

function lossOf({ progress: { stage } }: Evidence): string {
  return "cause" in stage ? stage.cause : "";
}

function waitOf({ progress }: Evidence): string {
  return `still ${progress.lastWait?.reason ?? "queued"}`;
}

export const withdrawal = (e: Evidence): string => e.progress.withdrawal!.detail;
export const withdrawnLate = (e: Evidence): string => `${withdrawal(e)}, but it had been sent`;
export const linkProblem = (e: Evidence): string | null => e.known.reach.problem;
export const refusal = (e: Evidence): string => explainRefusal(e.action, e.reply!);
export const ownWords = (e: Evidence): string => `the projector said "${e.reply!.value}"`;
export const lostOnce = (e: Evidence): string => `${lossOf(e)}; not sent again`;
export const lost = (e: Evidence): string => withFaults(lossOf(e), e);
export const failure = (e: Evidence): string =>
  withFaults("the projector reports a failure (ERR4)", e);
export const stillWaiting = (e: Evidence): string => `${waitOf(e)} after ${PATIENCE_MS / 1000} s`;

export function obstacle({ fit }: Evidence): string | null {
  return fit && "reason" in fit ? fit.reason : null;
}

export function tooLate(e: Evidence): string {
  const seconds = Math.round(e.progress.sendWithinMs / 1000);
  return `${waitOf(e)} after ${seconds} s, which is too late`;
}

export function ignored(e: Evidence): string {
  return withFaults(
    `the projector said OK, but nothing changed within ${showsWithinMs(e) / 1000} s`,
    e,
  );
}

export function fall(e: Evidence): string {
  const began = isPowerOn(e.action) ? "it began to light" : "it began to switch off";
  const now = e.known.readings.values.power;
  return withFaults(`${began}, and went back${now ? ` to ${now}` : ""}`, e);
}

export function rawReply({ attempt, reply }: Evidence): string {
  const { name, value, error, bare } = reply!;
  if (bare) return value;
  const meaning = error && value.length === error.length ? ` (${ERROR_WORDS[error]})` : "";
  return `%${attempt!.goal.request.class}${name}=${value}${meaning}`;
}
