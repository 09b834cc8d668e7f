import { type Actor, Automation } from "../automation/automation.ts";
import type { Venue } from "../automation/venue.ts";
import { record } from "../history/mod.ts";
import { LinkRecorder } from "../history/link_recorder.ts";
import { WatchRecorder } from "../history/watch_recorder.ts";
import { slowed } from "../platform/clock.ts";
import { watchProfiles } from "../profiles/watch.ts";
import { followInventory } from "./follow_inventory.ts";
import type { Barrier, Part } from "./parts.ts";
import type { Site } from "./site.ts";

// The parts that every site has, at a hub or not. `hub_parts.ts` has the whole list of a hub.

/** Records commands and changes and, while the site is watched, who is in sight and how well. */
export function historyPart(site: Site): Part {
  return {
    name: "history",
    outlivesFleet: true,
    start({ clock, fleetOf }) {
      const fleet = fleetOf("history");
      const stopRecording = record(fleet, site.history, clock);
      const watchRecorder = site.isWatched
        ? new WatchRecorder(fleet, site.history, clock, site.beatMs)
        : undefined;
      const links = {
        names: () => site.inventory.projectors.map(({ name }) => name),
        counterOf: (name: string) => site.fleet.linkCounterOf(name),
      };
      const linkRecorder = site.isWatched
        ? new LinkRecorder(links, site.history, clock)
        : undefined;
      site.watchRecorder = watchRecorder;
      site.linkRecorder = linkRecorder;
      return {
        stop() {
          linkRecorder?.stop();
          watchRecorder?.stop();
          stopRecording();
        },
      };
    },
  };
}

/** Takes up edits of the inventory and of the profiles. */
export function filesPart(site: Site): Part {
  return {
    name: "the watch on the inventory",
    start(barrier) {
      const clock = slowed(barrier.clock, site.beatMs);
      const { source, fleet, stateFolder } = site;
      const stops = new DisposableStack();
      if (source) stops.defer(followInventory(source, clock, site));
      if (stateFolder) {
        stops.defer(watchProfiles(clock, ({ profiles, warnings }) => {
          fleet.setProfiles(profiles);
          fleet.warn("profiles", warnings);
        }));
      }
      return { stop: () => stops.dispose() };
    },
  };
}

/** Compares projectors with their hours. With an actor, it also keeps those. */
export function automationPart(
  site: Site,
  actorOf?: (barrier: Barrier, venue: Venue, wake: () => void) => Actor,
): Part {
  return {
    name: "the hours and the schedule",
    start(barrier) {
      const { fleet, folder, interventions } = site;
      const lookEveryMs = site.isWatched ? site.lookEveryMs : undefined;
      const automation = new Automation(
        site.inventory,
        { ...barrier, fleet, folder, interventions, lookEveryMs },
        actorOf && ((venue, wake) => actorOf(barrier, venue, wake)),
      );
      if (site.isWatched) automation.look();
      site.automation = automation;
      return {
        reload: (inventory) => automation.reconfigure(inventory),
        stop() {
          site.automation = undefined;
          automation.stop();
        },
      };
    },
  };
}

/** Starts the site of a console or a command that has no hub. */
export function startDirect(site: Site): Promise<void> {
  const parts: Part[] = [];
  if (site.isWatched || site.purpose === "command") parts.push(historyPart(site));
  if (site.isWatched) parts.push(filesPart(site));
  parts.push(automationPart(site));
  return site.start(parts);
}
