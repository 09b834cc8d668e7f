import { Alerts } from "../alerts/alerts.ts";
import { send } from "../alerts/channels/send.ts";
import type { Run, RunResult } from "../automation/scene_runs.ts";
import type { Clock } from "../platform/clock.ts";
import { statOf } from "../platform/files.ts";
import type { Site } from "./site.ts";

/** How a hub's own work is set up. */
export interface ServiceOptions {
  clock: Clock;
  /** False to give no command, as with `--read-only`. */
  mayAct: boolean;
  log(lines: readonly string[]): void;
  /** For a simulation: a stand-in for the network, and a slower beat. */
  send?: typeof send;
  lookEveryMs?: number;
}

/** What systemd leaves once it has set the clock from the network. */
const SYNCHRONISED = "/run/systemd/timesync/synchronized";

/** Starts what a hub does by itself: hours, schedule, idle-off and alerts. Returns what stops it. */
export function startServices(site: Site, options: ServiceOptions): () => Promise<void> {
  const { fleet, history, automation, folder } = site;
  const { clock, log, lookEveryMs } = options;
  const onTrouble = (topic: string, trouble: string | null): void =>
    fleet.setTrouble(topic, trouble);
  const snapshot = (): ReturnType<typeof fleet.snapshot> => fleet.snapshot();
  const alerts = new Alerts({
    clock,
    folder,
    snapshot,
    send: options.send ?? send,
    onTrouble,
    lookEveryMs,
  });
  alerts.configure(site.inventory.alerts);
  site.onReload((inventory) => alerts.configure(inventory.alerts));

  const onResult = ({ scene, by, at }: Run, { outcome, detail }: RunResult): void => {
    history.add([{
      entry: { at, projector: "", kind: "schedule", what: scene, by, outcome, detail },
    }]);
    log([`Scheduled scene "${scene}": ${outcome}${detail ? ` (${detail})` : ""}`]);
    if (outcome === "cancelled") return;
    alerts.noteScene(
      scene,
      outcome === "done" ? null : outcome === "failed" ? detail : `${outcome}: ${detail}`,
    );
  };
  if (options.mayAct) {
    automation.act({
      schedulePath: `${site.stateFolder}/schedule.json`,
      otherRecord: (limit) => history.newestUpTo(limit),
      isSynchronised: () => !!statOf(SYNCHRONISED),
      onNext: (nextRun) => fleet.setInfo({ nextRun }),
      onResult,
      onTrouble,
    });
  }
  return () => {
    automation.stop();
    return alerts.stop();
  };
}
