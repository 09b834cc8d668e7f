import * as fleets from "../fleet/mod.ts";
import type { Command, Fleet, Patch, ProjectorState } from "../fleet/mod.ts";
import { Alarm, type Cancel, type Clock } from "../platform/clock.ts";
import type { Item } from "./database.ts";
import type { Fact } from "./facts.ts";
import type { History } from "./history.ts";

const WATCHED: readonly (keyof Patch)[] = [
  "link",
  "power",
  "input",
  "errors",
  "lamps",
  "filterHours",
  "lampModels",
  "unit",
];
/** Hours are recorded once a day even if they stand still, so everything is looked at this often. */
const LOOK_EVERY_MS = 60 * 60_000;

function factsOf(state: ProjectorState): Fact[] {
  const { link, power, input, errors, lamps, filterHours, lampModels, unit } = state;
  if (fleets.isDown(state)) return [{ kind: "link", what: link, detail: state.problem }];
  if (link !== "online") return [];
  // Some projectors say 0 for as long as they are off.
  const hasHours = (hours: number): boolean => hours > 0 || power === "on";
  const facts: Fact[] = [{ kind: "link", what: link }];
  if (unit) facts.push({ kind: "unit", what: JSON.stringify(unit) });
  if (power) facts.push({ kind: "power", what: power });
  if (input) facts.push({ kind: "input", what: input.code, detail: input.name });
  if (errors) {
    const faults = fleets.faultsIn(errors).map(fleets.describeFault).join(", ");
    facts.push({ kind: "faults", what: faults || "none" });
  }
  if (lamps?.some(({ hours }) => hasHours(hours))) {
    facts.push({ kind: "lamp", what: lamps.map(({ hours }) => hours).join(" ") });
  }
  if (filterHours !== null && hasHours(filterHours)) {
    facts.push({ kind: "filter", what: String(filterHours) });
  }
  if (lampModels) facts.push({ kind: "lampModels", what: JSON.stringify(lampModels) });
  return facts;
}

/** What there is to record of projectors as they stand. */
export function observations(states: readonly ProjectorState[], at: number): Item[] {
  return states.map((state) => ({ projector: state.name, at, facts: factsOf(state) }))
    .filter(({ facts }) => facts.length > 0);
}

function commandItem(command: Command): Item {
  const { id, at, projector, action, by, scene, state, detail } = command;
  const what = fleets.describeAction(action) + (scene === null ? "" : ` (scene ${scene})`);
  const outcome = fleets.hasEnded(command) ? state : null;
  return { number: id, entry: { at, projector, kind: "command", what, by, outcome, detail } };
}

/** Records a fleet's commands and changes from now on. */
export function record(fleet: Fleet, history: History, clock: Clock): Cancel {
  let roster = fleets.rosterOf(fleet.snapshot().projectors);
  const alarm = new Alarm(clock, () => {
    alarm.in(LOOK_EVERY_MS);
    history.add(observations(roster.list, clock.now()));
  });
  alarm.in(LOOK_EVERY_MS);
  const unsubscribe = fleet.subscribe((change) => {
    const patches = change.patches?.filter((patch) =>
      WATCHED.some((key) => key in patch) || "problem" in patch
    );
    roster = fleets.applyChange(roster, { projectors: change.projectors, patches });
    const states = patches?.flatMap(({ name }) => fleets.findIn(roster, name) ?? []) ?? [];
    history.add([...change.commands?.map(commandItem) ?? [], ...observations(states, clock.now())]);
  });
  return () => {
    alarm.clear();
    unsubscribe();
  };
}
