import type { FleetInfo } from "../fleet/mod.ts";
import { type HoursEntry, periodAt, type SpecialHours } from "../inventory/hours.ts";
import { nextRun, type ScheduleEntry } from "../inventory/mod.ts";
import { specialHoursOf } from "./periods.ts";

/** A scene that the hub is going to run. */
export interface AgendaItem {
  at: number;
  scene: string;
  /** "schedule", or the name of the hours. */
  by: string;
}

/** What an agenda is made from. */
export type Timings = Pick<FleetInfo, "hours" | "schedule" | "specialHours">;

function* boundaries(
  entry: HoursEntry,
  special: SpecialHours | undefined,
  from: number,
): Generator<AgendaItem> {
  let period = periodAt(entry, from, special);
  while (period.until < Infinity) {
    const scene = period.isOpen ? entry.closed : entry.open;
    if (scene !== null) yield { at: period.until, scene, by: entry.name };
    period = periodAt(entry, period.until, special);
  }
}

function* runs(entry: ScheduleEntry, from: number): Generator<AgendaItem> {
  for (let at = nextRun(entry, from); at !== undefined; at = nextRun(entry, at)) {
    yield { at, scene: entry.scene, by: "schedule" };
  }
}

/** The first `most` things that are due after `from` and up to `to`, in order. */
export function agendaOf(timings: Timings, from: number, to: number, most: number): AgendaItem[] {
  const { hours = [], schedule = [] } = timings;
  const sources = [
    ...hours.map((entry) => boundaries(entry, specialHoursOf(timings, entry), from)),
    ...schedule.map((entry) => runs(entry, from)),
  ];
  const items: AgendaItem[] = [];
  for (const source of sources) {
    for (const item of source.take(most)) {
      if (item.at > to) break;
      items.push(item);
    }
  }
  return items.sort((a, b) => a.at - b.at).slice(0, most);
}
