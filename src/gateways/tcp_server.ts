import type { GatewayConfig } from "../inventory/gateways.ts";
import { plainHost } from "../platform/address.ts";
import { sleep } from "../platform/clock.ts";
import { ignoringErrors } from "../platform/errors.ts";
import type { Gateway, GatewayServer } from "./gateway.ts";

/** Listens, and hands each connection that the gateway admits to `serve`. It is closed when that ends. */
export function openTcpServer(
  config: GatewayConfig,
  gateway: Gateway,
  serve: (connection: Deno.TcpConn, sender: string) => Promise<void>,
): GatewayServer {
  const listener = Deno.listen({
    hostname: config.listen.host,
    port: config.listen.port,
    tcpBacklog: 1024,
  });
  const connections = new Set<Deno.TcpConn>();
  let isOpen = true;
  const take = async (connection: Deno.TcpConn): Promise<void> => {
    const sender = plainHost(connection.remoteAddr.hostname);
    const leave = gateway.admit(config, sender, () => ignoringErrors(() => connection.close()));
    connections.add(connection);
    ignoringErrors(() => {
      connection.setNoDelay(true);
      // A panel that loses its power never closes its connection.
      connection.setKeepAlive(true);
    });
    try {
      if (leave) await serve(connection, sender);
    } finally {
      leave?.();
      connections.delete(connection);
      ignoringErrors(() => connection.close());
    }
  };
  const acceptAll = async (): Promise<void> => {
    while (isOpen) {
      const connection = await listener.accept().catch(() => undefined);
      if (connection) take(connection).catch(gateway.host.fail);
      // Descriptors may have run out, and may come back.
      else if (isOpen) await sleep(gateway.host.clock, 50);
    }
  };
  acceptAll();
  return {
    close() {
      isOpen = false;
      for (const one of [listener, ...connections]) ignoringErrors(() => one.close());
    },
  };
}

/** A connection whose reads end where they would fail: a reset is one more way for a peer to close. */
export function readerOf(
  connection: Deno.TcpConn,
): { read(buffer: Uint8Array): Promise<number | null> } {
  return { read: (buffer) => connection.read(buffer).catch(() => null) };
}
