import { systemNetwork } from "../../src/client/mod.ts";
import { LocalFleet } from "../../src/fleet/mod.ts";
import { EMPTY_INVENTORY, projectorAt } from "../../src/inventory/mod.ts";
import { sleep, systemClock } from "../../src/platform/clock.ts";
import { ProjectorServer } from "../../src/simulator/mod.ts";
import { rig } from "../support/rig.ts";

// A world is a fleet and its projectors, and the means to wait, to unplug, and to count what is open.

/** A fake clock and sockets in memory: hours pass in seconds, and a seed always gives the same run. */
export async function virtualWorld(members) {
  const { clock, network, fleet, units, openSockets } = await rig(members, {
    settleMs: 0,
    keepsNews: false,
  });
  return {
    network,
    clock,
    fleet,
    units,
    wait: (ms) => clock.advance(ms),
    until: (promise) => clock.until(promise),
    plug: (unit, isIn) => (unit.wire = isIn ? undefined : "refuse", isIn || unit.hangUp()),
    stopUnits: () => units.forEach((unit) => (unit.hangUp(), unit.device.stop())),
    open: () => ({ sockets: openSockets(), timers: clock.pending }),
  };
}

/** The machine's clock, and TCP on loopback. */
export function realWorld(members) {
  const timers = new Set();
  const clock = {
    ...systemClock,
    after(ms, callback) {
      const cancel = systemClock.after(ms, () => (timers.delete(cancel), callback()));
      timers.add(cancel);
      return () => (timers.delete(cancel), cancel());
    },
  };
  const sockets = () => {
    const { stdout } = new Deno.Command("ss", {
      args: ["--tcp", "--all", "--numeric", "--processes"],
    }).outputSync();
    return new TextDecoder().decode(stdout).split(`pid=${Deno.pid},`).length - 1;
  };
  // Fixed ports below the range that the system hands out, so that none is taken while unplugged.
  const units = members.map(({ config: _, ...spec }, index) =>
    new ProjectorServer(spec, { host: "127.0.0.1", port: 14352 + index })
  );
  const projectors = units.map(({ address, device }, index) => {
    return {
      ...projectorAt(address),
      name: `P${index + 1}`,
      password: device.password,
      ...members[index].config,
    };
  });
  const network = { ...systemNetwork({ paced: true }), clock };
  const fleet = new LocalFleet({ ...EMPTY_INVENTORY, projectors }, { network });
  fleet.start();
  return {
    network,
    clock,
    fleet,
    units,
    wait: (ms) => sleep(systemClock, ms),
    until: (promise) => promise,
    plug: (unit, isIn) => isIn ? unit.plugIn() : unit.unplug(),
    stopUnits: () => units.forEach((unit) => unit.close()),
    open: () => ({ sockets: sockets(), timers: timers.size }),
  };
}
