import type { Socket } from "node:dgram";
import { decodeLine, LineReader } from "../pjlink/mod.ts";
import type { Address } from "../platform/address.ts";
import { ignoringErrors } from "../platform/errors.ts";

const LONGEST_DATAGRAM = 512;

/** A bound UDP socket that speaks in PJLink lines. */
export interface DatagramPort {
  readonly port: number;
  send(line: string, to: Address): Promise<void>;
  close(): void;
}

/** Binds a UDP port. Rejects if it cannot be had. */
export async function openDatagramPort(
  { host, port }: Address,
  onLine: (line: string, from: Address) => void,
): Promise<DatagramPort> {
  const { createSocket } = await import("node:dgram");
  const isV6 = host.includes(":");
  const socket: Socket = createSocket(isV6 ? { type: "udp6", ipv6Only: true } : { type: "udp4" });
  const close = (): void => ignoringErrors(() => socket.close());
  socket.on("message", (bytes, from) => {
    if (bytes.length > LONGEST_DATAGRAM) return;
    const sender = { host: from.address.replace(/^::ffff:(?=.*\.)/, ""), port: from.port };
    for (const line of new LineReader().push(new Uint8Array([...bytes, 0x0d]))) {
      if (line !== "overlong") onLine(decodeLine(line), sender);
    }
  });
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
    send: (line, to) =>
      new Promise((resolve, reject) => {
        socket.send(`${line}\r`, to.port, to.host, (error) => error ? reject(error) : resolve());
      }),
    close,
  };
}
