import { Alerts } from "../alerts/alerts.ts";
import { Webhook } from "../alerts/webhook.ts";
import { Schedule } from "../automation/schedule.ts";
import { type RunResult, runScheduledScene } from "../automation/scheduled_scene.ts";
import { systemNetwork } from "../client/mod.ts";
import { describeAction, hasEnded, type LocalFleet, type Outcome } from "../fleet/mod.ts";
import { formatMetrics, serveMetrics } from "../gateways/metrics.ts";
import { HubServer } from "../hub/server.ts";
import type { Address } from "../platform/address.ts";
import type { Clock } from "../platform/clock.ts";
import { stateFolder } from "../platform/folders.ts";
import { dateAndTime } from "../text/phrases.ts";
import { openSite, type Site, type SiteOptions } from "./site.ts";

/** How a hub is set up. */
export interface HubOptions extends Pick<SiteOptions, "source" | "notify"> {
  socket: string;
  viewSocket?: string | undefined;
  viewMode?: number | undefined;
  metrics?: Address | undefined;
  readOnly: boolean;
  log(lines: readonly string[]): void;
}

/** A hub that is serving. */
export interface Hub extends AsyncDisposable {
  site: Site;
}

function troubleWith(fleet: LocalFleet, topic: string): (warning: string | null) => void {
  return (warning) => fleet.warn(topic, warning === null ? [] : [warning]);
}

/** Logs warnings, reloads and outcomes. Returns the count of outcomes, which goes on growing. */
function logFleet(fleet: LocalFleet, log: HubOptions["log"]): Record<Outcome, number> {
  const outcomes = { confirmed: 0, failed: 0, cancelled: 0, expired: 0, unknown: 0 };
  let warnings: string[] = [];
  const warn = (now: string[]): void => {
    log(now.filter((text) => !warnings.includes(text)).map((text) => `warning: ${text}`));
    warnings = now;
  };
  warn(fleet.snapshot().info.warnings);
  fleet.subscribe(({ info, notices = [], commands = [] }) => {
    if (info) warn(info.warnings);
    const lines = commands.filter(hasEnded).map(({ projector, action, by, state, detail }) => {
      outcomes[state as Outcome]++;
      const why = detail ? ` (${detail})` : "";
      return `${projector}: ${describeAction(action)} by ${by}: ${state}${why}`;
    });
    if (notices.length + lines.length > 0) log([...notices, ...lines]);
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

function keepSchedule(
  { fleet, history }: Site,
  alerts: Alerts,
  clock: Clock,
  log: HubOptions["log"],
): Schedule {
  const note = (scene: string, at: number, { outcome, detail }: RunResult): void => {
    history.add([{
      entry: { at, projector: "", kind: "schedule", what: scene, by: "schedule", outcome, detail },
    }]);
    log([`Scheduled scene "${scene}": ${outcome}${detail ? ` (${detail})` : ""}`]);
    if (outcome !== "cancelled") alerts.noteScene(scene, detail);
  };
  return new Schedule({
    clock,
    path: `${stateFolder()}/schedule.json`,
    scope: fleet.snapshot().info.inventoryPath ?? "",
    run: (scene, at) =>
      runScheduledScene(fleet.usedBy("schedule"), scene).then((result) => note(scene, at, result)),
    missed: (scene, at) =>
      note(scene, at, { outcome: "missed", detail: `it was due at ${dateAndTime(at)}` }),
    onNext: (nextRun) => fleet.setInfo({ nextRun }),
    onTrouble: troubleWith(fleet, "schedule"),
  });
}

/** Starts a hub. It stops in this order: what gives commands, the fleet and history, the sockets. */
export async function startHub(options: HubOptions): Promise<Hub> {
  const { source, notify, readOnly, log } = options;
  const network = systemNetwork({ paced: true });
  const { clock } = network;
  const site = await openSite({
    source,
    mode: "hub",
    purpose: "watch",
    network,
    traffic: true,
    notify,
    onReload: (inventory) => schedule.configure(readOnly ? [] : inventory.schedule),
  });
  const { fleet } = site;
  const outcomes = logFleet(fleet, log);
  await using stops = new AsyncDisposableStack();
  const server = stops.adopt(new HubServer(fleet, clock), (server) => server.close());
  stops.defer(() => site.close());
  const alerts = stops.adopt(watchForTrouble(site, clock), (alerts) => alerts.stop());
  const schedule = stops.adopt(keepSchedule(site, alerts, clock, log), (one) => one.stop());
  // Nothing reaches a projector until it is sure that this is the only hub.
  await server.listen(options.socket, readOnly ? "view" : "control");
  if (options.viewSocket) await server.listen(options.viewSocket, "view", options.viewMode);
  if (options.metrics) {
    serveMetrics(options.metrics, () => formatMetrics(fleet.snapshot(), outcomes));
  }
  site.start();
  schedule.configure(readOnly ? [] : site.inventory.schedule);
  const running = stops.move();
  return { site, [Symbol.asyncDispose]: () => running.disposeAsync() };
}
