import type { Clock } from "../platform/clock.ts";

/** So many at once, and from then on so many a second. */
export interface Rate {
  burst: number;
  perSecond: number;
}

/** Everything that bounds a gateway's peers. The manual states the same. */
export const LIMITS = {
  /** Open connections of each gateway, and how fast one sender may make new ones. */
  connections: { pjlink: 1024, osc: 64, http: 256 },
  connecting: { burst: 2000, perSecond: 500 },
  /** Lines of a PJLink connection, OSC messages of a sender, or requests of a token. */
  messages: { burst: 2000, perSecond: 500 },
  /** Lines of all the PJLink connections of one sender, which may poll hundreds of projectors. */
  lines: { burst: 20_000, perSecond: 5000 },
  /** OSC packets of a sender that are for other programs. */
  chatter: { burst: 20_000, perSecond: 5000 },
  /** Commands of a sender. One to many projectors counts once more for every twenty. */
  commands: { burst: 500, perSecond: 50 },
  /** Lines in the traffic log about what was refused, and requests with a wrong token. */
  refusals: { burst: 50, perSecond: 2 },
  oscPacketBytes: 8192,
  oscWatchers: 1024,
  httpBytes: 16_384,
  eventStreams: 32,
  eventBacklogBytes: 1 << 20,
} as const;

const MOST_SENDERS = 4096;

/** A token bucket for each sender. */
export class RateLimit {
  readonly #clock: Clock;
  readonly #rate: Rate;
  readonly #buckets = new Map<string, { left: number; at: number }>();

  constructor(clock: Clock, rate: Rate) {
    this.#clock = clock;
    this.#rate = rate;
  }

  /** Whether the sender may go on. A cost above what it has left is granted, and delays its next turn. */
  take(sender = "", cost = 1): boolean {
    const { burst, perSecond } = this.#rate;
    const at = this.#clock.ticks();
    if (this.#buckets.size >= MOST_SENDERS && !this.#buckets.has(sender)) {
      this.#buckets.delete(this.#buckets.keys().next().value!);
    }
    const bucket = this.#buckets.getOrInsert(sender, { left: burst, at });
    bucket.left = Math.min(burst, bucket.left + (at - bucket.at) * perSecond / 1000);
    bucket.at = at;
    if (bucket.left < 1) return false;
    bucket.left -= cost;
    return true;
  }
}
