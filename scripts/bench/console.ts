import { setTimeout as sleep } from "node:timers/promises";
import {
  type Bench,
  emptyScript,
  median,
  now,
  percentile,
  Pty,
  type SimulatedFleet,
  startFleet,
  until,
  usageOf,
} from "./harness.ts";
import { serve, untilAtRest } from "./watching.ts";

/** Opens the console, and gives it `settleMs` to read the fleet. */
async function openConsole(bench: Bench, fleet: SimulatedFleet, settleMs: number): Promise<Pty> {
  const pty = new Pty(bench, [bench.program, "--notify", "off", "-i", fleet.inventory]);
  await pty.see(/quit/);
  await sleep(settleMs);
  return pty;
}

async function type(pty: Pty, ...bursts: string[]): Promise<void> {
  for (const keys of bursts) {
    pty.press(keys);
    await sleep(250);
  }
}

const ms = (value: number): string => `${value.toFixed(1)} ms`;

/** From a key to its command at the projector, for one projector and for a hundred. */
export async function commands(bench: Bench): Promise<void> {
  const latencyMs = 20;
  await using fleet = await startFleet(bench, { count: 1000, hung: 100, latencyMs });
  await using pty = await openConsole(bench, fleet, 8000);
  const delays: number[] = [];
  for (let press = 0; press < 200; press++) {
    pty.press("j");
    await sleep(60 + press % 7 * 10);
    const at = pty.press("b");
    await until(() => fleet.sets.length > 0);
    delays.push(fleet.sets.pop()! - at);
  }
  const middle = median(delays);
  const worst = percentile(delays, 0.99);
  const isMet = middle <= latencyMs + 10 && worst < 100;
  bench.report(
    "key to projector, 100 of 1,000 hung",
    `${ms(middle)}; p99 ${ms(worst)}`,
    "30 ms; 100 ms",
    isMet,
  );

  await type(pty, "g", " j".repeat(100));
  const spreads: number[] = [];
  for (let press = 0; press < 15; press++) {
    await sleep(900);
    pty.press("b");
    await until(() => fleet.sets.length >= 100);
    spreads.push(Math.max(...fleet.sets) - Math.min(...fleet.sets.splice(0)));
  }
  const measured = `${ms(median(spreads))}; worst ${ms(Math.max(...spreads))}`;
  bench.report("blank on 100 marked, first to last", measured, "50 ms", median(spreads) <= 50);
}

/** From a key to its frame, with 10,000 rows, filtered and sorted, that a hub is polling. */
export async function frames(bench: Bench): Promise<void> {
  await using fleet = await startFleet(bench, { count: 10_000, latencyMs: 20 });
  await using _hub = serve(bench, fleet);
  await sleep(10_000);
  await using pty = new Pty(bench, [bench.program, "--socket", `${fleet.inventory}.sock`]);
  await pty.see(/quit/);
  await sleep(10_000);
  await untilAtRest(fleet);
  await type(pty, "/room\r", "tttt", "g");
  // An echo takes the same way and does no work, so its delay is the machine's own.
  await using echo = new Pty(bench, ["sh", "-c", "stty raw -echo; echo ready; exec cat"]);
  await echo.see(/ready/);
  const measure = async (what: string, presses: number, pauseMs: number): Promise<void> => {
    const { connections } = await fleet.counts();
    const startedAt = now();
    const delays: number[] = [];
    const echoes: number[] = [];
    for (let press = 0; press < presses; press++) {
      // Only the cursor's row is drawn in reverse, so this is the frame that shows the move.
      delays.push(await pty.delay(press % 40 < 20 ? "j" : "k", /\[0;(1;)?7(;3\d)?m/));
      await sleep(pauseMs / 2);
      echoes.push(await echo.delay("x", /x/));
      await sleep(pauseMs / 2 + press % 7 * 5);
    }
    const worst = percentile(delays, 0.99);
    const polls = (await fleet.counts()).connections - connections;
    const pollSeconds = fleet.count * (now() - startedAt) / 1000 / polls;
    const measured = [
      ms(median(delays)),
      `p99 ${ms(worst)} (an echo: ${ms(percentile(echoes, 0.99))})`,
      `polled every ${pollSeconds.toFixed(0)} s`,
    ];
    bench.report(what, measured.join("; "), "p99 under 16 ms", worst < 16);
  };
  for (const view of ["table", "groups", "wall"]) {
    await measure(`key to frame, 10,000 on a hub, in the ${view}`, 320, 25);
    await type(pty, "w");
  }
}

/** What the console costs when nobody touches it, and what a move of the cursor costs. */
export async function rest(bench: Bench): Promise<void> {
  await using fleet = await startFleet(bench, { count: 1000, latencyMs: 20 });
  await using pty = await openConsole(bench, fleet, 15_000);
  await untilAtRest(fleet);
  const watch = async (seconds: number): Promise<{ core: number; rate: number }> => {
    const bytes = pty.bytes;
    const { cpuMs } = usageOf(pty.pid);
    await sleep(seconds * 1000);
    return {
      core: (usageOf(pty.pid).cpuMs - cpuMs) / seconds / 10,
      rate: (pty.bytes - bytes) / seconds,
    };
  };
  const { core, rate } = await watch(30);
  const { peakMb } = usageOf(pty.pid);
  const measured = `${core.toFixed(1)}% of a core, ${peakMb.toFixed(0)} MB, ${rate.toFixed(0)} B/s`;
  bench.report(
    "at rest, 1,000",
    measured,
    "20%, 200 MB, 2 kB/s",
    core < 20 && peakMb < 200 && rate < 2000,
  );

  await type(pty, "\t", "h", "\t");
  const quiet = await watch(15);
  bench.report(
    "the same, polls hidden",
    `${quiet.rate.toFixed(0)} B/s`,
    "100 B/s",
    quiet.rate < 100,
  );

  const costs: number[] = [];
  for (let press = 0; press < 50; press++) {
    const before = pty.bytes;
    await type(pty, "j");
    costs.push(pty.bytes - before);
  }
  const most = Math.max(...costs);
  bench.report(
    "cursor down one row",
    `${median(costs)} B; worst, scrolling, ${most} B`,
    "600 B",
    most < 600,
  );
}

/** From starting the installed program to its first frame. */
export async function start(bench: Bench): Promise<void> {
  await using fleet = await startFleet(bench, { count: 100, latencyMs: 20 });
  const empty = emptyScript(bench);
  const timeTo = async (words: string[]): Promise<number> => {
    await using pty = new Pty(bench, words);
    const ms = await pty.see(/quit/) - pty.startedAt;
    // The runtime writes its code cache a moment after the start.
    await sleep(300);
    return ms;
  };
  const ours: number[] = [];
  const floor: number[] = [];
  for (let round = 0; round < 21; round++) {
    ours.push(await timeTo([bench.program, "--notify", "off", "-i", fleet.inventory]));
    floor.push(
      await timeTo(empty),
    );
  }
  const over = median(ours) - median(floor);
  const measured = `${median(ours).toFixed(0)} ms, ${over.toFixed(0)} ms over an empty script`;
  bench.report("first frame, 100", measured, "100 ms over", over <= 100);
}
