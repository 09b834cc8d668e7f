import { setTimeout as sleep } from "node:timers/promises";
import { Database, type Item } from "../../src/history/database.ts";
import { HOUR_MS, type LinkNote } from "../../src/history/link_hours.ts";
import { RunLocks } from "../../src/history/run_locks.ts";
import {
  type Bench,
  Child,
  environment,
  median,
  Pty,
  script,
  startFleet,
  until,
} from "./harness.ts";
import { serve, watch } from "./watching.ts";

const LATENCY_MS = 20;
const DAYS = 30;
/** What each projector does on each day, by the hour. All of them go offline together at night. */
const DAY = [
  [2, "link", "offline"],
  [3, "link", "online"],
  [9, "power", "warming"],
  [9.02, "power", "on"],
  [9.03, "input", "31"],
  [12, "lamp", "1000"],
  [12, "filter", "300"],
  [17, "input", "32"],
  [18, "power", "cooling"],
  [18.02, "power", "standby"],
] as const;

/** Writes the history that a hub would have after a month. */
function writeMonth(bench: Bench, names: string[]): void {
  const folder = `${environment(bench).XDG_STATE_HOME}/pjconsole`;
  Deno.mkdirSync(folder, { recursive: true });
  const database = new Database(`${folder}/history.sqlite`, new RunLocks(undefined), 5000);
  const startAt = Date.now() - DAYS * 24 * HOUR_MS;
  const figures = { polls: 720, failedPolls: 3, medianMs: 21, slowestMs: 80 };
  const links = names.map((name): LinkNote["links"][number] => [name, figures]);
  database.write([{ watch: "month", at: startAt, joined: names, left: [] }]);
  for (let day = 0; day < DAYS; day++) {
    const at = (hour: number): number => Math.round(startAt + (day * 24 + hour) * HOUR_MS);
    database.write([
      ...DAY.flatMap(([hour, kind, what]) =>
        names.map((projector): Item => ({ projector, at: at(hour), facts: [{ kind, what }] }))
      ),
      ...Array.from({ length: 24 }, (_, hour) => ({ at: at(hour), links })),
      { watch: "month", at: at(24), joined: [], left: [] },
    ]);
  }
  database.close();
}

/** How long the timeline takes to open through a hub, and a command that is given meanwhile. */
export async function timeline(outer: Bench): Promise<void> {
  // Its history is its own, so that it slows no other benchmark.
  const bench = { ...outer, home: Deno.makeTempDirSync({ dir: outer.home }) };
  await using fleet = await startFleet(bench, { count: 2000, latencyMs: LATENCY_MS });
  const entries: { name: string }[] = JSON.parse(Deno.readTextFileSync(fleet.inventory));
  writeMonth(bench, entries.map(({ name }) => name));
  await using _hub = serve(bench, fleet);
  await sleep(30_000);
  const words = [bench.program, "--socket", `${fleet.inventory}.sock`];
  await using looking = new Pty(bench, words);
  await looking.see(/quit/);
  await using commanding = new Pty(bench, words);
  await commanding.see(/quit/);
  const blank = async (): Promise<number> => {
    const at = commanding.press("b");
    await until(() => fleet.sets.length > 0);
    return fleet.sets.pop()! - at;
  };
  const times: Record<"open" | "event" | "alone" | "meanwhile", number[]> = {
    open: [],
    event: [],
    alone: [],
    meanwhile: [],
  };
  for (let round = 0; round < 30; round++) {
    commanding.press("j");
    await sleep(300);
    times.alone.push(await blank());
    commanding.press("j");
    await sleep(300);
    const command = sleep(round).then(blank);
    // The rows are drawn with their figures, and then the line that says who failed together.
    const startedAt = looking.press("T");
    times.open.push(await looking.see(/<1%/) - startedAt);
    times.event.push(await looking.see(/together/) - startedAt);
    times.meanwhile.push(await command);
    looking.press("q");
  }
  const text = (values: number[]): string =>
    `${median(values).toFixed(0)} ms; worst ${Math.max(...values).toFixed(0)} ms`;
  const what = "timeline, 2,000 with 30 days";
  bench.report(
    `${what}: its rows`,
    text(times.open),
    "worst 200 ms",
    Math.max(...times.open) <= 200,
  );
  bench.report(
    "the same: who failed together",
    text(times.event),
    "200 ms",
    median(times.event) <= 200,
  );
  bench.report(
    "a key to its projector meanwhile, to one alone",
    `${text(times.meanwhile)}, to ${text(times.alone)}`,
    "10 ms over",
    median(times.meanwhile) - median(times.alone) <= 10,
  );
}

/** A resting hub beside one whose counting does nothing. Each takes each fleet once. */
export async function counting(bench: Bench): Promise<void> {
  await using first = await startFleet(bench, { count: 1000, latencyMs: LATENCY_MS });
  await using second = await startFleet(bench, { count: 1000, latencyMs: LATENCY_MS });
  const cores = { counting: 0, "not-counting": 0 };
  for (const fleets of [[first, second], [second, first]] as const) {
    await Promise.all((["counting", "not-counting"] as const).map(async (mode, index) => {
      const fleet = fleets[index]!;
      const words = [...script("counting_hub.ts"), mode, fleet.inventory];
      await using hub = new Child(bench, words, () => {});
      await sleep(25_000);
      const { core } = await watch(hub, fleet, 45);
      cores[mode] += core / 2;
    }));
  }
  const added = 100 * (cores.counting / cores["not-counting"] - 1);
  bench.report(
    "what counting adds to a resting hub, 1,000",
    `${cores.counting.toFixed(1)}% of a core to ${cores["not-counting"].toFixed(1)}%: ${
      added.toFixed(1)
    }%`,
    "under 5%",
    added < 5,
  );
}
