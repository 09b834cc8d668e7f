import { type DatagramPort, type Network, openDatagramPort } from "../client/mod.ts";
import { parseDatagram, SEARCH_LINE } from "../pjlink/mod.ts";
import type { Address } from "../platform/address.ts";
import { Alarm, sleep } from "../platform/clock.ts";
import { causeOf, InputError } from "../platform/errors.ts";
import { type Found, foundAt, identify, strangerAt } from "./identify.ts";
import { withZones } from "./subnet.ts";

/** Projectors answer after up to 10 s; the specification has controllers listen for 30. */
export const SEARCH_MS = 30_000;
/** A scan's new connections per second. */
export const SCAN_RATE = 100;
/** How long a scan waits for each host. */
export const SCAN_WAIT_SECONDS = 2;
/** A search is sent once more in case it was lost, after the slowest answer to the first. */
const RESEND_MS = 11_000;
const MOST_FOUND = 5000;

/** Who is told of finds, and how to stop. */
export interface DiscoveryOptions {
  network: Network;
  signal: AbortSignal;
  /** What is known of a projector in the inventory; undefined for a stranger. */
  recall(address: Address): Promise<Partial<Found>> | undefined;
  /** Called when a projector is first heard of, and again when it has been identified. */
  onFound(found: Found, isComplete: boolean): void;
}

/** Where and for how long to search. */
export interface SearchOptions extends DiscoveryOptions {
  hosts: readonly string[];
  port: number;
  durationMs: number;
  /** Where answers are heard that do not go back to the sender's port. */
  listenOn: readonly Address[];
  /** Passes on the answers that reach another listener, which has that port. */
  overhear?: (hear: (answer: { host: string; mac: string }) => void) => () => void;
  onWarning(text: string): void;
}

/** Sends the Class 2 search, and reports projectors as they answer. */
export async function search(options: SearchOptions): Promise<void> {
  const { network, signal, hosts, port } = options;
  const ended = Promise.withResolvers<void>();
  const identifying = new Map<string, Promise<void>>();
  const withIpv4 = new Set<string>();
  const searchesIpv4 = hosts.some((host) => !host.includes(":"));
  const firstRound = Promise.withResolvers<void>();
  const detailsOf = (found: Found): Promise<Partial<Found> | undefined> =>
    options.recall(found) ?? identify(strangerAt(found, 5), network, signal);
  const meet = async (heard: string, mac: string): Promise<void> => {
    const places = withZones(heard, hosts).map((host) => ({ ...foundAt({ host, port }), mac }));
    options.onFound(places[0]!, false);
    const details = await Promise.all(places.map(detailsOf));
    // The first place that greeted, or else the first of all.
    const index = Math.max(0, details.findIndex(Boolean));
    // A projector with both kinds of address answers twice, and is listed by its IPv4 one.
    if (heard.includes(":") && searchesIpv4) {
      await Promise.race([firstRound.promise, ended.promise]);
    }
    if (heard.includes(":") && withIpv4.has(mac)) return;
    options.onFound({ ...places[index]!, ...details[index] }, true);
  };
  const hear = ({ host, mac }: { host: string; mac: string }): void => {
    const key = host.includes(":") ? mac : host;
    if (identifying.has(key) || identifying.size >= MOST_FOUND || withIpv4.has(key)) return;
    if (!host.includes(":")) withIpv4.add(mac);
    identifying.set(key, meet(host, mac));
    const isOnlyHostAsked = hosts.length === 1 && hosts[0]!.split("%")[0] === host.split("%")[0];
    if (isOnlyHostAsked) ended.resolve();
  };
  const ports: DatagramPort[] = [];
  const open = async (address: Address): Promise<DatagramPort> => {
    const opened = await openDatagramPort(address, (line, { host }) => {
      const datagram = parseDatagram(line);
      if (datagram?.kind === "answer") hear({ host, mac: datagram.mac });
    });
    ports.push(opened);
    return opened;
  };
  const senders = new Map<string, Promise<DatagramPort>>();
  const send = async (host: string): Promise<string | undefined> => {
    const local = host.includes(":") ? "::" : "0.0.0.0";
    if (!senders.has(local)) senders.set(local, open({ host: local, port: 0 }));
    try {
      await (await senders.get(local)!).send(SEARCH_LINE, { host, port });
    } catch (error) {
      return `Cannot search ${host}: ${causeOf(error)}`;
    }
  };
  const end = new Alarm(network.clock, ended.resolve);
  const resend = new Alarm(network.clock, () => {
    firstRound.resolve();
    hosts.forEach(send);
  });
  const stopOverhearing = options.overhear?.(hear);
  signal.addEventListener("abort", () => ended.resolve());
  try {
    for (const address of options.listenOn) {
      await open(address).catch(() => {
        if (options.overhear || address.host === "::") return;
        options.onWarning(`UDP port ${address.port} is taken, so some answers may be missed`);
      });
    }
    if (hosts.length === 0) throw new InputError("Cannot search: this machine is on no network");
    const failures = (await Promise.all(hosts.map(send))).filter((text) => text !== undefined);
    if (failures.length === hosts.length) throw new InputError(failures.join("\n"));
    failures.forEach((text) => options.onWarning(text));
    end.in(options.durationMs);
    resend.in(RESEND_MS);
    if (!signal.aborted) await ended.promise;
  } finally {
    end.clear();
    resend.clear();
    stopOverhearing?.();
    for (const opened of ports) opened.close();
  }
  await Promise.all(identifying.values());
}

/** Tries each host's TCP port at a bounded rate, and reports those that greet in PJLink. */
export async function scan(
  hosts: readonly string[],
  port: number,
  { network, signal, recall, onFound }: DiscoveryOptions,
): Promise<void> {
  const tries: Promise<void>[] = [];
  for (const host of hosts) {
    if (signal.aborted) break;
    const found = foundAt({ host, port });
    const greeted = identify(strangerAt(found, SCAN_WAIT_SECONDS), network, signal);
    tries.push(greeted.then(async (more) => {
      if (more) onFound({ ...found, ...more, ...await recall(found) }, true);
    }));
    await sleep(network.clock, 1000 / SCAN_RATE);
  }
  await Promise.all(tries);
}
