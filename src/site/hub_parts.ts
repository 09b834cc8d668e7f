import type { send } from "../alerts/channels/send.ts";
import { openAlertRecord } from "../alerts/record.ts";
import { HubActor } from "../automation/hub_actor.ts";
import type { Address } from "../platform/address.ts";
import { Alarm } from "../platform/clock.ts";
import { statOf } from "../platform/files.ts";
import { notifySystemd, watchdogMs } from "../platform/systemd.ts";
import {
  alertsPart,
  heartbeatPart,
  presencePart,
  type Reporting,
  reportRun,
} from "./alert_parts.ts";
import { gatewayParts } from "./gateway_parts.ts";
import { HubLog } from "./hub_log.ts";
import { lastGoodPath, saveLastGood } from "./last_good.ts";
import { metricsPart } from "./metrics_part.ts";
import type { Part } from "./parts.ts";
import type { Site } from "./site.ts";
import { claimSiteFolder } from "./site_folder.ts";
import { automationPart, filesPart, historyPart } from "./site_parts.ts";

/** How the parts of a hub are set up. */
export interface HubPartOptions {
  /** True to give no command. */
  readOnly: boolean;
  metrics?: Address | undefined;
  log(lines: readonly string[]): void;
  send: typeof send;
}

/** What systemd leaves once it has set the clock from the network. */
const SYNCHRONISED = "/run/systemd/timesync/synchronized";
/** A disk that was full may have room again, and a folder may have been deleted. */
const SAVE_AGAIN_MS = 60_000;

function logPart(site: Site, hubLog: HubLog): Part {
  return {
    name: "the log",
    outlivesFleet: true,
    start({ subscribe }) {
      hubLog.take({ info: site.fleet.info });
      return { stop: subscribe((change) => hubLog.take(change)) };
    },
  };
}

/** Keeps on disk where the inventory is, and its last good text. */
function lastGoodPart(site: Site): Part {
  return {
    name: "the copy of the inventory",
    start({ clock }) {
      const { source, folder, key } = site;
      if (!source || !folder.path) return { stop() {} };
      const copyPath = lastGoodPath(folder.path);
      let isSaved = false;
      const save = (): void => {
        const isClaimed = claimSiteFolder(folder, key, source.store.path, clock.now());
        isSaved = saveLastGood(folder, source.text) && isClaimed;
      };
      const check = new Alarm(clock, () => {
        check.in(SAVE_AGAIN_MS);
        if (!isSaved || !statOf(copyPath)) save();
      });
      check.in(SAVE_AGAIN_MS);
      save();
      return { reload: save, stop: () => check.clear() };
    },
  };
}

/** Keeps the hours and runs the schedule. A read-only hub only compares. */
function actingPart(reporting: Reporting): Part {
  const { site, readOnly } = reporting;
  const { fleet, history, folder } = site;
  if (readOnly) return automationPart(site);
  return automationPart(
    site,
    ({ clock, fleetOf, fail }, venue, wake) =>
      new HubActor(site.inventory, {
        clock,
        fleetOf,
        venue,
        wake,
        folder,
        scheduleFolder: {
          path: site.stateFolder,
          onTrouble: (_, trouble) => fleet.setTrouble("schedule", trouble),
        },
        scope: site.key,
        find: (name) => fleet.find(name),
        otherRecord: (limit) => history.newestUpTo(limit),
        isSynchronised: () => !!statOf(SYNCHRONISED),
        record(entries) {
          history.add(entries.map((entry) => ({ entry })));
          reporting.log(entries.map(({ kind, what, by }) => `${kind} ${what}, by ${by}`));
        },
        onResult: (run, result) => reportRun(reporting, run, result),
        onNext: (nextRun) => fleet.setInfo({ nextRun }),
        onClockTrouble: (trouble) => fleet.setTrouble("clock", trouble),
        onEditWarning: (warnings) => fleet.warn("edit", warnings),
        onError: fail,
      }),
  );
}

/** Tells systemd that the hub is not frozen. One that stops saying so is restarted. */
function watchdogPart(): Part {
  return {
    name: "the watchdog",
    start({ clock, fail }) {
      const limitMs = watchdogMs();
      if (limitMs === undefined) return { stop() {} };
      const everyMs = limitMs / 4;
      const alarm = new Alarm(clock, () => {
        alarm.in(everyMs);
        notifySystemd("WATCHDOG=1").catch(fail);
      });
      alarm.in(everyMs);
      return { stop: () => alarm.clear() };
    },
  };
}

/** The parts of a hub, in the order in which they start. They stop the other way round. */
export function hubParts(site: Site, options: HubPartOptions): Part[] {
  const reporting = { ...options, site, record: openAlertRecord(site.folder) };
  const hubLog = new HubLog(options.log);
  return [
    logPart(site, hubLog),
    historyPart(site),
    watchdogPart(),
    lastGoodPart(site),
    filesPart(site),
    alertsPart(reporting),
    presencePart(reporting),
    actingPart(reporting),
    heartbeatPart(reporting),
    ...options.metrics ? [metricsPart(site, options.metrics, hubLog.outcomes)] : [],
    ...gatewayParts(site, options.readOnly),
  ];
}
