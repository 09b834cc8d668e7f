import { type DatagramPort, type Network, openDatagramPort } from "../client/mod.ts";
import { parseDatagram } from "../pjlink/mod.ts";
import type { Address } from "../platform/address.ts";
import type { ChangeFeed } from "./change_feed.ts";
import type { Projector } from "../projector/projector.ts";

const WINDOW_MS = 1000;
/** What one second of datagrams may add to the log, for each sender. */
const LOGGED_PER_SENDER = 5;
const MOST_SIGHTINGS = 1000;

/** Hears datagrams. They are unauthenticated, so one only brings a poll forward. */
export class Notifications {
  readonly #network: Network;
  readonly #feed: ChangeFeed;
  readonly #projectors: () => Iterable<Projector>;
  readonly #ports: DatagramPort[] = [];
  #windowAt = -Infinity;
  #byAddress = new Map<string, Projector[]>();
  #heard = new Map<string, number>();
  #sightings = 0;

  constructor(network: Network, feed: ChangeFeed, projectors: () => Iterable<Projector>) {
    this.#network = network;
    this.#feed = feed;
    this.#projectors = projectors;
  }

  /** Starts listening. Rejects if the port cannot be had. */
  async listen(address: Address): Promise<void> {
    const open = (host: string): Promise<DatagramPort> =>
      openDatagramPort({ ...address, host }, (line, from) => this.#hear(line, from.host));
    this.#ports.push(await open(address.host));
    if (address.host !== "0.0.0.0") return;
    // Where the machine has no IPv6, IPv4 is all there is to hear.
    await open("::").then((port) => this.#ports.push(port), () => {});
  }

  close(): void {
    for (const port of this.#ports) port.close();
  }

  #hear(line: string, sender: string): void {
    const datagram = parseDatagram(line);
    if (!datagram) return;
    this.#renewWindow();
    const projectors = this.#byAddress.get(withoutZone(sender));
    if (datagram.mac && projectors?.length === 1) projectors[0]!.seen.noteMac(datagram.mac);
    if (datagram.kind === "answer") {
      if (this.#sightings++ < MOST_SIGHTINGS) {
        this.#feed.sighted({ host: sender, mac: datagram.mac });
      }
      return;
    }
    if (!projectors) return;
    const count = (this.#heard.get(sender) ?? 0) + 1;
    this.#heard.set(sender, count);
    for (const projector of projectors) projector.notified();
    if (count > LOGGED_PER_SENDER) return;
    // Several projectors behind one address cannot be told apart.
    const name = projectors.length === 1 ? projectors[0]!.config.name : sender;
    const remark = count === LOGGED_PER_SENDER ? "flood: more are not logged" : "notification";
    this.#feed.traffic?.(name, { kind: "datagram", text: line, remark }, count > 2);
  }

  #renewWindow(): void {
    const now = this.#network.clock.ticks();
    if (now < this.#windowAt + WINDOW_MS) return;
    this.#windowAt = now;
    this.#heard = new Map();
    this.#sightings = 0;
    this.#byAddress = new Map();
    for (const projector of this.#projectors()) {
      if (!projector.config.enabled) continue;
      for (const address of this.#network.resolver.known(projector.config.host) ?? []) {
        const known = this.#byAddress.get(withoutZone(address));
        if (known) known.push(projector);
        else this.#byAddress.set(withoutZone(address), [projector]);
      }
    }
  }
}

function withoutZone(address: string): string {
  return address.split("%")[0]!;
}
