import { type Command, type Fleet, hasEnded, type ProjectorState } from "../fleet/mod.ts";
import type { Plan } from "../fleet/scenes.ts";
import type { Inventory } from "../inventory/mod.ts";
import { isLit } from "../pjlink/mod.ts";
import type { Clock } from "../platform/clock.ts";
import { isPowerOn } from "../projector/commands/actions.ts";
import { dateAndTime } from "../text/phrases.ts";
import { Boundaries, type Crossing } from "./boundaries.ts";
import { reviewRun } from "./boundary_runs.ts";
import { CLOCK_TOLERANCE_MS } from "./clock_watch.ts";
import { AUTOMATIC } from "./command_origin.ts";
import { ContactWatch } from "./contact_watch.ts";
import { Countdowns } from "./countdowns.ts";
import type { Stamp } from "./interventions.ts";
import { whyNotToSwitchOn } from "./next_step.ts";
import { OwedStore } from "./owed_store.ts";
import { afterCommand, isFromWrongClock, owedAgain, owedByBoundary } from "./owing.ts";
import { OWED_FOR_MS, Reconciler } from "./reconciler.ts";
import type { RunResult } from "./run_result.ts";
import type { Run } from "./scene_runs.ts";
import type { Area } from "./timetable.ts";
import type { Assessment, HubAssessment, Venue } from "./venue.ts";

/** What the controller of the hours works with. */
export interface HoursControllerOptions {
  clock: Clock;
  venue: Venue;
  /** The fleet, with commands given in a user's name. */
  fleetOf(user: string): Fleet;
  find(name: string): ProjectorState | undefined;
  /** Asks for another look soon. */
  wake(): void;
  onResult(run: Run, result: RunResult): void;
  onError(error: unknown): void;
}

/** An opening that is later than this touches nothing that is lit. */
const LATE_OPENING_MS = 60_000;

/** Keeps the hours and the countdowns at a hub: it gathers what is owed, and has the loop do it. */
export class HoursController {
  readonly boundaries: Boundaries;
  readonly #options: HoursControllerOptions;
  readonly #venue: Venue;
  readonly #owedStore: OwedStore;
  readonly #reconciler: Reconciler;
  readonly #contacts: ContactWatch;
  readonly #countdowns: Countdowns;
  /** The projectors that were held or overridden at the last look. */
  #leftAlone = new Set<string>();
  /** The projectors whose input can be judged: they have returned, or an input was owed to them. */
  readonly #inputKnown = new Set<string>();
  /** Until the first look by a trusted clock, the hub knows nothing of what it has missed. */
  #isStarting = true;

  constructor(inventory: Inventory, options: HoursControllerOptions) {
    const { clock, venue } = options;
    this.#options = options;
    this.#venue = venue;
    this.#owedStore = new OwedStore(venue.file, clock, inventory.projectors);
    this.#reconciler = new Reconciler({ ...options, owedStore: this.#owedStore });
    this.#contacts = new ContactWatch(clock);
    this.#countdowns = new Countdowns(clock);
    this.boundaries = new Boundaries(
      venue.file,
      venue.timetable,
      () => this.#owedStore.noteChange(),
    );
    this.configure(inventory);
  }

  /** The projectors that it must look at although they may be under no hours. */
  get watched(): Iterable<string> {
    return this.#countdowns.watched;
  }

  configure({ projectors }: Inventory): void {
    this.#owedStore.relabel(projectors);
    this.#venue.interventions.relabel();
    this.#countdowns.configure(projectors);
  }

