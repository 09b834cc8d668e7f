import { setTimeout as sleep } from "node:timers/promises";
import { type Bench, Child, now, type SimulatedFleet, usageOf } from "./harness.ts";

/** A hub on a fleet's inventory. */
export function serve(bench: Bench, { inventory }: SimulatedFleet): Child {
  return new Child(bench, [
    bench.program,
    "serve",
    "--notify",
    "off",
    "-i",
    inventory,
    "--socket",
    `${inventory}.sock`,
  ], () => {});
}

/** What a process and its fleet do in some seconds. Polls and requests are for each projector. */
export async function watch(
  child: Child,
  fleet: SimulatedFleet,
  seconds: number,
): Promise<{ core: number; peakMb: number; pollSeconds: number; perPoll: number }> {
  const before = await fleet.counts();
  const { cpuMs } = usageOf(child.process.pid);
  const startedAt = now();
  await sleep(seconds * 1000);
  const after = await fleet.counts();
  const usage = usageOf(child.process.pid);
  const ms = now() - startedAt;
  const polls = after.polls - before.polls;
  return {
    core: (usage.cpuMs - cpuMs) / ms * 100,
    peakMb: usage.peakMb,
    pollSeconds: fleet.count * ms / 1000 / polls,
    perPoll: (after.requests - before.requests) / polls,
  };
}
