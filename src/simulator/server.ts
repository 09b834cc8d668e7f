import { type DatagramPort, openDatagramPort } from "../client/mod.ts";
import { SEARCH_LINE } from "../pjlink/mod.ts";
import { type Address, formatAddress } from "../platform/address.ts";
import { type Cancel, sleep, systemClock } from "../platform/clock.ts";
import { causeOf, ignoringErrors, InputError } from "../platform/errors.ts";
import type { DeviceSpec } from "./device.ts";
import { SimulatedProjector } from "./projector.ts";

const CATCH_UP_MS = 1;

/** How a simulated projector uses UDP. */
export interface UdpOptions {
  /** Where its notifications go. */
  notify?: Address | undefined;
  /** Answers searches that reach this address, after a random delay of at most `withinMs`. */
  search?: Address & { withinMs: number; replyPort?: number };
}

/** A simulated projector on a real TCP port. */
export class ProjectorServer extends SimulatedProjector {
  readonly address: Address;
  #listener: Deno.TcpListener | undefined;
  #udp: DatagramPort | undefined;
  #cancelAnswer: Cancel | undefined;

  /** Starts listening; port 0 picks a free one. */
  constructor(spec: Partial<DeviceSpec>, address: Address = { host: "127.0.0.1", port: 0 }) {
    super(spec, systemClock);
    this.address = { ...address };
    this.plugIn();
  }

  /** Listens again after `unplug`. */
  plugIn(): void {
    try {
      this.#listener = Deno.listen({ hostname: this.address.host, port: this.address.port });
    } catch (error) {
      throw new InputError(`Cannot listen on ${formatAddress(this.address)}: ${causeOf(error)}`);
    }
    this.address.port = this.#listener.addr.port;
    this.#acceptAll(this.#listener);
    this.device.notify(`LKUP=${this.device.spec.mac}`);
  }

  /** Stops listening and drops the connection, so that the projector is offline. */
  unplug(): void {
    ignoringErrors(() => this.#listener?.close());
    this.#listener = undefined;
    this.hangUp();
  }

  /** Starts sending notifications and answering searches, which only Class 2 does. */
  async useUdp({ notify, search }: UdpOptions): Promise<void> {
    const { spec } = this.device;
    if (spec.class === 1) return;
    const send = (line: string, to: Address): void => {
      udp.send(line, to).catch(() => {});
    };
    const udp = await openDatagramPort(search ?? { ...this.address, port: 0 }, (line, from) => {
      if (!search || line.toUpperCase() !== SEARCH_LINE) return;
      this.#cancelAnswer?.();
      this.#cancelAnswer = this.clock.after(Math.random() * search.withinMs, () => {
        send(`%2ACKN=${spec.mac}`, { host: from.host, port: search.replyPort ?? from.port });
      });
    });
    this.#udp = udp;
    if (notify) this.device.onNotification = (line) => send(line, notify);
    this.device.notify(`LKUP=${spec.mac}`);
  }

  close(): void {
    this.unplug();
    this.device.stop();
    this.#cancelAnswer?.();
    this.#udp?.close();
  }

  async #acceptAll(listener: Deno.TcpListener): Promise<void> {
    while (this.#listener === listener) {
      try {
        const peer = await listener.accept();
        // On a busy machine, the end of the last connection may have arrived and not yet been read.
        if (this.isConnected) await sleep(this.clock, CATCH_UP_MS);
        if (this.#listener === listener) this.accept(peer);
        else peer.close();
      } catch {
        // Either the listener was closed, or descriptors ran out and may come back.
        if (this.#listener === listener) await sleep(this.clock, 50);
      }
    }
  }
}
