import { bindUdp } from "../../client/datagram_port.ts";
import type { OscConfig } from "../../inventory/gateways.ts";
import { ignoringErrors } from "../../platform/errors.ts";
import { writeAll } from "../../platform/write_all.ts";
import type { Gateway, GatewayServer } from "../gateway.ts";
import { LIMITS } from "../limits.ts";
import { openTcpServer, readerOf } from "../tcp_server.ts";
import { mayBeOurs, OscReceiver } from "./receiver.ts";
import { type Framing, FramingError, framingOf } from "./framing.ts";
import type { Peer } from "./watchers.ts";

/** A peer that has this many replies waiting is not reading them. */
const MOST_UNSENT = 5000;

async function serve(
  connection: Deno.TcpConn,
  sender: string,
  receiver: OscReceiver,
  gateway: Gateway,
): Promise<void> {
  const reader = readerOf(connection);
  const buffer = new Uint8Array(4096);
  let framing: Framing | undefined;
  let sending = Promise.resolve();
  let unsent = 0;
  let isConnected = true;
  const peer: Peer = {
    sender,
    id: crypto.randomUUID(),
    isConnected: () => isConnected,
    reply(packet) {
      unsent++;
      if (unsent > MOST_UNSENT) return ignoringErrors(() => connection.close());
      sending = sending.then(() => writeAll(connection, framing!.wrap(packet))).catch(() => {})
        .then(() => {
          unsent--;
        });
    },
  };
  try {
    while (true) {
      const count = await reader.read(buffer);
      if (count === null) return;
      const bytes = buffer.subarray(0, count);
      framing ??= framingOf(bytes);
      const packets = framing.push(bytes);
      const isWithinLimit = packets.length > 0
        ? packets.every((packet) => receiver.hear(packet, peer))
        : gateway.messages.take(sender);
      if (!isWithinLimit) return gateway.drop(sender, "too many messages");
    }
  } catch (error) {
    if (!(error instanceof FramingError)) throw error;
    gateway.drop(sender, error.message);
  } finally {
    isConnected = false;
  }
}

/** Takes OSC at one address, over UDP and TCP. */
export async function openOsc(config: OscConfig, gateway: Gateway): Promise<GatewayServer> {
  using stops = new DisposableStack();
  const receiver = stops.adopt(new OscReceiver(config, gateway), (receiver) => receiver.close());
  stops.adopt(
    openTcpServer(
      config,
      gateway,
      (connection, sender) => serve(connection, sender, receiver, gateway),
    ),
    (server) => server.close(),
  );
  const udp = await bindUdp(config.listen, (bytes, from) => {
    if (!gateway.allows(config, from.host)) {
      // A sender whose address has changed must not lose its cues in silence.
      if (mayBeOurs(bytes)) {
        gateway.complain(
          `The osc gateway has dropped what ${from.host} sent: it is not in "allow"`,
        );
      }
      return;
    }
    if (bytes.length > LIMITS.oscPacketBytes) {
      if (mayBeOurs(bytes)) gateway.drop(from.host, "a packet is too large");
      return;
    }
    const reply = (packet: Uint8Array): void => {
      udp.send(packet, from).catch(() => {});
    };
    try {
      receiver.hear(bytes, { sender: from.host, id: `${from.host} ${from.port}`, reply });
    } catch (error) {
      gateway.host.fail(error);
    }
  }, true);
  stops.defer(udp.close);
  const open = stops.move();
  return { close: () => open.dispose() };
}
