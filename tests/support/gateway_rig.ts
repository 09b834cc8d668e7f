import assert from "node:assert/strict";
import { Gateway } from "../../src/gateways/gateway.ts";
import { FleetCache } from "../../src/gateways/fleet_cache.ts";

/** A gateway to a rig's fleet, with no sockets. Its complaint is the trouble "gateway". */
export function gatewayTo({ fleet, clock }, kind) {
  const host = {
    clock,
    fleetOf: (user) => fleet.usedBy(user),
    logTraffic: (...all) => fleet.logTraffic(...all),
    warn: (...all) => fleet.warn(...all),
    setComplaint: (text) => fleet.setTrouble("gateway", text),
    fail: assert.ifError,
  };
  return new Gateway(kind, host, new FleetCache(fleet));
}
