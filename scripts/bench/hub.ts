import { setTimeout as sleep } from "node:timers/promises";
import { toBuffer } from "osc-min";
import config from "../../deno.json" with { type: "json" };
import { bindUdp } from "../../src/client/datagram_port.ts";
import {
  type Bench,
  Child,
  emptyScript,
  median,
  now,
  percentile,
  Pty,
  script,
  startFleet,
  until,
} from "./harness.ts";
import { serve, untilAtRest, watch } from "./watching.ts";

const LATENCY_MS = 20;

/** A hub at rest beside a bare loop, and what it asks of a projector that is on, and of one in standby. */
export async function resting(bench: Bench): Promise<void> {
  const spec = { count: 1000, latencyMs: LATENCY_MS };
  await using own = await startFleet(bench, spec);
  await using other = await startFleet(bench, spec);
  await using dark = await startFleet(bench, { ...spec, count: 100, power: "standby" });
  await using hub = serve(bench, own);
  await using loop = new Child(bench, [...script("bare_poll.ts"), other.inventory], () => {});
  await using darkHub = serve(bench, dark);
  // The questions of the minute begin after one, and are spread over the next.
  await sleep(60_000);
  const [ours, bare, standby] = await Promise.all([
    watch(hub, own, 60),
    watch(loop, other, 60),
    watch(darkHub, dark, 60),
  ]);
  const cpu = ours.core / bare.core;
  const memory = ours.peakMb / bare.peakMb;
  bench.report(
    "hub at rest, 1,000: CPU, to a bare loop",
    `${ours.core.toFixed(1)}% to ${bare.core.toFixed(1)}%: ${cpu.toFixed(2)}x`,
    "1.5x",
    cpu <= 1.5,
  );
  bench.report(
    "the same: memory",
    `${ours.peakMb.toFixed(0)} MB to ${bare.peakMb.toFixed(0)}: ${memory.toFixed(2)}x`,
    "1.5x",
    memory <= 1.5,
  );
  bench.report(
    "requests a poll, while on",
    ours.perPoll.toFixed(2),
    "under 4.5",
    ours.perPoll < 4.5,
  );
  bench.report(
    "the same, in standby",
    standby.perPoll.toFixed(2),
    "under 2.05",
    standby.perPoll < 2.05,
  );
}

/** A hub with 10,000 projectors, once it has read all that each can tell; then a bare loop on them. */
export async function large(bench: Bench): Promise<void> {
  await using fleet = await startFleet(bench, { count: 10_000, latencyMs: LATENCY_MS });
  const startedAt = now();
  {
    await using hub = serve(bench, fleet);
    await sleep(20_000);
    const seconds = (await untilAtRest(fleet) - startedAt) / 1000;
    const readIn = `all read in ${seconds.toFixed(0)} s`;
    const { core, peakMb, pollSeconds } = await watch(hub, fleet, 20);
    bench.report(
      "hub, 10,000",
      `every ${pollSeconds.toFixed(1)} s, ${core.toFixed(0)}%, ${peakMb.toFixed(0)} MB; ${readIn}`,
      "under 5.1 s, 50% and 300 MB",
      pollSeconds < 5.1 && core < 50 && peakMb < 300,
    );
  }
  await using loop = new Child(bench, [...script("bare_poll.ts"), fleet.inventory], () => {});
  await sleep(10_000);
  const { core, pollSeconds } = await watch(loop, fleet, 10);
  console.log(
    `| a bare loop on them | every ${pollSeconds.toFixed(1)} s, ${core.toFixed(0)}% | | |`,
  );
}