  /** Takes in commands as they are given, and as they end. */
  noteCommands(commands: readonly Command[]): void {
    this.#contacts.noteCommands(commands);
    this.#countdowns.noteCommands(commands);
    for (const command of commands.filter(hasEnded)) {
      const name = command.projector;
      const owed = this.#owedStore.get(name);
      const left = owed && afterCommand(owed, command, this.#venue.timetable.wantsOn(name));
      if (!left || left === owed) continue;
      if (left.settings.length > 0) this.#owedStore.set(left);
      else this.#owedStore.delete(name);
    }
    this.#reconciler.noteCommands(commands);
  }

  /** Owes the opening to released projectors, and forgets their failed tries. */
  release(names: readonly string[], now: number): void {
    for (const name of names) {
      const owed = this.#owedStore.get(name);
      if (owed) this.#owedStore.set({ ...owed, tries: 0, failures: 0, restedAt: undefined });
      this.#oweOpening(name, now);
    }
  }

  /** Does what `open` or `close` means for an area, whose special hours are in force already. */
  enterNow(area: Area, wasOpen: boolean, now: number): void {
    this.boundaries.look(now, false);
    this.#venue.overrides.endOverrides([...area.members]);
    // Extending an opening must not change what an audience is watching.
    this.#enter(area, now, wasOpen && area.period.isOpen ? "standby only" : "whole scene");
  }

  /** Does what is due, and returns how each of these projectors stands. */
  look(states: readonly ProjectorState[], now: number): HubAssessment[] {
    const venue = this.#venue;
    if (venue.isClockTrusted) {
      for (const crossing of this.boundaries.look(now, this.#isStarting)) {
        this.#takeCrossing(crossing, now);
      }
      this.#observe(states.filter(({ name }) => venue.timetable.areaOf(name)), now);
    }
    const assessments = states.map((state) => this.#assess(state, now));
    if (venue.isClockTrusted) this.#review(assessments, now);
    this.#isStarting = !venue.isClockTrusted;
    const progressOf = this.#reconciler.look(assessments, now);
    const hubAssessments = assessments.map((assessment): HubAssessment => {
      const progress = progressOf.get(assessment.state.name)!;
      const { area } = assessment;
      const wasClosingMissed = !!area && !area.period.isOpen &&
        !!this.boundaries.recordOf(area)?.run?.isLate;
      return {
        ...assessment,
        progress,
        isInputKnown: this.#isInputKnown(assessment),
        wasClosingMissed,
      };
    });
    if (venue.isClockTrusted) this.#reportRuns(hubAssessments, now);
    this.#owedStore.saveSoon();
    return hubAssessments;
  }

  /** Writes down all that is owed, for the next start. */
  save(): void {
    this.#owedStore.save();
  }

  #assess(state: ProjectorState, now: number): Assessment {
    const venue = this.#venue;
    const { name } = state;
    const assessment = venue.assess(state, now);
    const mayBeOpen = !venue.isClockTrusted && venue.timetable.areaOf(name);
    if (assessment.should.rule === "hold" || mayBeOpen) {
      this.#countdowns.stop(name);
      return assessment;
    }
    const countdown = this.#countdowns.look(state, assessment.facts.hours, now);
    return countdown ? venue.assess(state, now, countdown) : assessment;
  }

  #takeCrossing({ area, cause }: Crossing, now: number): void {
    const { members, period: { isOpen, since } } = area;
    if (cause !== "boundary") {
      for (const name of members) this.#reconciler.forget(name);
      if (cause === "clock") {
        for (const name of members) this.#oweOpening(name, now);
      }
      return;
    }
    const isOver = (stamp: Stamp | undefined): boolean =>
      !stamp || stamp.at < since || stamp.at > now + CLOCK_TOLERANCE_MS;
    this.#venue.interventions.change(members, ({ override, chosen, ...others }) => ({
      ...others,
      override: isOver(override) ? undefined : override,
      chosen: isOver(chosen) ? undefined : chosen,
    }));
    const lateMs = now - since;
    const isOpeningInTime = !this.#isStarting && lateMs <= LATE_OPENING_MS;
    const isInTime = isOpen ? isOpeningInTime : lateMs <= OWED_FOR_MS;
    if (isInTime) {
      this.#enter(area, now, "whole scene");
      return;
    }
    this.#enter(area, now, isOpen ? "standby only" : "what is still owed");
    const run = this.boundaries.recordOf(area)!.run;
    if (!run) return;
    run.isLate = true;
    if (lateMs <= OWED_FOR_MS) return;
    run.isReported = true;
    this.#report(run, { outcome: "missed", detail: describeMiss(area) });
  }

  /** Writes down what a boundary leaves owed, and gives the whole scene if it is in time for that. */
  #enter(
    area: Area,
    now: number,
    how: "whole scene" | "standby only" | "what is still owed",
  ): void {
    const { members, period, scene } = area;
    const at = how === "standby only" && period.special ? now : period.since;
    const run = scene.name === null
      ? undefined
      : { scene: scene.name, at, isReported: false, isLate: false };
    this.boundaries.recordOf(area)!.run = run;
    const goals: Plan = new Map();
    for (const name of members) {
      const state = this.#options.find(name)!;
      this.#reconciler.forget(name);
      const owed = how === "standby only"
        ? owedAgain(state, area, undefined, now)
        : owedByBoundary(state, area, now);
      if (!owed) continue;
      this.#owedStore.set(owed);
      const assessment = this.#venue.assess(state, now);
      const isBarred = assessment.goals.some(isPowerOn) && !isLit(state.power) &&
        whyNotToSwitchOn(state, period.since);
      if (assessment.should.goal === "scene" && !isBarred) goals.set(name, assessment.goals);
    }
    this.#owedStore.save();
    if (how === "whole scene") this.#reconciler.runScene(area, goals);
  }

  /** Turns what has happened to projectors with no command into facts. */
  #observe(states: readonly ProjectorState[], now: number): void {
    const { overrides, timetable } = this.#venue;
    const { returned, switched, inputs } = this.#contacts.observe(states);
    overrides.noteSwitched(switched, now);
    overrides.noteInputs(inputs, now);
    for (const name of returned) {
      this.#inputKnown.add(name);
      this.#oweOpening(name, now);
    }
    for (const [name, isOn] of switched) {
      if (isOn !== timetable.wantsOn(name)) this.#owedStore.delete(name);
    }
    overrides.endWhereAsWanted(states);
  }

  /** Owes the opening to each projector at the start, and when its hold or override has ended. */
  #review(assessments: readonly Assessment[], now: number): void {
    const wasLeftAlone = this.#leftAlone;
    this.#leftAlone = new Set();
    for (const { state: { name }, should, area } of assessments) {
      const owed = this.#owedStore.get(name);
      // An edit may have put it under other hours.
      if (owed?.isOpen !== area?.period.isOpen) this.#owedStore.delete(name);
      else if (owed && isFromWrongClock(owed, area!, now)) {
        this.#owedStore.set({ ...owed, until: now });
      }
      if (should.rule === "hold" || should.rule === "override") this.#leftAlone.add(name);
      else if (this.#isStarting || wasLeftAlone.has(name)) this.#oweOpening(name, now);
    }
  }

  #oweOpening(name: string, now: number): void {
    const state = this.#options.find(name);
    const area = this.#venue.timetable.areaOf(name);
    const owed = state && area && owedAgain(state, area, this.#owedStore.get(name), now);
    if (owed) this.#owedStore.set(owed);
  }

  #isInputKnown({ state: { name }, area }: Assessment): boolean {
    if (this.#owedStore.get(name)?.settings.includes("input")) this.#inputKnown.add(name);
    if (this.#inputKnown.has(name)) return true;
    return area !== undefined && this.boundaries.recordOf(area)?.hadBoundary === true;
  }

  #reportRuns(all: readonly HubAssessment[], now: number): void {
    for (const area of this.#venue.timetable.areas) {
      const record = this.boundaries.recordOf(area)!;
      const review = record.run && reviewRun(record.run, area, all, now);
      if (!review) continue;
      const { scene } = record.run!;
      record.run = review.goesOn;
      this.#report({ scene, at: review.at }, review.result);
    }
  }

  #report({ scene, at }: { scene: string; at: number }, result: RunResult): void {
    this.#owedStore.noteChange();
    this.#owedStore.save();
    this.#options.onResult({ scene, at, by: AUTOMATIC.hours }, result);
  }
}

function describeMiss({ entry, period }: Area): string {
  const due = `it was due at ${dateAndTime(period.since)}`;
  if (period.isOpen) return `${due}; what is in standby is switched on now`;
  if (entry.afterHoursMinutes) return `${due}; it is run now`;
  return `${due}, and nothing is switched off late`;
}
