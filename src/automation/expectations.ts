import type { ProjectorState } from "../fleet/mod.ts";
import { isLit } from "../pjlink/mod.ts";
import type { Expected } from "../projector/state.ts";
import type { Marks } from "./marks.ts";
import type { People } from "./people.ts";
import type { Timetable } from "./timetable.ts";

const GRACE_MS = 5 * 60_000;

/** Whether a projector is as wanted. One that cannot be reached may be off, but is not on. */
function isMet({ link, power }: ProjectorState, wantsOn: boolean): boolean | null {
  if (link === "online") return power && isLit(power) === wantsOn;
  return wantsOn && link !== "connecting" ? false : null;
}

/** Compares projectors with their hours. */
export class Expectations {
  readonly #timetable: Timetable;
  readonly #marks: Marks;
  readonly #people: People;
  /** When each was last known to be as wanted, or to have an excuse. */
  readonly #fineAt = new Map<string, number>();
  /** Until when an earlier run is taken to have seen to it. */
  watchedUntil = -Infinity;

  constructor(timetable: Timetable, marks: Marks, people: People) {
    this.#timetable = timetable;
    this.#marks = marks;
    this.#people = people;
  }

  /** Starts the five minutes afresh, because the hours themselves have changed. */
  restart(now: number): void {
    this.watchedUntil = now;
    this.#fineAt.clear();
  }

  /** How a projector stands with its hours at the wall time `now`. */
  look(state: ProjectorState, now: number): Expected | null {
    const { name, queue } = state;
    const wantsOn = this.#timetable.wantsOn(name);
    if (wantsOn === undefined) return null;
    const { entry, period } = this.#timetable.areaOf(name)!;
    const met = isMet(state, wantsOn);
    const override = this.#people.overrideOf(name);
    const excuse = met !== false
      ? null
      : this.#marks.isHeld(name, now)
      ? "it is held"
      : override?.power === !wantsOn
      ? `switched ${wantsOn ? "off" : "on"} by ${override.by}`
      : null;
    // A time that is yet to come was read from a clock that has been set back since.
    const fineAt = met || excuse ? now : Math.min(now, this.#fineAt.get(name) ?? this.watchedUntil);
    this.#fineAt.set(name, fineAt);
    const since = Math.max(period.since, fineAt);
    const isOnItsWay = queue.some(({ action }) => action.kind === "power" && action.on === wantsOn);
    const isOverdue = met === false && !excuse && !isOnItsWay && now - since >= GRACE_MS;
    return { power: wantsOn ? "on" : "off", by: entry.name, met, excuse, isOverdue };
  }
}
