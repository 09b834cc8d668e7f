import type { Action, FleetSnapshot, ProjectorState } from "../fleet/mod.ts";
import { isPowerOn } from "../projector/commands/actions.ts";
import type { HoursFile } from "./hours_file.ts";
import type { Interventions } from "./interventions.ts";
import { OverrideTracker } from "./override_tracker.ts";
import {
  type Countdown,
  type Facts,
  type HoursFacts,
  isSinceBoundary,
  type ShouldBe,
  shouldBe,
} from "./should_be.ts";
import { type Area, Timetable } from "./timetable.ts";

/** One projector at one moment: what is known of it, and what it should be. */
export interface Assessment {
  state: ProjectorState;
  facts: Facts;
  should: ShouldBe;
  /** Its hours, and how their scene leaves it. There are none while the clock is not trusted. */
  area: Area | undefined;
  goals: Action[];
}

/** How far the hub has got with what it owes one projector. */
export type Progress =
  | { kind: "done" | "left alone" }
  | { kind: "under way"; isFirstTry: boolean }
  /** `isLasting`: the first retry has not helped, or none is in sight. */
  | { kind: "stuck"; why: string; isLasting: boolean };

/** An assessment with what only a hub knows. */
export interface HubAssessment extends Assessment {
  progress: Progress;
  /** False if it was already on when it came under these hours. Its input is then not judged. */
  isInputKnown: boolean;
  /** Whether the hub was away when its present closed period began. */
  wasClosingMissed: boolean;
}

/** Where the facts about a venue are kept. It gathers them for `shouldBe`, and decides nothing. */
export class Venue {
  readonly interventions: Interventions;
  readonly file: HoursFile;
  readonly timetable: Timetable;
  readonly overrides: OverrideTracker;
  /** While the clock is not trusted, every projector is treated as having no hours. */
  isClockTrusted = true;

  constructor(interventions: Interventions, file: HoursFile) {
    this.interventions = interventions;
    this.file = file;
    this.timetable = new Timetable(file);
    this.overrides = new OverrideTracker(interventions, this.timetable);
  }

  /** Takes the hours and scenes of a new inventory. */
  plan(fleet: FleetSnapshot, now: number): void {
    this.timetable.plan(fleet);
    this.timetable.update(now);
  }

  hoursOf(name: string): HoursFacts | undefined {
    const area = this.#areaOf(name);
    if (!area) return undefined;
    const { entry, period, words } = area;
    return { entry, period, words, wantsOn: this.timetable.wantsOn(name) };
  }

  assess(state: ProjectorState, now: number, countdown?: Countdown): Assessment {
    const { name } = state;
    const { hold, override } = this.interventions.of(name);
    const facts = { now, hold, override, hours: this.hoursOf(name), countdown };
    const area = this.#areaOf(name);
    const goals = area ? this.#goalsOf(name, area, now) : [];
    return { state, facts, should: shouldBe(facts), area, goals };
  }

  #areaOf(name: string): Area | undefined {
    return this.isClockTrusted ? this.timetable.areaOf(name) : undefined;
  }

  /** How the scene leaves a projector, but on the input that a person last chose. */
  #goalsOf(name: string, { period }: Area, now: number): Action[] {
    const goals = this.timetable.goalsOf(name);
    const { chosen } = this.interventions.of(name);
    const isShowing = goals.some((goal) => isPowerOn(goal) || goal.kind === "input");
    if (!chosen || !isShowing || !isSinceBoundary(chosen, period, now)) return goals;
    const chosenInput: Action = { kind: "input", input: chosen.input };
    return [...goals.filter(({ kind }) => kind !== "input"), chosenInput];
  }
}
