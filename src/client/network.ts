import process from "node:process";
import type { Address } from "../platform/address.ts";
import { type Clock, systemClock } from "../platform/clock.ts";
import type { Socket } from "./connection.ts";
import { Resolver } from "./resolver.ts";
import { SocketBudget } from "./socket_budget.ts";

/** What all links of a process share. Tests put memory sockets and a fake clock here. */
export interface Network {
  clock: Clock;
  budget: SocketBudget;
  resolver: Resolver;
  dial(address: Address, signal: AbortSignal): Promise<Socket>;
}

function cpuMs(): number {
  const { user, system } = process.cpuUsage();
  return (user + system) / 1000;
}

/** The machine's own network. It is `paced` where operators wait on the same process. */
export function systemNetwork({ paced = false } = {}): Network {
  return {
    clock: systemClock,
    budget: new SocketBudget(systemClock, { cpuMs: paced ? cpuMs : undefined }),
    resolver: new Resolver(systemClock),
    dial: ({ host, port }, signal) => Deno.connect({ hostname: host, port, signal }),
  };
}
