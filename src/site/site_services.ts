import type { Automation } from "../automation/automation.ts";
import { storePause } from "../automation/store_pause.ts";
import type { Interventions } from "../automation/interventions.ts";
import { type LocalFleet, Refusal } from "../fleet/mod.ts";
import {
  type HoursAnswer,
  type HoursRequest,
  LONGEST_NOTE,
  type PauseRequest,
  type Services,
} from "../fleet/services.ts";
import type { History } from "../history/mod.ts";
import type { LinkRecorder } from "../history/link_recorder.ts";
import type { WatchRecorder } from "../history/watch_recorder.ts";
import type { Inventory } from "../inventory/mod.ts";
import type { Clock } from "../platform/clock.ts";
import { InputError } from "../platform/errors.ts";
import type { Probes } from "./probes.ts";

/** What the services need of their site. */
interface Site {
  fleet: LocalFleet;
  clock: Clock;
  inventory: Inventory;
  history: History;
  interventions: Interventions;
  probes: Probes;
  isWatched: boolean;
  automation: Automation | undefined;
  watchRecorder: WatchRecorder | undefined;
  linkRecorder: LinkRecorder | undefined;
}

function applyPause(site: Site, request: PauseRequest, by: string): void {
  const { interventions, inventory, clock, history, automation } = site;
  const { entries, isStored } = storePause(
    interventions,
    inventory.projectors,
    request,
    by,
    clock.now(),
  );
  history.add(entries.map((entry) => ({ entry })));
  if (request.kind === "release") {
    site.fleet.acceptUnits(request.projectors);
    automation?.release(request.projectors);
  }
  automation?.look();
  // A console or a hub keeps it in memory and shows a trouble. A one-off command would lose it.
  if (!isStored && !site.isWatched) throw new InputError(`Cannot store the ${request.kind}`);
}

function changeHours(
  { automation, fleet }: Site,
  request: HoursRequest,
  by: string,
): HoursAnswer[] {
  if (fleet.info.mode !== "hub") {
    throw new Refusal(
      `Cannot ${request.kind}: only a hub keeps the hours. "pjconsole serve" is one.`,
    );
  }
  if (!automation?.actor) {
    throw new Refusal(`Cannot ${request.kind}: this hub is not keeping the hours`);
  }
  automation.look();
  const answers = automation.actor.changeHours(request, by);
  automation.look();
  return answers;
}

function writeNote(site: Site, projectors: readonly string[], what: string, by: string): void {
  if (what === "" || what.length > LONGEST_NOTE) {
    throw new Refusal(`A note must have 1 to ${LONGEST_NOTE} characters`);
  }
  const names = new Set(projectors);
  const [unknown] = names.difference(new Set(site.inventory.projectors.map(({ name }) => name)));
  if (unknown !== undefined) throw new Refusal(`There is no projector "${unknown}"`);
  const entry = {
    at: site.clock.now(),
    kind: "note",
    what,
    by,
    outcome: null,
    detail: null,
  } as const;
  site.history.insist([...names].map((projector) => ({ ...entry, projector })));
}

/** What a site does for one operator. */
export function servicesFor(site: Site, user: string): Services {
  return {
    mark: (request) => Promise.try(() => applyPause(site, request, user)),
    changeHours: (request) => Promise.try(() => changeHours(site, request, user)),
    note: (projectors, text) => Promise.try(() => writeNote(site, projectors, text.trim(), user)),
    stories: (query) => {
      site.watchRecorder?.beat();
      site.linkRecorder?.flush(query.projectors);
      return site.history.stories(query);
    },
    probe: (request) => site.probes.run(request, user),
    stopProbe: (projector) => Promise.try(() => site.probes.stop(projector, user)),
    linkQuality: (projectors) =>
      Promise.resolve(projectors.map((name) => site.fleet.linkCounterOf(name)?.lastHour() ?? null)),
    testAlerts: async () => {
      const { testChannels } = await import("../alerts/channel_trial.ts");
      return testChannels(site.inventory, site.fleet.info.inventoryPath, user, site.clock.now());
    },
  };
}
