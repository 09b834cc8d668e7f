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

/** Each reading at the start asks far more than this. A poll at rest asks about 4.5. */
const MOST_REQUESTS_A_POLL_AT_REST = 4.7;
const REST_WINDOW_MS = 5000;
const LONGEST_FIRST_READING_MS = 240_000;

/**
 * Waits until whoever polls a fleet has read all that each projector can tell. Resolves with the
 * time from which it was at rest.
 */
export async function untilAtRest(fleet: SimulatedFleet): Promise<number> {
  const deadline = now() + LONGEST_FIRST_READING_MS;
  while (now() < deadline) {
    const startedAt = now();
    const before = await fleet.counts();
    await sleep(REST_WINDOW_MS);
    const after = await fleet.counts();
    const perPoll = (after.requests - before.requests) / (after.polls - before.polls);
    if (perPoll <= MOST_REQUESTS_A_POLL_AT_REST) return startedAt;
  }
  throw new Error("The first reading of the fleet did not end");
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
