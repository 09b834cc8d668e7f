import { resolve } from "node:path";
import { systemNetwork } from "../client/mod.ts";
import { describeAction, hasEnded, type LocalFleet, type Outcome } from "../fleet/mod.ts";
import { formatMetrics, serveMetrics } from "../gateways/metrics.ts";
import { inventoryLock } from "../hub/places.ts";
import { HubServer } from "../hub/server.ts";
import type { Address } from "../platform/address.ts";
import { InputError } from "../platform/errors.ts";
import { answerWith, askHolder, tryLock } from "../platform/machine_lock.ts";
import { startGateways } from "./hub_gateways.ts";
import { startServices } from "./hub_services.ts";
import { Site, type SiteOptions } from "./site.ts";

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

/** Takes the lock that makes this the only hub of an inventory. */
async function claimInventory(path: string | null): Promise<Deno.UnixListener | undefined> {
  const lock = path === null ? undefined : tryLock(inventoryLock(path));
  if (lock !== "taken") return lock;
  const socket = await askHolder(inventoryLock(path!), 1000);
  throw new InputError(
    `Cannot serve ${path}: another hub is already running for it${socket ? `, at ${socket}` : ""}`,
  );
}

/** Starts a hub. It stops in this order: what gives commands, the fleet and history, the sockets. */
export async function startHub(options: HubOptions): Promise<Hub> {
  const { source, notify, readOnly, log } = options;
  const network = systemNetwork({ paced: "apart" });
  const { clock } = network;
  const site = await Site.open({
    source,
    mode: "hub",
    purpose: "watch",
    network,
    traffic: true,
    notify,
  });
  const { fleet } = site;
  const outcomes = logFleet(fleet, log);
  await using stops = new AsyncDisposableStack();
  // Nothing reaches a projector, and nothing is written, until it is sure that this is the only hub.
  const lock = stops.use(await claimInventory(fleet.info.inventoryPath));
  const server = stops.adopt(new HubServer(fleet, clock), (server) => server.close());
  stops.defer(() => site.close());
  await server.listen(options.socket, readOnly ? "view" : "control");
  if (options.viewSocket) await server.listen(options.viewSocket, "view", options.viewMode);
  if (lock) answerWith(lock, resolve(options.socket));
  if (options.metrics) {
    serveMetrics(options.metrics, () => formatMetrics(fleet.snapshot(), outcomes));
  }
  stops.defer(startServices(site, { clock, mayAct: !readOnly, log }));
  stops.defer(await startGateways(site, clock, !readOnly));
  site.start();
  const running = stops.move();
  return { site, [Symbol.asyncDispose]: () => running.disposeAsync() };
}
