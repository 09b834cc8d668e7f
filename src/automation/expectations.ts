import { type ProjectorState, resolveInput } from "../fleet/mod.ts";
import { isLit } from "../pjlink/mod.ts";
import { namedInput } from "../projector/input_names.ts";
import type { Expected } from "../projector/state.ts";
import type { Assessment, HubAssessment, Progress } from "./venue.ts";

const GRACE_MS = 5 * 60_000;

/** Whether a projector is as wanted. One that cannot be reached counts as not on. Null is unknown. */
function isMet({ link, power }: ProjectorState, wantsOn: boolean): boolean | null {
  if (link === "online") return power && isLit(power) === wantsOn;
  if (link === "connecting") return null;
  return wantsOn ? false : null;
}

/** The name of the input that a lit projector should show and does not. */
function missingInput({ state, goals }: Assessment): string | undefined {
  const goal = goals.find((action) => action.kind === "input");
  if (!goal || state.link !== "online" || state.power !== "on" || !state.input) return undefined;
  const code = resolveInput(state, goal.input);
  return code && code !== state.input.code ? namedInput(state, code).name : undefined;
}

/** Why nobody need be told that a projector is not as its hours want it. */
function excuseFor({ should, facts }: Assessment, progress: Progress | undefined): string | null {
  if (should.rule === "hold") return "it is held";
  // What looks like a remote control may be a projector that has shut itself down.
  if (should.rule === "override" && facts.override!.by !== null) {
    return `switched ${facts.hours!.wantsOn ? "off" : "on"} by ${facts.override!.by}`;
  }
  const isCountingDown = facts.countdown?.kind === "after-hours" && progress?.kind !== "stuck";
  return isCountingDown ? "it goes off by itself" : null;
}

/** What keeps the hub from closing a difference, as words that go on from the reason. */
function obstacleTo(wantsOn: boolean, progress: Progress | undefined): string | undefined {
  if (progress?.kind === "stuck") return progress.why;
  if (progress?.kind !== "done") return undefined;
  return wantsOn
    ? 'the hub does not switch it on by itself now, but "release" does'
    : 'the hub does not switch it off by itself now, but "close" does';
}

/** Compares projectors with their hours. */
export class Expectations {
  /** When each was last known to be as wanted, or to have an excuse. */
  readonly #fineAt = new Map<string, number>();
  /** Until when a projector that is not on that list is taken to have been fine. */
  #watchedUntil: number;

  constructor(watchedUntil: number) {
    this.#watchedUntil = watchedUntil;
  }

  /** Gives five minutes from now to these projectors, and to any that are new. */
  restart(names: Iterable<string>, now: number): void {
    this.#watchedUntil = now;
    for (const name of names) this.#fineAt.delete(name);
  }

  /** How a projector stands with its hours. */
  look(assessment: Assessment & Partial<HubAssessment>): Expected | null {
    const { state, should, progress, isInputKnown, wasClosingMissed } = assessment;
    const { hours, now } = assessment.facts;
    if (hours?.wantsOn === undefined) return null;
    const { entry, period, wantsOn } = hours;
    const power = wantsOn ? "on" : "off";
    const met = isMet(state, wantsOn);
    const excuse = met === false ? excuseFor(assessment, progress) : null;
    const wanted = isInputKnown && should.goal === "scene" ? missingInput(assessment) : undefined;
    const isFine = met ? !wanted : !!excuse;
    const watchedUntil = wasClosingMissed ? period.since : this.#watchedUntil;
    // A time that is yet to come was read from a clock that has been set back since.
    const fineAt = isFine ? now : Math.min(now, this.#fineAt.get(state.name) ?? watchedUntil);
    this.#fineAt.set(state.name, fineAt);
    const expected: Expected = {
      power,
      by: entry.name,
      met,
      excuse,
      isOverdue: false,
      why: should.why,
    };
    if (isFine || met === null) return expected;

    const since = Math.max(period.since, fineAt);
    // A first try may wait long for its turn in a stagger, and is not overdue. A retry can be.
    const isFirstTry = !progress || (progress.kind === "under way" && progress.isFirstTry);
    const isOnItsWay = isFirstTry && state.queue.length > 0;
    const isOverdue = now - since >= GRACE_MS && !isOnItsWay;
    const detail = wanted
      ? `it shows ${state.input!.name}, not ${wanted}`
      : obstacleTo(wantsOn, progress);
    return {
      ...expected,
      why: detail ? `${should.why}; ${detail}` : should.why,
      ...Number.isFinite(since) && { since },
      ...wanted ? { wrongInput: { wanted, isOverdue } } : { isOverdue },
    };
  }
}
