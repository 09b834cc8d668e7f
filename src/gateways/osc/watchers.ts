import { toBuffer } from "osc-min";
import type { ProjectorState } from "../../fleet/mod.ts";
import { Alarm, type Cancel } from "../../platform/clock.ts";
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
/** A value also changes by going stale, of which no news comes. */
const LOOK_EVERY_MS = 1000;
const BLANKS: Record<string, number> = { blank: 1, video: 1, audio: 0, off: 0 };

/** Answers `status`, and tells of each change: over TCP while the connection stands, else for a minute. */
export class Watchers {
  readonly #gateway: Gateway;
  readonly #alarm: Alarm;
  readonly #unsubscribe: Cancel;
  readonly #watchers = new Map<string, Watcher>();

  constructor(gateway: Gateway) {
    this.#gateway = gateway;
    this.#alarm = new Alarm(gateway.host.clock, () => this.#look());
    this.#unsubscribe = gateway.fleetCache.subscribe(({ patches }) => {
      if (
        this.#watchers.size > 0 && patches?.some((patch) => FACETS.some((facet) => facet in patch))
      ) this.#alarm.in(10);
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
    this.#watchers.delete(key);
    if (this.#watchers.size >= LIMITS.oscWatchers) {
      // Whoever has most makes room.
      const bySender = Map.groupBy(this.#watchers, ([, { peer }]) => peer.sender);
      const [sender, theirs] = [...bySender].reduce((a, b) => b[1].length > a[1].length ? b : a);
      this.#watchers.delete(theirs[0]![0]);
      this.#gateway.messages.take(peer.sender, LIMITS.oscWatchers / 50);
      this.#gateway.drop(sender, "too many subscriptions to status");
    }
    this.#watchers.set(key, watcher);
    this.#tell(watcher);
    this.#alarm.in(LOOK_EVERY_MS);
  }

  close(): void {
    this.#unsubscribe();
    this.#watchers.clear();
    this.#alarm.clear();
  }

  #look(): void {
    for (const [key, watcher] of this.#watchers) {
      const goesOn = watcher.peer.isConnected?.() ??
        this.#gateway.host.clock.ticks() < watcher.until;
      if (goesOn) this.#tell(watcher);
      else this.#watchers.delete(key);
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
