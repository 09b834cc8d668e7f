import type { Clock } from "../platform/clock.ts";
import { Pacer } from "./pacer.ts";

/** Who wants a socket: an operator's command, a poll, or a poll of a host that is failing. */
export type Lane = "operator" | "poll" | "suspect";

/** A place in line for a socket, and then the socket's share of the budget. */
export interface Claim {
  /** Resolves when a socket may be opened, or when the claim is given up. */
  readonly granted: Promise<void>;
  /** Moves a waiting claim to the operators' lane. */
  hurry(): void;
  /** Lets its socket stay open, outside the budget. False if there is no room. `giveUp` must close it. */
  keep(giveUp: () => void): boolean;
  /** Gives up the place or the share. Harmless when repeated. */
  release(): void;
}

interface Place {
  lane: Lane;
  state: "waiting" | "in-use" | "kept" | "released";
  resolve(): void;
}

/** In order of priority. A large fleet always has polls waiting, so suspects must go before them. */
const LANES: readonly Lane[] = ["operator", "suspect", "poll"];
/** With so many sockets open, this machine may be too slow to serve them all in time. */
const SWAMPED = 2048;
const FORGET_SHORTAGE_MS = 10 * 60_000;

/**
 * Shares this process's descriptors among the projectors. Polls leave an eighth to operators,
 * and failing hosts take a quarter at most, so that they cannot starve the live ones.
 */
export class SocketBudget {
  readonly #clock: Clock;
  readonly #most: number;
  readonly #pacer: Pacer | undefined;
  /** A place that was given up or hurried stays in its line until it comes to the front. */
  readonly #lines: Record<Lane, Place[]> = { operator: [], poll: [], suspect: [] };
  #limit: number;
  #shortageAt = -Infinity;
  #open = 0;
  #openSuspects = 0;
  /** The sockets that stay open, each with what closes it. */
  readonly #kept = new Map<Place, () => void>();
  #mostKept = Infinity;

  /** With `cpuMs`, the processor time used so far, polls also wait while that is over `load`. */
  constructor(
    clock: Clock,
    { most = 4096, cpuMs, load }: { most?: number; cpuMs?: () => number; load?: number } = {},
  ) {
    this.#clock = clock;
    this.#pacer = cpuMs && new Pacer(clock, cpuMs, () => this.#serve(), load);
    this.#most = most;
    this.#limit = most;
  }

  /** Whether polls are waiting for a socket. */
  get isCrowded(): boolean {
    return this.#lines.poll.length > 0;
  }

  /** Whether so many sockets are open that a time-out may well be this machine's own fault. */
  get isSwamped(): boolean {
    return this.#open >= SWAMPED;
  }

  claim(lane: Lane): Claim {
    const { promise: granted, resolve } = Promise.withResolvers<void>();
    const place: Place = { lane, state: "waiting", resolve };
    this.#lines[lane].push(place);
    this.#serve();
    return {
      granted,
      hurry: () => {
        if (place.state !== "waiting" || place.lane === "operator") return;
        place.lane = "operator";
        this.#lines.operator.push(place);
        this.#serve();
      },
      keep: (giveUp) => this.#keep(place, giveUp),
      release: () => {
        this.#kept.delete(place);
        if (place.state === "in-use") this.#count(place.lane, -1);
        place.state = "released";
        resolve();
        this.#serve();
      },
    };
  }

  /** Notes that an operator pressed a key, so that polls leave room for the next one. */
  noteKey(): void {
    this.#pacer?.ease();
  }

  /** Notes that the system ran out of descriptors, and leaves some for files from now on. */
  noteShortage(): void {
    this.#shortageAt = this.#clock.ticks();
    // Kept sockets get at most half of those that the system allowed, so that they starve no others.
    const all = this.#open + this.#kept.size;
    this.#mostKept = Math.min(this.#mostKept, Math.floor(all / 2));
    for (const [place, giveUp] of [...this.#kept].slice(this.#mostKept)) {
      this.#kept.delete(place);
      place.state = "in-use";
      this.#count(place.lane, 1);
      giveUp();
    }
    const rest = all - this.#kept.size;
    this.#limit = Math.max(2, Math.min(this.#limit, Math.floor(rest * 0.9)));
  }

  #keep(place: Place, giveUp: () => void): boolean {
    if (place.state === "in-use" && this.#kept.size < this.#mostKept) {
      place.state = "kept";
      this.#kept.set(place, giveUp);
      this.#count(place.lane, -1);
      this.#serve();
    }
    return place.state === "kept";
  }

  #count(lane: Lane, change: number): void {
    this.#open += change;
    if (lane === "suspect") this.#openSuspects += change;
  }

  #hasRoom(lane: Lane): boolean {
    if (lane === "operator") return this.#open < this.#limit;
    if (this.#open >= this.#limit * 7 / 8) return false;
    return lane === "poll" || this.#openSuspects < this.#limit / 4;
  }

  #serve(): void {
    if (this.#limit < this.#most && this.#clock.ticks() - this.#shortageAt > FORGET_SHORTAGE_MS) {
      this.#limit = this.#most;
    }
    for (const lane of LANES) {
      for (const line = this.#lines[lane]; line.length > 0; line.shift()) {
        const place = line[0]!;
        if (place.state !== "waiting" || place.lane !== lane) continue;
        if (!this.#hasRoom(lane)) break;
        if (lane !== "operator" && this.#pacer && !this.#pacer.admit()) break;
        place.state = "in-use";
        this.#count(lane, 1);
        place.resolve();
      }
    }
  }
}
