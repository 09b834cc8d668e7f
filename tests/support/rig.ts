import { Resolver } from "../../src/client/resolver.ts";
import { SocketBudget } from "../../src/client/socket_budget.ts";
import { follow, LocalFleet } from "../../src/fleet/mod.ts";
import { EMPTY_INVENTORY, projectorAt } from "../../src/inventory/mod.ts";
import { SimulatedProjector } from "../../src/simulator/mod.ts";
import { FakeClock } from "./fake_clock.ts";
import { socketPair } from "./memory_socket.ts";

export const ON = { kind: "power", on: true };
export const OFF = { kind: "power", on: false };
export const BLANK = { kind: "mute", part: "both", on: true };
export const FREEZE = { kind: "freeze", on: true };
export const LOUDER = { kind: "volume", channel: "speaker", up: true };
export const input = (input) => ({ kind: "input", input });

/** A place to remember projectors in, which outlives a `restart`. */
export function memoryInMap() {
  const texts = new Map();
  return {
    texts,
    read: ({ port }) => texts.get(port),
    write: ({ port }, text) => texts.set(port, text),
  };
}

/** Simulated projectors at the ports 1, 2, ..., and a network of memory sockets to them. */
export function simulatedNetwork(members, clock, { budget, descriptors } = {}) {
  let sockets = [];
  const openSockets = () => (sockets = sockets.filter((socket) => !socket.isClosed)).length;
  const units = members.map(({ config: _, wire, ...spec }) => {
    const unit = Object.assign(new SimulatedProjector({ latencyMs: 10, ...spec }, clock), {
      wire,
      log: [],
      dials: [],
      /** The lines that set something, in order. */
      sets: () => unit.log.map(({ line }) => line).filter((line) => !line.includes("?")),
      count: (line) => unit.log.filter((arrival) => arrival.line === line).length,
    });
    unit.onArrival = (arrival) => unit.log.push(arrival);
    return unit;
  });
  const network = {
    clock,
    budget: new SocketBudget(clock, budget),
    resolver: new Resolver(clock),
    dial({ port }, signal) {
      const unit = units[port - 1];
      unit.dials.push(clock.ticks());
      if (openSockets() >= descriptors) {
        return Promise.reject(new Error("Too many open files (os error 24)"));
      }
      if (unit.wire === "refuse") return Promise.reject(new Deno.errors.ConnectionRefused());
      if (unit.wire === "drop") {
        return new Promise((_, reject) => signal.onabort = () => reject(signal.reason));
      }
      const [ours, theirs] = socketPair();
      sockets.push(ours);
      (unit.wire ?? ((peer) => unit.accept(peer)))(theirs);
      return Promise.resolve(ours);
    },
  };
  return { units, network, openSockets };
}

/**
 * The real fleet and simulated projectors P1, P2, ... on a fake clock and memory sockets. Each
 * member is a device spec, with `config` for its inventory entry. Set a unit's `wire` to "refuse"
 * or "drop" to make it unreachable, or to a function to serve its connections yourself.
 */
export async function rig(
  members,
  { settleMs = 900, budget, descriptors, keepsNews = true, scenes = [], ...options } = {},
) {
  const clock = new FakeClock();
  const { units, network, openSockets } = simulatedNetwork(members, clock, { budget, descriptors });
  const projectors = members.map(({ config }, index) => ({
    ...projectorAt({ host: "127.0.0.1", port: index + 1 }),
    name: `P${index + 1}`,
    password: units[index].device.password,
    ...config,
  }));
  const inventory = { ...EMPTY_INVENTORY, projectors, scenes };
  const traffic = [];
  const commands = [];
  const startFleet = () => {
    const fleet = new LocalFleet(inventory, { network, ...options });
    fleet.subscribe((change) => {
      if (!keepsNews) return;
      traffic.push(...change.traffic ?? []);
      commands.push(...change.commands ?? []);
    });
    fleet.start();
    return fleet;
  };
  let fleet = startFleet();
  await clock.advance(settleMs);

  const names = projectors.map(({ name }) => name);
  const give = (action, to = names, terms = {}) =>
    follow(fleet, { orders: [{ projectors: to, action }], ...terms });
  const outcomes = async (following) => {
    await clock.until(following.done);
    return following.current();
  };
  return {
    clock,
    network,
    get fleet() {
      return fleet;
    },
    /** Ends this run of the program, and starts the next. */
    async restart() {
      await clock.until(fleet.close());
      fleet = startFleet();
    },
    /** Reads P1 as a one-off command does, and returns how many seconds that took. */
    async read(depth) {
      const startedAt = clock.ticks();
      await clock.until(fleet.read(["P1"], depth));
      return (clock.ticks() - startedAt) / 1000;
    },
    memory: options.memory,
    inventory,
    units,
    unit: units[0],
    traffic,
    commands,
    openSockets,
    give,
    outcomes,
    state: (index = 0) => fleet.snapshot().projectors[index],
    /** Gives a command to P1 and returns it as it ended, with the `seconds` that it took. */
    async run(action, terms) {
      const [command] = await outcomes(await give(action, ["P1"], terms));
      return { ...command, seconds: (clock.now() - command.at) / 1000 };
    },
  };
}
