import type { Action, FleetSnapshot, ProjectorState } from "../fleet/mod.ts";
import { lastingActions, type Phase, planPhases } from "../fleet/scenes.ts";
import type { HoursEntry } from "../inventory/hours.ts";
import { findScene, Targets } from "../inventory/mod.ts";
import { CLOCK_TOLERANCE_MS } from "./clock_watch.ts";
import { type HoursFile, recordOf } from "./hours_file.ts";
import { describePeriod, periodOf, type TimedPeriod } from "./periods.ts";

/** What the scene of one kind of period asks. */
export interface ScenePlan {
  name: string | null;
  phases: Phase[];
  /** How it leaves each projector that it names. */
  goals: Map<string, Action[]>;
}

/** One entry of `hours`, as it stands now. */
export interface Area {
  entry: HoursEntry;
  period: TimedPeriod;
  /** The period in words. */
  words: string;
  scene: ScenePlan;
  /** Every projector that either of its scenes names. */
  members: Set<string>;
}

interface Plans {
  entry: HoursEntry;
  open: ScenePlan;
  closed: ScenePlan;
  members: Set<string>;
}

function planOf(
  name: string | null,
  { info, projectors }: FleetSnapshot,
  targets: Targets<ProjectorState>,
): ScenePlan {
  const scene = name === null ? undefined : findScene(info.scenes, name);
  const phases = scene ? planPhases(scene, projectors, targets) : [];
  const goals = new Map<string, Action[]>();
  for (const [member, actions] of phases.flatMap(({ plan }) => [...plan])) {
    goals.set(member, lastingActions([...goals.get(member) ?? [], ...actions]));
  }
  return { name, phases, goals };
}

/** Says which hours each projector is under, and what they want of it now. */
export class Timetable {
  entries: readonly HoursEntry[] = [];
  areas: Area[] = [];
  readonly #file: HoursFile;
  #plans: Plans[] = [];
  #placeOf = new Map<string, number>();

  constructor(file: HoursFile) {
    this.#file = file;
  }

  /** Every projector that is under any hours. */
  get members(): Iterable<string> {
    return this.#placeOf.keys();
  }

  areaOf(name: string): Area | undefined {
    const place = this.#placeOf.get(name);
    return place === undefined ? undefined : this.areas[place];
  }

  /** How the scene of the present period leaves a projector. */
  goalsOf(name: string): Action[] {
    return this.areaOf(name)?.scene.goals.get(name) ?? [];
  }

  /** Whether a projector's hours want it on; undefined if they do not say. */
  wantsOn(name: string): boolean | undefined {
    return this.goalsOf(name).find((action) => action.kind === "power")?.on;
  }

  /** Takes the hours and scenes of a new inventory. `update` has to follow. */
  plan(fleet: FleetSnapshot): void {
    this.entries = fleet.info.hours ?? [];
    const targets = new Targets(fleet.projectors);
    this.#plans = this.entries.map((entry) => {
      const open = planOf(entry.open, fleet, targets);
      const closed = planOf(entry.closed, fleet, targets);
      const members = new Set([...open.goals.keys(), ...closed.goals.keys()]);
      return { entry, open, closed, members };
    });
    this.#placeOf = new Map(
      this.#plans.flatMap(({ members }, place) =>
        [...members].map((name) => [name, place] as const)
      ),
    );
  }

  /** Finds the present period of each entry. */
  update(now: number): void {
    this.areas = this.#plans.map(({ entry, open, closed, members }) => {
      const record = recordOf(this.#file, entry, this.entries);
      // A clock that is corrected back a little does not undo the boundary that it has just passed.
      const isJustBeforeEntry = record && now < record.since &&
        record.since - now <= CLOCK_TOLERANCE_MS;
      const at = isJustBeforeEntry ? record.since : now;
      const period = periodOf(entry, at, record?.special);
      const words = describePeriod(entry, period, at);
      return { entry, period, words, scene: period.isOpen ? open : closed, members };
    });
  }
}
