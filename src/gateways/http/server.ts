import { Buffer } from "node:buffer";
import { createPrivateKey, X509Certificate } from "node:crypto";
import { createServer } from "node:http";
import { createServer as createTlsServer } from "node:https";
import type { Socket } from "node:net";
import { getRequestListener } from "@hono/node-server";
import type { HttpConfig } from "../../inventory/gateways.ts";
import { plainHost } from "../../platform/address.ts";
import { InputError } from "../../platform/errors.ts";
import { readBounded, stampOf } from "../../platform/files.ts";
import type { Gateway, GatewayServer } from "../gateway.ts";
import { LIMITS } from "../limits.ts";
import { appFor } from "./app.ts";
import { Tokens } from "./tokens.ts";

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

function stampsOf({ tls }: HttpConfig): string {
  return Object.values(tls ?? {}).map(stampOf).join();
}

/** Serves the API at one address. */
export async function openHttp(config: HttpConfig, gateway: Gateway): Promise<GatewayServer> {
  const tokens = new Tokens(config.tokens);
  const app = appFor(tokens, gateway);
  const stamps = stampsOf(config);
  const server = config.tls ? tlsServer(config.tls) : createServer(SERVER);
  const sockets = new Set<Socket>();
  server.on(
    "request",
    getRequestListener((request, { incoming: { socket }, outgoing }) => {
      return app.fetch(request, {
        sender: plainHost(socket.remoteAddress ?? ""),
        hangUp: () => socket.destroy(),
        onEnd: (listener) => outgoing.once("close", listener),
      });
    }, { overrideGlobalObjects: false }),
  );
  server.prependListener("connection", (socket: Socket) => {
    const leave = gateway.admit(
      config,
      plainHost(socket.remoteAddress ?? ""),
      () => socket.destroy(),
    );
    if (!leave) {
      socket.destroy();
      return;
    }
    sockets.add(socket);
    socket.once("close", () => {
      sockets.delete(socket);
      leave();
    });
  });
  // The listener stays, so that a later error, such as running out of descriptors, is not thrown.
  await new Promise<void>((resolve, reject) =>
    server.on("error", reject).listen(config.listen.port, config.listen.host, resolve)
  );
  return {
    adopt(next) {
      tokens.replace((next as HttpConfig).tokens);
      if (stampsOf(config) === stamps) return true;
      // A new certificate's key may be late. Until they are a pair, this throws.
      tlsServer(config.tls!);
      return false;
    },
    close: () =>
      new Promise((resolve) => {
        server.close(() => resolve());
        for (const socket of sockets) socket.destroy();
      }),
  };
}
