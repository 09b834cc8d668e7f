import { isDown } from "../../fleet/mod.ts";
import type { PassThroughConfig } from "../../inventory/gateways.ts";
import { formatAddress } from "../../platform/address.ts";
import { Alarm } from "../../platform/clock.ts";
import { causeOf } from "../../platform/errors.ts";
import type { Gateway, GatewayServer } from "../gateway.ts";
import { openTcpServer } from "../tcp_server.ts";
import { membersOf, serve } from "./session.ts";

const LISTEN_AGAIN_MS = 2000;

/**
 * Lets the hub be a projector at one address, to any number of controllers. Like a projector, it is
 * not there while it cannot be reached: a controller would take ERR3 for "busy", or for "off".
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
    if (membersOf(config, gateway).every(isDown)) {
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
