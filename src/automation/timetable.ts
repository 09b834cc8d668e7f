import type { FleetSnapshot } from "../fleet/mod.ts";
import { type Plan, planScene } from "../fleet/scenes.ts";
import { type HoursEntry, type Period, periodAt } from "../inventory/hours.ts";
import { findScene } from "../inventory/mod.ts";

/** One entry of `hours`, as it stands now. */
export interface Area {
  entry: HoursEntry;
  period: Period;
  /** The scene of this period, and what it asks of each projector. */
  scene: string | null;
  plan: Plan;
  /** Everyone that either of its scenes names. */
  members: Set<string>;
}

/** Says which hours each projector is under, and what they want of it now. */
export class Timetable {
  areas: Area[] = [];
  #areaOf = new Map<string, Area>();
  #hours: readonly HoursEntry[] | undefined;

  areaOf(name: string): Area | undefined {
    return this.#areaOf.get(name);
  }

  /** Whether a projector's hours want it on; undefined if they do not say. */
  wantsOn(name: string): boolean | undefined {
    return this.areaOf(name)?.plan.get(name)?.findLast((action) => action.kind === "power")?.on;
  }

  /** Works everything out anew, if the inventory has changed or a period has ended. */
  update({ info, projectors }: FleetSnapshot, now: number): void {
    const isCurrent = ({ period }: Area): boolean => now >= period.since && now < period.until;
    if (info.hours === this.#hours && this.areas.every(isCurrent)) return;
    this.#hours = info.hours;
    const planOf = (name: string | null): Plan => {
      const scene = name === null ? undefined : findScene(info.scenes, name);
      return scene ? planScene(scene, projectors) : new Map();
    };
    this.areas = (info.hours ?? []).map((entry) => {
      const period = periodAt(entry, now);
      const [open, closed] = [planOf(entry.open), planOf(entry.closed)];
      const [scene, plan] = period.isOpen ? [entry.open, open] : [entry.closed, closed];
      return { entry, period, scene, plan, members: new Set([...open.keys(), ...closed.keys()]) };
    });
    this.#areaOf = new Map(
      this.areas.flatMap((area) => [...area.members].map((name) => [name, area] as const)),
    );
  }
}
