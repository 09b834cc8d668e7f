import type { Clock } from "../platform/clock.ts";
import { ignoringErrors } from "../platform/errors.ts";
import { Device, type DeviceSpec } from "./device.ts";
import { IDLE_MS } from "../pjlink/projector_side.ts";
import { type Peer, Session, type SessionHost } from "./session.ts";

/** A request as a simulated projector saw it. */
export interface Arrival {
  line: string;
  /** The text after the `=`; undefined if the request went unanswered. */
  reply: string | undefined;
  at: number;
}

/** A simulated projector: a device, its one connection slot, and a record of what it saw. */
export class SimulatedProjector implements SessionHost {
  readonly device: Device;
  readonly clock: Clock;
  /** `turnedAway` came while the slot was taken; `overlaps` before the previous reply. */
  readonly counts = { connections: 0, requests: 0, turnedAway: 0, overlaps: 0, abruptCloses: 0 };
  onArrival: ((arrival: Arrival) => void) | undefined;
  tamper: SessionHost["tamper"];
  /** As on a bad cable, every nth connection breaks before its greeting. */
  losesOneIn = Infinity;
  #dials = 0;
  readonly #sessions = new Set<Session>();
  #slotTakenUntil = -Infinity;

  constructor(spec: Partial<DeviceSpec>, clock: Clock) {
    this.device = new Device(spec, clock);
    this.clock = clock;
  }

  /** Whether a controller is connected. */
  get isConnected(): boolean {
    return this.#sessions.values().some(({ isClosed }) => !isClosed);
  }

  /** Serves a new connection, or turns it away if another controller has the slot. */
  async accept(peer: Peer): Promise<void> {
    this.#dials++;
    if (this.#dials % this.losesOneIn === 0) return ignoringErrors(() => peer.close());
    const { secondController = "turned-away" } = this.device.spec;
    if (secondController === "replaces-first") this.hangUp();
    const isSlotInUse = this.isConnected && secondController !== "let-in";
    const isSlotStuck = this.clock.ticks() < this.#slotTakenUntil;
    if (isSlotInUse || isSlotStuck) {
      this.counts.turnedAway++;
      return ignoringErrors(() => peer.close());
    }
    this.counts.connections++;
    const session = new Session(peer, this);
    this.#sessions.add(session);
    const wasOrderly = await session.run();
    this.#sessions.delete(session);
    if (wasOrderly) return;
    this.counts.abruptCloses++;
    if (this.device.quirks.has("sticky-slot")) this.#slotTakenUntil = this.clock.ticks() + IDLE_MS;
  }

  noteRequest(line: string, reply: string | undefined): void {
    this.counts.requests++;
    this.onArrival?.({ line, reply, at: this.clock.now() });
  }

  noteOverlap(): void {
    this.counts.overlaps++;
  }

  /** Drops the connection, as a projector does when it reboots. */
  hangUp(): void {
    for (const session of this.#sessions) session.close();
  }
}
