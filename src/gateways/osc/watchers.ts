import { toBuffer } from "osc-min";
import type { ProjectorState } from "../../fleet/mod.ts";
import { Alarm, type Cancel } from "../../platform/clock.ts";
import type { Gate } from "../gate.ts";
import { LIMITS } from "../limits.ts";
import { FACETS, wordFor } from "../words.ts";

/** Where a message came from, and the way back. */
export interface Peer {
  sender: string;
  /** Tells it from others at the same address. */
  id: string;
  reply(packet: Uint8Array): void;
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

/** Answers `status`, and for a minute afterwards tells of each change. */
export class Watchers {
  readonly #gate: Gate;
  readonly #alarm: Alarm;
  readonly #unsubscribe: Cancel;
  readonly #watchers = new Map<string, Watcher>();

  constructor(gate: Gate) {
    this.#gate = gate;
    this.#alarm = new Alarm(gate.host.clock, () => this.#look());
    this.#unsubscribe = gate.mirror.subscribe(({ patches }) => {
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
      until: this.#gate.host.clock.ticks() + WATCH_MS,
      told: {},
    };
    const key = `${peer.id} ${base}`;
    this.#watchers.delete(key);
    if (this.#watchers.size >= LIMITS.oscWatchers) {
      this.#watchers.delete(this.#watchers.keys().next().value!);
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
      if (this.#gate.host.clock.ticks() < watcher.until) this.#tell(watcher);
      else this.#watchers.delete(key);
    }
    if (this.#watchers.size > 0) this.#alarm.in(LOOK_EVERY_MS);
  }

  #tell({ peer, base, members, told }: Watcher): void {
    const states = members();
    for (const facet of FACETS) {
      const word = wordFor(facet, states, this.#gate.host.clock.now());
      const value = facet === "mute" ? BLANKS[word] ?? word : word.replaceAll("\0", "");
      if (told[facet] === String(value)) continue;
      told[facet] = String(value);
      const { buffer, byteOffset, byteLength } = toBuffer({
        address: `${base}/${facet === "mute" ? "blank" : facet}`,
        args: [typeof value === "number" ? { type: "integer", value } : value],
      });
      peer.reply(new Uint8Array(buffer, byteOffset, byteLength));
    }
  }
}
