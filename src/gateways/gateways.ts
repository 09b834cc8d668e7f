import type { GatewayConfig } from "../inventory/gateways.ts";
import { formatAddress } from "../platform/address.ts";
import { Alarm, sleep } from "../platform/clock.ts";
import { causeOf, InputError } from "../platform/errors.ts";
import { Gateway, type GatewayHost, type GatewayServer } from "./gateway.ts";
import { FleetCache } from "./fleet_cache.ts";

/** An address may come late, as an alias does at boot, and a certificate may be renewed. */
const LOOK_EVERY_MS = 2000;
/** The runtime gives an address back only a moment after its socket is closed. */
const RELEASE_MS = 10;

async function open(config: GatewayConfig, gateway: Gateway): Promise<GatewayServer> {
  if (config.problem) throw new InputError(config.problem);
  switch (config.kind) {
    case "pjlink":
      return (await import("./pjlink/server.ts")).openPassThrough(config, gateway);
    case "osc":
      return (await import("./osc/server.ts")).openOsc(config, gateway);
    case "http":
      return (await import("./http/server.ts")).openHttp(config, gateway);
  }
}

/** A value that is the same for as long as a server may stay open. */
function keyOf(config: GatewayConfig): string {
  return JSON.stringify(config.kind === "http" ? { ...config, tokens: [], missing: [] } : config);
}

function whyShut(error: unknown): string {
  if (/AddrNotAvailable|EADDRNOTAVAIL/.test(String(error))) {
    return "this machine has no such address";
  }
  return /EADDRINUSE/.test(String(error)) ? "the address is in use" : causeOf(error);
}

/** Keeps the gateways that an inventory names open. A reload disturbs only those that it changes. */
export class Gateways {
  readonly #host: GatewayHost;
  readonly #alarm: Alarm;
  readonly #servers = new Map<string, GatewayServer>();
  readonly #gateways = new Map<GatewayConfig["kind"], Gateway>();
  #fleetCache: FleetCache | undefined;
  #wanted: readonly GatewayConfig[] = [];
  #working: Promise<void> = Promise.resolve();

  constructor(host: GatewayHost) {
    this.#host = host;
    this.#alarm = new Alarm(host.clock, () => this.configure(this.#wanted).catch(host.fail));
  }

  /** Resolves when each address is open, or has failed to open. An empty list closes them all. */
  configure(wanted: readonly GatewayConfig[]): Promise<void> {
    this.#wanted = wanted;
    // An earlier failure must not skip this step, which may be the one that closes everything.
    this.#working = this.#working.catch(() => {}).then(() => this.#settle());
    return this.#working;
  }

  async #settle(): Promise<void> {
    const wanted = new Map(this.#wanted.map((config) => [keyOf(config), config]));
    const unwanted = [...this.#servers].filter(([key]) => !wanted.has(key));
    for (const [key, server] of unwanted) {
      this.#servers.delete(key);
      await server.close();
    }
    if (unwanted.length > 0 && wanted.size > 0) await sleep(this.#host.clock, RELEASE_MS);
    const troubles = new Set(
      this.#wanted.flatMap((config) => config.kind === "http" ? config.missing : []),
    );
    for (const [key, config] of wanted) {
      try {
        await this.#keepOpen(key, config);
      } catch (error) {
        const which = `the ${config.kind} gateway on ${formatAddress(config.listen)}`;
        const what = this.#servers.has(key) ? "The old certificate serves on at" : "Cannot open";
        troubles.add(`${what} ${which}: ${whyShut(error)}`);
      }
    }
    this.#host.setTrouble([...troubles].join("\n") || null);
    this.#alarm.clear();
    const hasCertificate = this.#wanted.some((config) => config.kind === "http" && config.tls);
    if (troubles.size > 0 || hasCertificate) {
      this.#alarm.in(LOOK_EVERY_MS);
    }
    if (wanted.size > 0) return;
    this.#fleetCache?.stop();
    this.#fleetCache = undefined;
    for (const gateway of this.#gateways.values()) gateway.stop();
    this.#gateways.clear();
  }

  async #keepOpen(key: string, config: GatewayConfig): Promise<void> {
    const server = this.#servers.get(key);
    if (server && (server.adopt?.(config) ?? true)) return;
    this.#servers.delete(key);
    await server?.close();
    this.#servers.set(key, await open(config, this.#gatewayOf(config)));
  }

  #gatewayOf({ kind }: GatewayConfig): Gateway {
    this.#fleetCache ??= new FleetCache(this.#host.fleetOf("gateways"));
    const fleetCache = this.#fleetCache;
    return this.#gateways.getOrInsertComputed(
      kind,
      () => new Gateway(kind, this.#host, fleetCache),
    );
  }
}
