import type { FleetInfo } from "../fleet/mod.ts";
import { type HoursEntry, periodAt } from "../inventory/hours.ts";
import { nextRun, type ScheduleEntry } from "../inventory/mod.ts";

/** A scene that the hub is going to run. */
export interface AgendaItem {
  at: number;
  scene: string;
  /** "schedule", or the name of the hours. */
  by: string;
}

function* boundaries(entry: HoursEntry, from: number): Generator<AgendaItem> {
  for (
    let { until, isOpen } = periodAt(entry, from);
    until < Infinity;
    { until, isOpen } = periodAt(entry, until)
  ) {
    const scene = isOpen ? entry.closed : entry.open;
    if (scene !== null) yield { at: until, scene, by: entry.name };
  }
}

function* runs(entry: ScheduleEntry, from: number): Generator<AgendaItem> {
  for (let at = nextRun(entry, from); at !== undefined; at = nextRun(entry, at)) {
    yield { at, scene: entry.scene, by: "schedule" };
  }
}

/** The first `most` things that are due after `from` and up to `to`, in order. */
export function agendaOf(
  { hours = [], schedule = [] }: Pick<FleetInfo, "hours" | "schedule">,
  from: number,
  to: number,
  most: number,
): AgendaItem[] {
  const items: AgendaItem[] = [];
  for (
    const source of [
      ...hours.map((one) => boundaries(one, from)),
      ...schedule.map((one) => runs(one, from)),
    ]
  ) {
    for (const item of source.take(most)) {
      if (item.at > to) break;
      items.push(item);
    }
  }
  return items.sort((a, b) => a.at - b.at).slice(0, most);
}
