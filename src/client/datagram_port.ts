import type { Socket } from "node:dgram";
import { decodeLine, LineReader } from "../pjlink/mod.ts";
import { type Address, plainHost } from "../platform/address.ts";
import { ignoringErrors } from "../platform/errors.ts";

const LONGEST_DATAGRAM = 512;

/** A bound UDP socket that speaks in PJLink lines. */
export interface DatagramPort {
  readonly port: number;
  send(line: string, to: Address): Promise<void>;
  close(): void;
}

/** A bound UDP socket. */
export interface UdpPort {
  readonly port: number;
  send(bytes: Uint8Array | string, to: Address): Promise<void>;
  close(): void;
}

/** Binds a UDP port. Rejects if it cannot be had. With `takesBoth`, "::" hears IPv4 too. */
export async function bindUdp(
  { host, port }: Address,
  onDatagram: (bytes: Uint8Array, from: Address) => void,
  takesBoth = false,
): Promise<UdpPort> {
  const { createSocket } = await import("node:dgram");
  const isV6 = host.includes(":");
  const socket: Socket = createSocket(
    isV6 ? { type: "udp6", ipv6Only: !takesBoth } : { type: "udp4" },
  );
  const close = (): void => ignoringErrors(() => socket.close());
  socket.on(
    "message",
    (bytes, from) => onDatagram(bytes, { host: plainHost(from.address), port: from.port }),
  );
  try {
    // The listener stays, so that a later error, such as an ICMP refusal, is not thrown.
    await new Promise<void>((resolve, reject) => {
      socket.on("error", reject).bind(port, host, resolve);
    });
    if (!isV6) socket.setBroadcast(true);
  } catch (error) {
    close();
    throw error;
  }
  return {
    port: socket.address().port,
    send: (bytes, to) =>
      new Promise((resolve, reject) => {
        const host = isV6 && !to.host.includes(":") ? `::ffff:${to.host}` : to.host;
        socket.send(bytes, to.port, host, (error) => error ? reject(error) : resolve());
      }),
    close,
  };
}

/** Binds a UDP port for PJLink. Rejects if it cannot be had. */
export async function openDatagramPort(
  address: Address,
  onLine: (line: string, from: Address) => void,
): Promise<DatagramPort> {
  const udp = await bindUdp(address, (bytes, from) => {
    if (bytes.length > LONGEST_DATAGRAM) return;
    for (const line of new LineReader().push(new Uint8Array([...bytes, 0x0d]))) {
      if (line !== "overlong") onLine(decodeLine(line), from);
    }
  });
  return { ...udp, send: (line, to) => udp.send(`${line}\r`, to) };
}
