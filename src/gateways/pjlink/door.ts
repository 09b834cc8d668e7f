import { isDown } from "../../fleet/mod.ts";
import type { PassThroughConfig } from "../../inventory/gateways.ts";
import { formatAddress } from "../../platform/address.ts";
import { Alarm } from "../../platform/clock.ts";
import { causeOf } from "../../platform/errors.ts";
import type { Door, Gate } from "../gate.ts";
import { openTcpDoor } from "../tcp_door.ts";
import { membersOf, serve } from "./session.ts";

const LISTEN_AGAIN_MS = 2000;

/**
 * Lets the hub be a projector at one address, to any number of controllers. Like a projector, it is
 * not there while it cannot be reached: a controller would take ERR3 for "busy", or for "off".
 */
export function openPassThrough(config: PassThroughConfig, gate: Gate): Door {
  const listen = (): Door =>
    openTcpDoor(config, gate, (connection, sender) => serve(connection, sender, config, gate));
  let door: Door | undefined = listen();
  const follow = (): void => {
    if (membersOf(config, gate).every(isDown)) {
      door?.close();
      door = undefined;
      return;
    }
    try {
      door ??= listen();
    } catch (error) {
      const address = formatAddress(config.listen);
      gate.complain(`Cannot open the pjlink gateway on ${address} again: ${causeOf(error)}`);
      again.in(LISTEN_AGAIN_MS);
    }
  };
  const again: Alarm = new Alarm(gate.host.clock, follow);
  const unsubscribe = gate.mirror.subscribeToLinks(follow);
  follow();
  return {
    close() {
      unsubscribe();
      again.clear();
      door?.close();
    },
  };
}
