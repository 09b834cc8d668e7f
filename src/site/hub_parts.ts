import { Alerts } from "../alerts/alerts.ts";
import { request } from "../alerts/channels/http.ts";
import type { send } from "../alerts/channels/send.ts";
import { noteAbsence, noteSceneFailed, noteSceneWorked } from "../alerts/events.ts";
import { Heartbeat } from "../alerts/heartbeat.ts";
import { describeAbsence, isWorthTelling, Presence } from "../alerts/presence.ts";
import { type AlertRecord, openAlertRecord } from "../alerts/record.ts";
import { CHANNEL_TOPIC } from "../alerts/standing.ts";
import { HubActor } from "../automation/hub_actor.ts";
import type { Run, RunResult } from "../automation/scene_runs.ts";
import type { Address } from "../platform/address.ts";
import { Alarm } from "../platform/clock.ts";
import { statOf } from "../platform/files.ts";
import { notifySystemd, watchdogMs } from "../platform/systemd.ts";
import { gatewayParts, metricsPart } from "./gateway_parts.ts";
import { HubLog } from "./hub_log.ts";
import { saveLastGood } from "./last_good.ts";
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

/** What the parts of one hub share. */
interface Shared extends HubPartOptions {
  site: Site;
  record: AlertRecord;
}

/** What systemd leaves once it has set the clock from the network. */
const SYNCHRONISED = "/run/systemd/timesync/synchronized";

function logPart({ site }: Shared, hubLog: HubLog): Part {
  return {
    name: "the log",
    outlivesFleet: true,
    start({ subscribe }) {
      hubLog.take({ info: site.fleet.info });
      return { stop: subscribe((change) => hubLog.take(change)) };
    },
  };
}

function lastGoodPart({ site }: Shared): Part {
  const save = (): void => {
    if (!site.source) return;
    claimSiteFolder(site.folder, site.key, site.source.store.path, site.clock.now());
    saveLastGood(site.folder, site.source.text);
  };
  return {
    name: "the copy of the inventory",
    start({ clock }) {
      // A disk that was full may have room again.
      const retry = new Alarm(clock, () => {
        retry.in(60_000);
        if (Object.keys(site.fleet.info.troubles ?? {}).some((topic) => topic.endsWith(".json"))) {
          save();
        }
      });
      retry.in(60_000);
      save();
      return { reload: save, stop: () => retry.clear() };
    },
  };
}

function alertsPart({ site, record, send, log }: Shared): Part {
  return {
    name: "the alerts",
    start({ clock, subscribe }) {
      const alerts = new Alerts(site.inventory, {
        clock,
        subscribe,
        record,
        send,
        fleet: site.fleet,
        isSilenced: (name) => site.marks.isSilenced(name, clock.now()),
        log: (line) => log([line]),
        lookEveryMs: site.lookEveryMs,
      });
      return { reload: (inventory) => alerts.configure(inventory), stop: () => alerts.stop() };
    },
  };
}

function presencePart({ site, record, log }: Shared): Part {
  return {
    name: "the record of absences",
    start({ clock }) {
      const presence = new Presence(clock, site.folder, site.lookEveryMs, (absence) => {
        const what = describeAbsence(absence);
        const at = clock.now();
        const entry = {
          at,
          projector: "",
          kind: "hub",
          what,
          by: null,
          outcome: null,
          detail: null,
        } as const;
        site.history.add([{ entry }]);
        log([`The hub ${what}`]);
        if (isWorthTelling(absence)) {
          noteAbsence(record, `${what}. It is running again`, absence.since, at);
        }
      });
      return { stop: () => presence.stop() };
    },
  };
}

/** Puts how an automatic run went in history, in the log, and before the alerts. */
function reportRun({ site, record, log }: Shared, { scene, by, at }: Run, result: RunResult): void {
  const { outcome, detail, culprits } = result;
  const now = site.clock.now();
  const entry = { at, projector: "", kind: "schedule", what: scene, by, outcome, detail } as const;
  site.history.add([{ entry }]);
  log([`Scheduled scene "${scene}": ${outcome}${detail ? ` (${detail})` : ""}`]);
  if (outcome === "done") noteSceneWorked(record, scene, now);
  else if (culprits) {
    const audible = culprits.filter(({ name }) => !site.marks.isSilenced(name, now));
    if (audible.length > 0) noteSceneFailed(record, scene, audible, now);
  } else if (outcome !== "cancelled") noteSceneFailed(record, scene, `${outcome}: ${detail}`, now);
}

function actingPart(shared: Shared): Part {
  const { site, readOnly } = shared;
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
        record: (entries) => history.add(entries.map((entry) => ({ entry }))),
        onResult: (run, result) => reportRun(shared, run, result),
        onNext: (nextRun) => fleet.setInfo({ nextRun }),
        onClockTrouble: (trouble) => fleet.setTrouble("clock", trouble),
        onEditWarning: (warnings) => fleet.warn("edit", warnings),
        onError: fail,
      }),
  );
}

function heartbeatPart({ site, readOnly }: Shared): Part {
  const { fleet } = site;
  const needsActor = (): boolean => !!site.inventory.hours || site.inventory.schedule.length > 0;
  const isWorking = (): boolean => {
    const { automation, clock, lookEveryMs } = site;
    const hasLooked = !!automation && clock.ticks() - automation.lookedAt <= 3 * lookEveryMs;
    return hasLooked && automation.venue.isClockTrusted && fleet.isPolling;
  };
  return {
    name: "the heartbeat",
    start({ clock, fail }) {
      const heartbeat = new Heartbeat({
        clock,
        isWorking,
        get: (url) => request({ url }),
        onTrouble: (trouble) => fleet.setTrouble(`${CHANNEL_TOPIC}heartbeat`, trouble),
        onError: fail,
      });
      const configure = (): void => {
        const config = site.inventory.alerts.heartbeat;
        const problem = "the hub is read-only, and keeps neither hours nor schedule";
        heartbeat.configure(config && readOnly && needsActor() ? { ...config, problem } : config);
      };
      configure();
      return { reload: configure, stop: () => heartbeat.configure(undefined) };
    },
  };
}

/** Tells systemd that the hub is not frozen. One that stops saying so is restarted. */
function watchdogPart(): Part {
  return {
    name: "the watchdog",
    start({ clock, fail }) {
      const everyMs = (watchdogMs() ?? Infinity) / 4;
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
  const shared = { ...options, site, record: openAlertRecord(site.folder) };
  const hubLog = new HubLog(options.log);
  return [
    logPart(shared, hubLog),
    historyPart(site),
    watchdogPart(),
    lastGoodPart(shared),
    filesPart(site),
    alertsPart(shared),
    presencePart(shared),
    actingPart(shared),
    heartbeatPart(shared),
    ...options.metrics ? [metricsPart(site, options.metrics, hubLog.outcomes)] : [],
    ...gatewayParts(site, options.readOnly),
  ];
}
