import {
  type Action,
  type Command,
  describeFault,
  faultsIn,
  type ProjectorState,
  wentWrong,
} from "../fleet/mod.ts";
import { differenceFrom } from "../fleet/verify.ts";
import { isLit } from "../pjlink/mod.ts";
import { isPowerOn } from "../projector/commands/actions.ts";
import { comingTime } from "../text/phrases.ts";
import { CLOCK_TOLERANCE_MS } from "./clock_watch.ts";
import type { Owed } from "./hours_file.ts";

// How what is owed to one projector gets done: when it is tried, and what a try costs.

/** The pause after the first try, after the second, and after each later one. */
const RETRY_MS = [10_000, 30_000, 60_000];
const MOST_FAILURES = 3;
const REST_MS = 3_600_000;

/** All that the next step depends on. */
export interface Situation {
  now: number;
  state: ProjectorState;
  /** How the projector is to be left. */
  goals: readonly Action[];
  /** When the period began. */
  since: number;
  /** Before this time, the scene's waits would not be over yet. */
  notBefore: number;
  timezone: string | null;
}

/** What to do about what is owed. `stuck` is a wait for something that may never come. */
export type Step =
  | { kind: "done" }
  | { kind: "send"; actions: Action[] }
  | { kind: "wait" | "stuck"; why: string };

function isSeen(action: Action, state: ProjectorState): boolean {
  if (action.kind !== "power") return state.power === "on" && !differenceFrom(action, state);
  if (action.on) return state.power === "on";
  return !!state.power && !isLit(state.power);
}

/** Why a projector must not be switched on; undefined if it may be. */
export function whyNotToSwitchOn(state: ProjectorState, since: number): string | undefined {
  // Many projectors tell no faults in standby. What they told before this period may be long over.
  const recent = state.oldErrors && state.oldErrors.at >= since ? state.oldErrors.errors : null;
  const errors = faultsIn(state.errors ?? recent).filter(({ level }) => level === "error");
  if (errors.length === 0) return undefined;
  return `it is not switched on while it reports ${errors.map(describeFault).join(", ")}`;
}

function pauseAfter(tries: number): number {
  if (tries === 0) return 0;
  return RETRY_MS[tries - 1] ?? RETRY_MS.at(-1)!;
}

/** Why the next try has to wait; undefined if it is due. */
function whyNotYet(owed: Owed, { now, timezone }: Situation): string | undefined {
  const { restedAt, triedAt, tries, cause, until } = owed;
  // A try that lies in the future was timed by a clock that has been set back since.
  if (triedAt !== undefined && triedAt > now + CLOCK_TOLERANCE_MS) return undefined;
  if (restedAt !== undefined && now < restedAt + REST_MS) {
    const restEndsAt = restedAt + REST_MS;
    const isLastTry = !owed.isOpen && until !== null && restEndsAt >= until;
    if (isLastTry) return `three tries failed: ${cause}`;
    const next = comingTime(restEndsAt, now, timezone);
    return `three tries failed, and the next is at ${next}: ${cause}`;
  }
  const isPausing = triedAt !== undefined && now < triedAt + pauseAfter(tries);
  return isPausing ? `${cause}; it is tried again soon` : undefined;
}

/** The next step towards what is owed. Before `done` or `send` is taken, the projector is read anew. */
export function nextStep(owed: Owed, situation: Situation): Step {
  const { now, state, goals, since, notBefore } = situation;
  if (state.link === "connecting") return { kind: "wait", why: "it has not answered yet" };
  if (state.link !== "online") {
    return { kind: "stuck", why: state.problem ?? "it cannot be reached" };
  }
  const missing = goals.filter((goal) => owed.settings.includes(goal.kind) && !isSeen(goal, state));
  if (missing.length === 0) return { kind: "done" };
  const mustLight = missing.some(isPowerOn);
  if (state.power === "warming" && mustLight) return { kind: "wait", why: "it is warming up" };
  if (state.power === "cooling" && mustLight) return { kind: "wait", why: "it is cooling down" };
  const isTimeUp = owed.until !== null && now >= owed.until;
  const isOwedAllPeriod = owed.isOpen && mustLight;
  if (isTimeUp && !isOwedAllPeriod) {
    const lastTry = owed.cause ? `; at its last try: ${owed.cause}` : "";
    return { kind: "stuck", why: `the hub has stopped trying${lastTry}` };
  }
  const fault = mustLight ? whyNotToSwitchOn(state, since) : undefined;
  const obstacle = fault ?? whyNotYet(owed, situation);
  if (obstacle) return { kind: "stuck", why: obstacle };
  if (now < notBefore && !mustLight) return { kind: "wait", why: "the scene has a wait" };
  // A projector may lose its settings while it is off, so the whole scene follows a power-on.
  return { kind: "send", actions: mustLight ? [...goals] : missing };
}

/** What is owed after a try whose commands have all ended. */
export function afterTry(
  owed: Owed,
  commands: readonly Command[],
  wasReachable: boolean,
  now: number,
): Owed {
  // Someone who cancels a command of the hub does not want it back ten seconds later.
  const isSettled = (kind: string): boolean => {
    const last = commands.findLast(({ action }) => action.kind === kind);
    return last?.state === "confirmed" || last?.cancelledBy !== undefined;
  };
  const wasCancelled = commands.some(({ action, cancelledBy }) => cancelledBy && isPowerOn(action));
  const settings = wasCancelled ? [] : owed.settings.filter((kind) => !isSettled(kind));
  const culprit = commands.find(wentWrong);
  const cause = culprit?.detail ?? "another command took its place";
  const hasLit = commands.some(({ action, state }) => isPowerOn(action) && state === "confirmed");
  const failures = hasLit ? 0 : owed.failures;
  const tried = { ...owed, settings, tries: owed.tries + 1, triedAt: now, cause, failures };
  if (!culprit) return tried;
  const hasReachedProjector = culprit.sent || (culprit.state === "failed" && wasReachable);
  if (!hasReachedProjector) return tried;
  if (failures + 1 < MOST_FAILURES) return { ...tried, failures: failures + 1 };
  return { ...tried, failures: 0, restedAt: now };
}
