import { toBuffer } from "osc-min";
import type { ProjectorState } from "../../fleet/mod.ts";
import { Alarm, type Cancel } from "../../platform/clock.ts";
import { BySender } from "../by_sender.ts";
import type { Gateway } from "../gateway.ts";
import { LIMITS } from "../limits.ts";
import { FACETS, wordFor } from "../words.ts";

/** Where a message came from, and the way back. */
export interface Peer {
  sender: string;
  /** Tells it from others at the same address. */
  id: string;
  /** Whether its connection stands. Over UDP there is none. */
  isConnected?(): boolean;
  reply(packet: Uint8Array): void;
}

/** Sends a peer one message. */
export function tell(peer: Peer, address: string, ...values: (string | number)[]): void {
  const args = values.map((value) =>
    typeof value === "number" ? { type: "integer" as const, value } : value.replaceAll("\0", "")
  );
  const { buffer, byteOffset, byteLength } = toBuffer({ address, args });
  peer.reply(new Uint8Array(buffer, byteOffset, byteLength));
}

interface Watcher {
  peer: Peer;
  base: string;
  members(): readonly ProjectorState[];
  until: number;
  told: Record<string, string>;
}

const WATCH_MS = 60_000;
/** A value also changes by going stale, and the fleet reports no change for that. */
const LOOK_EVERY_MS = 1000;
/** Changes that come within this time are told together. */
const GATHER_MS = 10;
const BLANKS: Record<string, number> = { blank: 1, video: 1, audio: 0, off: 0 };

/** Answers `status`, and tells of each change: over TCP while the connection stands, else for a minute. */
export class Watchers {
  readonly #gateway: Gateway;
  readonly #alarm: Alarm;
  readonly #unsubscribe: Cancel;
  /** Oldest first. */
  readonly #watchers = new Map<string, Watcher>();
  readonly #keysBySender = new BySender<string>();

  constructor(gateway: Gateway) {
    this.#gateway = gateway;
    this.#alarm = new Alarm(gateway.host.clock, () => this.#look());
    this.#unsubscribe = gateway.fleetCache.subscribe(({ patches }) => {
      if (this.#watchers.size === 0) return;
      const hasNews = patches?.some((patch) => FACETS.some((facet) => facet in patch));
      if (hasNews) this.#alarm.in(GATHER_MS);
    });
  }

  add(peer: Peer, base: string, members: Watcher["members"]): void {
    const watcher = {
      peer,
      base,
      members,
      until: this.#gateway.host.clock.ticks() + WATCH_MS,
      told: {},
    };
    const key = `${peer.id} ${base}`;
    this.#remove(key);
    if (this.#watchers.size >= LIMITS.oscWatchers) this.#makeRoomFor(peer.sender);
    this.#watchers.set(key, watcher);
    this.#keysBySender.add(peer.sender, key);
    this.#tell(watcher);
    this.#alarm.in(LOOK_EVERY_MS);
  }

  close(): void {
    this.#unsubscribe();
    for (const key of this.#watchers.keys()) this.#remove(key);
    this.#alarm.clear();
  }

  /** Drops the oldest watcher of the senders who have most. Unlike a connection, a new one always gets in. */
  #makeRoomFor(newcomer: string): void {
    const { count } = this.#keysBySender.largestShare();
    const [key, { peer }] = this.#watchers.entries().find(([, watcher]) =>
      this.#keysBySender.countOf(watcher.peer.sender) === count
    )!;
    this.#remove(key);
    this.#gateway.messages.take(newcomer, LIMITS.oscWatchers / 50);
    this.#gateway.drop(peer.sender, "too many subscriptions to status");
  }

  #remove(key: string): void {
    const watcher = this.#watchers.get(key);
    if (!watcher) return;
    this.#watchers.delete(key);
    this.#keysBySender.remove(watcher.peer.sender, key);
  }

  #look(): void {
    for (const [key, watcher] of this.#watchers) {
      const goesOn = watcher.peer.isConnected?.() ??
        this.#gateway.host.clock.ticks() < watcher.until;
      if (goesOn) this.#tell(watcher);
      else this.#remove(key);
    }
    if (this.#watchers.size > 0) this.#alarm.in(LOOK_EVERY_MS);
  }

  #tell({ peer, base, members, told }: Watcher): void {
    const states = members();
    for (const facet of FACETS) {
      const word = wordFor(facet, states, this.#gateway.host.clock.now());
      const value = facet === "mute" ? BLANKS[word] ?? word : word;
      if (told[facet] === String(value)) continue;
      told[facet] = String(value);
      tell(peer, `${base}/${facet === "mute" ? "blank" : facet}`, value);
    }
  }
}
