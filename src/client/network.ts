import type { Address } from "../platform/address.ts";
import { type Clock, systemClock } from "../platform/clock.ts";
import type { Socket } from "./connection.ts";
import { noteOwn } from "./own_connections.ts";
import { Resolver } from "./resolver.ts";
import { SocketBudget } from "./socket_budget.ts";
import { Turns } from "./turns.ts";

/** What all links of a process share. Tests put memory sockets and a fake clock here. */
export interface Network {
  clock: Clock;
  budget: SocketBudget;
  resolver: Resolver;
  /** Set where other runs on this machine may want the same projectors. */
  turns?: Turns | undefined;
  dial(address: Address, signal: AbortSignal): Promise<Socket>;
}

function cpuMs(): number {
  // Through the global, which is loaded on first use: an import would slow every start.
  const { user, system } = globalThis.process.cpuUsage();
  return (user + system) / 1000;
}

/** The share of a core that polls may take where no screen shares their thread. */
const LOAD_APART = 0.85;

/** The machine's own network. It is `paced` where operators wait on the same process. */
export function systemNetwork(
  { paced = false, takesTurns = false }: { paced?: boolean | "apart"; takesTurns?: boolean } = {},
): Network {
  const load = paced === "apart" ? LOAD_APART : undefined;
  return {
    clock: systemClock,
    budget: new SocketBudget(systemClock, { cpuMs: paced ? cpuMs : undefined, load }),
    resolver: new Resolver(systemClock),
    turns: takesTurns ? new Turns(systemClock) : undefined,
    dial: ({ host, port }, signal) => Deno.connect({ hostname: host, port, signal }).then(noteOwn),
  };
}
