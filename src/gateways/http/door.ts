import { Buffer } from "node:buffer";
import { createPrivateKey, X509Certificate } from "node:crypto";
import { createServer } from "node:http";
import { createServer as createTlsServer } from "node:https";
import type { Socket } from "node:net";
import { getRequestListener } from "@hono/node-server";
import type { HttpConfig } from "../../inventory/gateways.ts";
import { plainHost } from "../../platform/address.ts";
import { InputError } from "../../platform/errors.ts";
import { readBounded } from "../../platform/files.ts";
import type { Door, Gate } from "../gate.ts";
import { LIMITS } from "../limits.ts";
import { appFor } from "./app.ts";

/** Node's server, and not Deno's, because only it can bound connections and time a slow request out. */
const SERVER = {
  maxHeaderSize: LIMITS.httpBytes,
  headersTimeout: 10_000,
  requestTimeout: 10_000,
  handshakeTimeout: 10_000,
  keepAliveTimeout: 30_000,
  connectionsCheckingInterval: 1000,
  noDelay: true,
  keepAlive: true,
};

function tlsServer(
  { cert, key }: NonNullable<HttpConfig["tls"]>,
): ReturnType<typeof createTlsServer> {
  const [certPem, keyPem] = [cert, key].map((path) => Buffer.from(readBounded(path, 1)));
  try {
    if (!new X509Certificate(certPem!).checkPrivateKey(createPrivateKey(keyPem!))) {
      throw new Error();
    }
    return createTlsServer({ ...SERVER, cert: certPem, key: keyPem });
  } catch {
    throw new InputError(`${cert} and ${key} are not a certificate and its key, in PEM`);
  }
}

/** Serves the API at one address. */
export async function openHttp(config: HttpConfig, gate: Gate): Promise<Door> {
  const app = appFor(config, gate);
  const server = config.tls ? tlsServer(config.tls) : createServer(SERVER);
  const sockets = new Set<Socket>();
  server.on(
    "request",
    getRequestListener((request, { incoming }) => {
      return app.fetch(request, { sender: plainHost(incoming.socket.remoteAddress ?? "") });
    }, { overrideGlobalObjects: false }),
  );
  server.prependListener("connection", (socket: Socket) => {
    const leave = gate.admit(config, plainHost(socket.remoteAddress ?? ""));
    if (!leave) return void socket.destroy();
    sockets.add(socket);
    socket.once("close", () => (sockets.delete(socket), leave()));
  });
  // The listener stays, so that a later error, such as running out of descriptors, is not thrown.
  await new Promise<void>((resolve, reject) =>
    server.on("error", reject).listen(config.listen.port, config.listen.host, resolve)
  );
  return {
    close: () =>
      new Promise((resolve) => {
        server.close(() => resolve());
        for (const socket of sockets) socket.destroy();
      }),
  };
}
