import { isDown } from "../../fleet/mod.ts";
import type { PassThroughConfig } from "../../inventory/gateways.ts";
import { formatAddress } from "../../platform/address.ts";
import { Alarm } from "../../platform/clock.ts";
import { causeOf } from "../../platform/errors.ts";
import type { Gateway, GatewayServer } from "../gateway.ts";
import { openTcpServer } from "../tcp_server.ts";
import { serve } from "./session.ts";

/**
 * `Gateways` retries only an address that it could not open at all. This one closes and opens as
 * its projectors go and return, and must open at once, so it has a retry of its own.
 */
const LISTEN_AGAIN_MS = 2000;

/**
 * Lets the hub be a projector at one address, to any number of controllers. While none of its
 * projectors can be reached it stops listening, since a controller would take ERR3 for "busy" or "off".
 */
export function openPassThrough(config: PassThroughConfig, gateway: Gateway): GatewayServer {
  const listen = (): GatewayServer =>
    openTcpServer(
      config,
      gateway,
      (connection, sender) => serve(connection, sender, config, gateway),
    );
  let server: GatewayServer | undefined = listen();
  const follow = (): void => {
    if (gateway.fleetCache.scopeOf(config.targets).enabled.every(isDown)) {
      server?.close();
      server = undefined;
      return;
    }
    try {
      server ??= listen();
    } catch (error) {
      const address = formatAddress(config.listen);
      gateway.complain(`Cannot open the pjlink gateway on ${address} again: ${causeOf(error)}`);
      again.in(LISTEN_AGAIN_MS);
    }
  };
  const again: Alarm = new Alarm(gateway.host.clock, follow);
  const unsubscribe = gateway.fleetCache.subscribeToLinks(follow);
  follow();
  return {
    close() {
      unsubscribe();
      again.clear();
      server?.close();
    },
  };
}
