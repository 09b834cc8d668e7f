import type { Exchange, Habits, Miss } from "./record.ts";
import type { ProbeWire } from "./wire.ts";

// How many requests a connection takes, and whether a second controller is let in.

const QUESTION = "%1POWR ?";
/** So many requests go on one connection; fewer where each takes long. */
const REQUESTS = { usual: 20, slow: 4 };
const SLOW_MS = 250;
const MOST_CONNECTIONS = 4;

/** Asks on the present connection until a request fails. Undefined if none does. */
async function firstMiss(wire: ProbeWire, count: number): Promise<Exchange | undefined> {
  for (;;) {
    const exchange = await wire.exchange(QUESTION);
    if (exchange.miss) return exchange;
    if (exchange.place + 1 >= count) return undefined;
  }
}

/** A failure is a limit if it comes at the same place twice in a row. */
async function findLimit(wire: ProbeWire): Promise<Omit<Habits, "secondController">> {
  const isSlow = wire.record.exchanges.at(-1)!.ms > SLOW_MS;
  const count = isSlow ? REQUESTS.slow : REQUESTS.usual;
  const lapses: Miss[] = [];
  let last: Exchange | undefined;
  for (let left = MOST_CONNECTIONS; left > 0; left--) {
    const failed = await firstMiss(wire, count);
    if (failed && failed.place > 0 && failed.place === last?.place && failed.miss === last.miss) {
      return { requests: failed.place, limit: failed.miss!, lapses };
    }
    if (last) lapses.push(last.miss!);
    if (!failed) return { requests: count, lapses };
    last = failed;
    await wire.reconnect();
  }
  return { requests: Math.max(1, last!.place), lapses };
}

async function meetSecondController(wire: ProbeWire): Promise<Habits["secondController"]> {
  // One lost reply must not pass for a habit, so the first connection has to be lost twice.
  for (let left = 2; left > 0; left--) {
    await wire.reconnect();
    const isGreeted = await wire.greetsAnother();
    const { reply } = await wire.exchange(QUESTION);
    if (reply) return isGreeted ? "let-in" : "turned-away";
  }
  return "replaces-first";
}

/** Finds the habits, beginning on the connection that has given the first reply. */
export async function findHabits(wire: ProbeWire): Promise<Habits> {
  const found = await findLimit(wire);
  if (found.limit) wire.mostRequests = found.requests;
  return { ...found, secondController: await meetSecondController(wire) };
}