/** From an OSC cue to its command at the projector, and what consoles add to the projectors' load. */
export async function hub(bench: Bench): Promise<void> {
  await using fleet = await startFleet(bench, { count: 1000, latencyMs: LATENCY_MS });
  const listen = { host: "127.0.0.1", port: 53199 };
  const projectors = JSON.parse(Deno.readTextFileSync(fleet.inventory));
  Deno.writeTextFileSync(
    fleet.inventory,
    JSON.stringify({ projectors, gateways: { osc: { listen: listen.port } } }),
  );
  await using child = serve(bench, fleet);
  await sleep(8000);
  const udp = await bindUdp({ ...listen, port: 0 }, () => {});
  const delays: number[] = [];
  for (let room = 1; room <= 100; room++) {
    const { buffer } = toBuffer({ address: `/pjconsole/projector/room-${room}/blank`, args: [] });
    await sleep(40 + room % 7 * 10);
    const at = now();
    udp.send(new Uint8Array(buffer), listen);
    await until(() => fleet.sets.length > 0);
    delays.push(fleet.sets.pop()! - at);
  }
  udp.close();
  const measured = `${median(delays).toFixed(1)} ms; p99 ${percentile(delays, 0.99).toFixed(1)} ms`;
  bench.report(
    "OSC cue to projector, 1,000 polled",
    measured,
    `${LATENCY_MS + 5} ms`,
    median(delays) <= LATENCY_MS + 5,
  );

  await using consoles = new AsyncDisposableStack();
  const pollSecondsWith = async (more: number): Promise<number> => {
    for (let count = 0; count < more; count++) {
      await consoles.use(new Pty(bench, [bench.program, "-i", fleet.inventory])).see(/quit/);
    }
    await sleep(2000);
    return (await watch(child, fleet, 30)).pollSeconds;
  };
  const one = await pollSecondsWith(1);
  const twenty = await pollSecondsWith(19);
  bench.report(
    "polls with 20 consoles, to one",
    `every ${twenty.toFixed(2)} s to ${one.toFixed(2)} s`,
    "within 2%",
    // Polls come in beats of half a second, and one more or less may fall within a watch.
    Math.abs(twenty / one - 1) < 0.02,
  );
}

/** From the start of a process to its one command at the projector. */
export async function oneOff(bench: Bench): Promise<void> {
  await using fleet = await startFleet(bench, { count: 50, latencyMs: 0 });
  const [{ name, host, port, password }] = JSON.parse(Deno.readTextFileSync(fleet.inventory));
  const install = ["install", "--silent", "--prefix", bench.home, config.imports.pjlink.slice(4)];
  await new Deno.Command("npm", { args: install }).output();
  const library = `${bench.home}/node_modules/pjlink`;
  const line = `new (require(${
    JSON.stringify(library)
  }))("${host}", ${port}, "${password}").setMute(true, () => process.exit())`;
  const timeTo = async (words: string[]): Promise<number> => {
    const at = now();
    await using child = new Child(bench, words, () => {});
    await child.process.status;
    await until(() => fleet.sets.length > 0);
    return fleet.sets.splice(0)[0]! - at;
  };
  const timeToOutput = async (words: string[]): Promise<number> => {
    const at = now();
    let outputAt = 0;
    await using child = new Child(bench, words, () => outputAt ||= now());
    await child.process.status;
    await until(() => outputAt > 0);
    return outputAt - at;
  };
  const empty = emptyScript(bench);
  const race = async (what: string): Promise<void> => {
    const times: Record<"ours" | "empty" | "node", number[]> = { ours: [], empty: [], node: [] };
    for (let round = 0; round < 31; round++) {
      times.ours.push(await timeTo([bench.program, "mute", name, "-i", fleet.inventory]));
      await sleep(50);
      times.empty.push(await timeToOutput(empty));
      times.node.push(await timeTo(["node", "-e", line]));
    }
    const over = median(times.ours) - median(times.empty);
    const measured = [
      `${median(times.ours).toFixed(0)} ms`,
      `${over.toFixed(0)} ms over an empty script`,
      `npm's \`pjlink\` under Node: ${median(times.node).toFixed(0)} ms`,
    ];
    bench.report(what, measured.join("; "), "50 ms over", over <= 50);
  };
  await race("`mute`, start to wire");
  await using _hub = serve(bench, fleet);
  await sleep(2000);
  await race("the same, through a hub");
}
