import { systemNetwork } from "../../client/mod.ts";
import { describeAction, hasEnded, type LocalFleet, type Outcome } from "../../fleet/mod.ts";
import { Alerts } from "../../alerts/alerts.ts";
import { formatMetrics, serveMetrics } from "../../gateways/metrics.ts";
import { userSocket } from "../../hub/places.ts";
import { Schedule } from "../../automation/schedule.ts";
import { type RunResult, runScheduledScene } from "../../automation/scheduled_scene.ts";
import { HubServer } from "../../hub/server.ts";
import { Webhook } from "../../alerts/webhook.ts";
import { type Address, formatAddress } from "../../platform/address.ts";
import type { Clock } from "../../platform/clock.ts";
import { stateFolder, variable } from "../../platform/folders.ts";
import { counted, dateAndTime } from "../../text/phrases.ts";
import { aborted, type Context, EXIT, notifyAddress } from "../context.ts";
import { findInventory } from "../find_fleet.ts";
import { openSite, type Site } from "../../site/site.ts";
import { stderr, warn } from "../output.ts";

/** The options of `serve`. */
export interface ServeOptions {
  viewSocket?: string;
  viewMode?: number;
  metrics?: Address;
}

function troubleWith(fleet: LocalFleet, topic: string): (warning: string | null) => void {
  return (warning) => fleet.warn(topic, warning === null ? [] : [warning]);
}

/** Logs warnings, reloads and outcomes. Returns the count of outcomes, which goes on growing. */
function logFleet(fleet: LocalFleet): Record<Outcome, number> {
  const outcomes = { confirmed: 0, failed: 0, cancelled: 0, expired: 0, unknown: 0 };
  let { warnings } = fleet.snapshot().info;
  warn(warnings);
  fleet.subscribe(({ info, notices = [], commands = [] }) => {
    warn(info?.warnings.filter((warning) => !warnings.includes(warning)) ?? []);
    warnings = info?.warnings ?? warnings;
    const lines = commands.filter(hasEnded).map(({ projector, action, by, state, detail }) => {
      outcomes[state as Outcome]++;
      return `${projector}: ${describeAction(action)} by ${by}: ${state}${
        detail ? ` (${detail})` : ""
      }`;
    });
    if (notices.length + lines.length > 0) stderr.lines([...notices, ...lines]);
  });
  return outcomes;
}

function watchForTrouble(site: Site, clock: Clock): Alerts {
  const webhook = new Webhook(clock, troubleWith(site.fleet, "webhook"));
  const settings = (): Site["inventory"]["alerts"] => site.inventory.alerts;
  return new Alerts({
    clock,
    projectors: () => settings().webhook ? site.fleet.snapshot().projectors : [],
    offlineMs: () => settings().offlineSeconds * 1000,
    send: (alerts) => void (settings().webhook && webhook.send(settings().webhook!, alerts)),
  });
}

function keepSchedule({ fleet, history }: Site, alerts: Alerts, clock: Clock): Schedule {
  const note = (scene: string, at: number, { outcome, detail }: RunResult): void => {
    history.add([{
      entry: { at, projector: "", kind: "schedule", what: scene, by: "schedule", outcome, detail },
    }]);
    stderr.lines([`Scheduled scene "${scene}": ${outcome}${detail ? ` (${detail})` : ""}`]);
    if (outcome !== "cancelled") alerts.noteScene(scene, detail);
  };
  return new Schedule({
    clock,
    path: `${stateFolder()}/schedule.json`,
    scope: fleet.snapshot().info.inventoryPath ?? "",
    run: (scene, at) => runScheduledScene(fleet, scene).then((result) => note(scene, at, result)),
    missed: (scene, at) =>
      note(scene, at, { outcome: "missed", detail: `it was due at ${dateAndTime(at)}` }),
    onNext: (nextRun) => fleet.setInfo({ nextRun }),
    onTrouble: troubleWith(fleet, "schedule"),
  });
}

/** `serve`: owns the fleet until it is told to stop. */
export async function serve(context: Context & ServeOptions): Promise<number> {
  const network = systemNetwork({ paced: true });
  const { clock } = network;
  const site = await openSite({
    source: findInventory(context),
    mode: "hub",
    purpose: "watch",
    network,
    traffic: true,
    notify: notifyAddress(context),
    onReload: (inventory) => schedule.configure(context.readOnly ? [] : inventory.schedule),
  });
  const { fleet } = site;
  const outcomes = logFleet(fleet);
  const alerts = watchForTrouble(site, clock);
  const schedule = keepSchedule(site, alerts, clock);
  const server = new HubServer(fleet, clock);
  const socket = context.socket ?? variable("PJCONSOLE_SOCKET") ?? userSocket();
  try {
    // Nothing reaches a projector until it is sure that this is the only hub.
    await server.listen(socket, context.readOnly ? "view" : "control");
    if (context.viewSocket) await server.listen(context.viewSocket, "view", context.viewMode);
    if (context.metrics) {
      serveMetrics(context.metrics, () => formatMetrics(fleet.snapshot(), outcomes));
    }
    site.start();
    schedule.configure(context.readOnly ? [] : site.inventory.schedule);
    stderr.lines([
      `Serving ${counted(site.inventory.projectors.length, "projector")} at ${socket}`,
      ...context.metrics ? [`Metrics at http://${formatAddress(context.metrics)}/metrics`] : [],
    ]);
    await aborted(context.signal);
    return EXIT.done;
  } finally {
    schedule.stop();
    alerts.stop();
    await site.close();
    await server.close();
  }
}
