import { systemNetwork } from "../../client/mod.ts";
import * as discovery from "../../discovery/mod.ts";
import { addProjectors, type InventoryFile } from "../../inventory/mod.ts";
import { PJLINK_PORT } from "../../pjlink/mod.ts";
import { type Address, parseAddress } from "../../platform/address.ts";
import { InputError } from "../../platform/errors.ts";
import { statOf } from "../../platform/files.ts";
import { counted } from "../../text/phrases.ts";
import { ask } from "../ask.ts";
import { type Context, EXIT } from "../context.ts";
import { findFileToEdit, findHub, requireWritable } from "../find_fleet.ts";
import { stderr, stdout, warn } from "../output.ts";
import { showProgress } from "../progress.ts";

/** The options of `discover`. */
export interface DiscoverOptions {
  add?: boolean;
  to?: string;
  scan?: string;
  port?: number;
  json?: boolean;
}

/** Where answers are heard that go to the PJLink port rather than back to the sender's. */
function listeningPlaces({ notify }: Context, to: Address | undefined, port: number): Address[] {
  if (notify) return notify === "off" ? [] : [notify];
  return (to?.host.startsWith("127.") ? ["127.0.0.1"] : ["0.0.0.0", "::"]).map((host) => ({
    host,
    port,
  }));
}

async function searchFor(
  context: Context & DiscoverOptions,
  options: discovery.DiscoveryOptions,
  durationMs: number,
): Promise<void> {
  const to = context.to === undefined
    ? undefined
    : parseAddress(context.to, context.port ?? PJLINK_PORT);
  const { resolver } = options.network;
  const addresses = to && (resolver.known(to.host) ?? await resolver.lookUp(to.host).catch(() => {
    throw new InputError(`Cannot find the host name "${to.host}"`);
  }));
  const hub = await findHub(context);
  try {
    await discovery.search({
      ...options,
      hosts: addresses ?? discovery.broadcastAddresses(Deno.networkInterfaces()),
      port: to?.port ?? context.port ?? PJLINK_PORT,
      durationMs,
      listenOn: listeningPlaces(context, to, PJLINK_PORT),
      overhear: hub && ((hear) => hub.subscribe(({ sightings }) => sightings?.forEach(hear))),
      onWarning: (text) => warn([text]),
    });
  } finally {
    await hub?.close();
  }
}

/** Asks at a terminal which to add. A script gets all the new ones. */
async function choose(found: readonly discovery.Found[]): Promise<discovery.Found[]> {
  const fresh = found.filter(({ knownAs }) => knownAs === null);
  if (fresh.length === 0 || !Deno.stdin.isTerminal() || !stderr.isTerminal) return fresh;
  while (true) {
    const answer = (await ask("Add which? Numbers, Enter for all new ones, or n for none: "))
      .trim();
    if (/^(|all|n|no|none)$/i.test(answer)) return /^n/i.test(answer) ? [] : fresh;
    const chosen = answer.split(/[\s,]+/).map((number) => found[Number(number) - 1]);
    if (chosen.every((item) => item !== undefined)) {
      return fresh.filter((item) => chosen.includes(item));
    }
    stderr.lines([`The numbers run from 1 to ${found.length}.`]);
  }
}

function addChosen(file: InventoryFile, chosen: readonly discovery.Found[]): string[] {
  const candidates = chosen.map(({ host, port, name }) => ({
    host,
    port,
    name: name ?? undefined,
  }));
  return addProjectors(file, candidates, true).map((addition, index) => {
    if (addition.kind !== "added") return `skipped: ${addition.reason}`;
    return `added "${addition.name}" to ${file.path}${
      chosen[index]!.locked ? "; it needs a password" : ""
    }`;
  });
}

/** `discover`. */
export async function discover(context: Context & DiscoverOptions): Promise<number> {
  if (context.add) requireWritable(context);
  const hosts = context.scan === undefined ? undefined : discovery.hostsOf(context.scan);
  const file = await findFileToEdit(context);
  const projectors = statOf(file.path)
    ? file.load({ needsPasswords: false }).inventory.projectors
    : [];
  const network = systemNetwork();
  const listedAt = await discovery.recogniser(projectors, network);
  const naturalMs = hosts
    ? 1000 * (hosts.length / discovery.SCAN_RATE + discovery.SCAN_WAIT_SECONDS)
    : discovery.SEARCH_MS;
  const durationMs = context.timeout === undefined ? naturalMs : Math.ceil(context.timeout * 1000);
  const signal = hosts && context.timeout
    ? AbortSignal.any([context.signal, AbortSignal.timeout(durationMs)])
    : context.signal;
  const found: discovery.Found[] = [];
  {
    const endsAt = Date.now() + durationMs;
    const left = (): number => Math.max(0, Math.ceil((endsAt - Date.now()) / 1000));
    using progress = showProgress(() =>
      `${found.length} found, ${left()} s left; Ctrl-C stops early`
    );
    const options: discovery.DiscoveryOptions = {
      network,
      signal,
      recall(address) {
        const config = listedAt(address);
        return config &&
          discovery.identify(config, network, signal).then((more) => ({
            ...more,
            knownAs: config.name,
          }));
      },
      onFound(item, isComplete) {
        if (!isComplete) return;
        found.push(item);
        progress.clear();
        const line = `${String(found.length).padStart(3)}  ${discovery.describeFound(item)}`;
        if (!context.json) stderr.flushed.then(() => stdout.lines([line]));
      },
    };
    await (hosts
      ? discovery.scan(hosts, context.port ?? PJLINK_PORT, options)
      : searchFor(context, options, durationMs));
  }
  const hint = found.length === 0 && !hosts
    ? ". Class 1 projectors do not answer a search; try --scan SUBNET"
    : "";
  await stderr.flushed;
  await stdout.flushed;
  stderr.lines([`${counted(found.length, "projector")} found${hint}`]);
  if (context.json) stdout.json(found);
  // Ctrl-C ends the search early and keeps its finds; any other signal ends the program.
  if (context.add && (context.signal.reason ?? "SIGINT") === "SIGINT") {
    (context.json ? stderr : stdout).lines(addChosen(file, await choose(found)));
  }
  return EXIT.done;
}
