import { Alerts } from "../alerts/alerts.ts";
import { request } from "../alerts/channels/http.ts";
import type { send } from "../alerts/channels/send.ts";
import { noteAbsence, noteSceneFailed, noteSceneWorked } from "../alerts/events.ts";
import { Heartbeat } from "../alerts/heartbeat.ts";
import { describeAbsence, isWorthTelling, Presence } from "../alerts/presence.ts";
import type { AlertRecord } from "../alerts/record.ts";
import { CHANNEL_TOPIC } from "../alerts/standing.ts";
import type { RunResult } from "../automation/run_result.ts";
import type { Run } from "../automation/scene_runs.ts";
import type { Part } from "./parts.ts";
import type { Site } from "./site.ts";

/** What the parts that report share. The record outlives a restart of any of them. */
export interface Reporting {
  site: Site;
  record: AlertRecord;
  readOnly: boolean;
  log(lines: readonly string[]): void;
  send: typeof send;
}

/** Tells the channels of what is wrong. */
export function alertsPart({ site, record, send, log }: Reporting): Part {
  return {
    name: "the alerts",
    start({ clock, subscribe }) {
      const alerts = new Alerts(site.inventory, {
        clock,
        subscribe,
        record,
        send,
        fleet: site.fleet,
        isSilenced: (name) => site.interventions.isSilenced(name, clock.now()),
        log: (line) => log([line]),
        lookEveryMs: site.lookEveryMs,
      });
      return { reload: (inventory) => alerts.configure(inventory), stop: () => alerts.stop() };
    },
  };
}

/** Records that the hub was away, and tells of it. */
export function presencePart({ site, record, log }: Reporting): Part {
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

/** Reports the result of an automatic run to history, the log and the alerts. */
export function reportRun(
  { site, record, log }: Reporting,
  { scene, by, at }: Run,
  result: RunResult,
): void {
  const { outcome, detail, culprits } = result;
  const now = site.clock.now();
  const entry = { at, projector: "", kind: "schedule", what: scene, by, outcome, detail } as const;
  site.history.add([{ entry }]);
  log([`Scheduled scene "${scene}": ${outcome}${detail ? ` (${detail})` : ""}`]);
  if (outcome === "done") noteSceneWorked(record, scene, now);
  else if (culprits) {
    const unsilenced = culprits.filter(({ name }) => !site.interventions.isSilenced(name, now));
    if (unsilenced.length > 0) noteSceneFailed(record, { scene, at }, unsilenced, now);
  } else if (outcome !== "cancelled") {
    noteSceneFailed(record, { scene, at }, `${outcome}: ${detail}`, now);
  }
}

/** Calls a monitor while the hub works. */
export function heartbeatPart({ site, readOnly }: Reporting): Part {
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
        const wouldMislead = config && readOnly && needsActor();
        heartbeat.configure(wouldMislead ? { ...config, problem } : config);
      };
      configure();
      return { reload: configure, stop: () => heartbeat.configure(undefined) };
    },
  };
}
