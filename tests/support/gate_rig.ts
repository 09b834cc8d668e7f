import assert from "node:assert/strict";
import { Gate } from "../../src/gateways/gate.ts";
import { Mirror } from "../../src/gateways/mirror.ts";

/** A gateway's gate to a rig's fleet, with no sockets. Its complaint is the trouble "gateway". */
export function gateTo({ fleet, clock }, kind) {
  const host = {
    clock,
    fleetOf: (user) => fleet.usedBy(user),
    logTraffic: (...all) => fleet.logTraffic(...all),
    warn: (...all) => fleet.warn(...all),
    setComplaint: (text) => fleet.setTrouble("gateway", text),
    fail: assert.ifError,
  };
  return new Gate(kind, host, new Mirror(fleet));
}
