import type { FleetChange } from "./fleet.ts";
import type { ProjectorState } from "../projector/state.ts";

/** The projectors of a fleet as a subscriber holds them, with each one's place by name. */
export interface Roster {
  readonly list: readonly ProjectorState[];
  readonly places: ReadonlyMap<string, number>;
}

/** A roster of these projectors. */
export function rosterOf(list: readonly ProjectorState[]): Roster {
  return { list, places: new Map(list.map(({ name }, place) => [name, place])) };
}

/** The projector of exactly that name. */
export function findIn(roster: Roster, name: string): ProjectorState | undefined {
  return roster.list[roster.places.get(name) ?? -1];
}

/** The roster after a change. The old one stays as it was. */
export function applyChange(roster: Roster, { projectors, patches }: FleetChange): Roster {
  const base = projectors ? rosterOf(projectors) : roster;
  if (!patches?.length) return base;
  const list = base.list.slice();
  for (const patch of patches) {
    const place = base.places.get(patch.name);
    if (place !== undefined) list[place] = { ...list[place]!, ...patch };
  }
  return { list, places: base.places };
}
