import { setTimeout as sleep } from "node:timers/promises";
import { toBuffer } from "osc-min";
import { bindUdp } from "../../src/client/datagram_port.ts";
import {
  type Bench,
  Child,
  type FleetSpec,
  median,
  now,
  percentile,
  Pty,
  script,
  type SimulatedFleet,
  startFleet,
  until,
} from "./harness.ts";
import { serve, untilAtRest, watch } from "./watching.ts";

// The benchmarks of `keepConnection`.

const PORTS = { hub: 53199, bare: 53198 };
const SLOW_REPLY_MS = 100;
const CUES = 100;
const GROUP = 100;

/** A fleet whose inventory keeps all connections, has an OSC gateway, and has its last hundred in a group. */
async function keptFleet(bench: Bench, spec: FleetSpec): Promise<SimulatedFleet> {
  const fleet = await startFleet(bench, spec);
  const entries: object[] = JSON.parse(Deno.readTextFileSync(fleet.inventory));
  const projectors = entries.map((entry, index) => ({
    ...entry,
    groups: index >= spec.count - GROUP ? ["wall"] : [],
  }));
  const gateways = { osc: { listen: PORTS.hub } };
  Deno.writeTextFileSync(
    fleet.inventory,
    JSON.stringify({ defaults: { keepConnection: true }, projectors, gateways }),
  );
  return fleet;
}

/** The milliseconds from `give` to each of the next so many commands at the projectors. */
async function delaysOf(
  { sets }: SimulatedFleet,
  count: number,
  give: () => void,
): Promise<number[]> {
  const at = now();
  give();
  await until(() => sets.length >= count);
  return sets.splice(0).map((setAt) => setAt - at);
}

/** From a cue and from a key to the projector, beside a bare client; and a group's blank, first to last. */
export async function keptCues(bench: Bench): Promise<void> {
  await using fleet = await keptFleet(bench, { count: 1000, latencyMs: SLOW_REPLY_MS });
  await using other = await startFleet(bench, { count: CUES, latencyMs: SLOW_REPLY_MS });
  await using _hub = serve(bench, fleet);
  const udp = await bindUdp({ host: "127.0.0.1", port: 0 }, () => {});
  const send = (port: number, address: string): void => {
    udp.send(new Uint8Array(toBuffer({ address, args: [] }).buffer), {
      host: "127.0.0.1",
      port,
    });
  };
  await sleep(20_000);
  await using pty = new Pty(bench, [bench.program, "-i", fleet.inventory]);
  await pty.see(/quit/);
  let isReady = false;
  await using _bare = new Child(bench, [
    ...script("bare_holder.ts"),
    other.inventory,
    String(PORTS.bare),
  ], () => isReady = true);
  await until(() => isReady);

  const delays = { bare: [] as number[], cue: [] as number[], key: [] as number[] };
  const pause = (turn: number): Promise<void> => sleep(40 + turn % 7 * 10);
  for (let turn = 1; turn <= CUES; turn++) {
    const address = `/pjconsole/projector/room-${CUES + turn}/blank`;
    delays.bare.push(...await delaysOf(other, 1, () => send(PORTS.bare, address)));
    await pause(turn);
    delays.cue.push(...await delaysOf(fleet, 1, () => send(PORTS.hub, address)));
    await pause(turn);
    delays.key.push(...await delaysOf(fleet, 1, () => pty.press("b")));
    pty.press("j");
    await pause(turn);
  }
  const bare = median(delays.bare);
  for (const [what, own] of [["OSC cue", delays.cue], ["key", delays.key]] as const) {
    const usual = median(own);
    const worst = percentile(own, 0.99);
    bench.report(
      `kept: ${what} to projector, to a bare client`,
      `${usual.toFixed(1)} ms to ${bare.toFixed(1)} ms; p99 ${worst.toFixed(1)} ms`,
      `3 ms over; p99 ${SLOW_REPLY_MS} ms`,
      usual <= bare + 3 && worst <= SLOW_REPLY_MS,
    );
  }

  const spreads: number[] = [];
  for (let turn = 0; turn < 10; turn++) {
    await sleep(1300);
    const address = `/pjconsole/group/wall/${turn % 2 ? "un" : ""}blank`;
    send(PORTS.hub, address);
    await until(() => fleet.sets.length >= GROUP);
    const all = fleet.sets.splice(0);
    const firstAt = Math.min(...all);
    // Those that had a request in flight are left out.
    spreads.push(
      Math.max(firstAt, ...all.filter((at) => fleet.freeAt.get(at)! < firstAt)) - firstAt,
    );
  }
  udp.close();
  bench.report(
    "kept: blank on 100, first to last",
    `${median(spreads).toFixed(1)} ms`,
    "10 ms",
    median(spreads) <= 10,
  );
}

/** A hub at rest with 1,000, beside the bare loop that reconnects. */
export async function keptResting(bench: Bench): Promise<void> {
  const spec = { count: 1000, latencyMs: 20 };
  await using own = await keptFleet(bench, spec);
  await using other = await startFleet(bench, spec);
  await using hub = serve(bench, own);
  await using loop = new Child(bench, [...script("bare_poll.ts"), other.inventory], () => {});
  await sleep(30_000);
  const [ours, bare] = await Promise.all([watch(hub, own, 30), watch(loop, other, 30)]);
  bench.report(
    "kept: hub at rest, 1,000: CPU, to a bare loop",
    `${ours.core.toFixed(1)}% to ${bare.core.toFixed(1)}%: ${(ours.core / bare.core).toFixed(2)}x`,
    "1.0x",
    ours.core <= bare.core,
  );
}

/** A hub with 10,000, once it has read all that each can tell. */
export async function keptLarge(bench: Bench): Promise<void> {
  // Two simulators, since each projector takes a listener and a connection of theirs.
  await using fleet = await keptFleet(bench, { count: 5000, latencyMs: 20 });
  await using annex = await startFleet(bench, { count: 5000, latencyMs: 20 });
  const read = ({ inventory }: SimulatedFleet): string => Deno.readTextFileSync(inventory);
  const inventory = JSON.parse(read(fleet));
  inventory.projectors.push(...JSON.parse(read(annex).replaceAll('"Room ', '"Annex ')));
  Deno.writeTextFileSync(fleet.inventory, JSON.stringify(inventory));
  await using hub = serve(bench, fleet);
  await sleep(20_000);
  await untilAtRest(annex);
  const [{ core, peakMb, ...one }, other] = await Promise.all([
    watch(hub, fleet, 20),
    watch(hub, annex, 20),
  ]);
  const pollSeconds = Math.max(one.pollSeconds, other.pollSeconds);
  bench.report(
    "kept: hub, 10,000",
    `every ${pollSeconds.toFixed(1)} s, ${core.toFixed(0)}%, ${peakMb.toFixed(0)} MB`,
    "under 5.1 s, 50% and 300 MB",
    pollSeconds < 5.1 && core < 50 && peakMb < 300,
  );
}
