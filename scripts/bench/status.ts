import { shellWords } from "../tmux.ts";
import { type Bench, environment, median, now, script, startFleet } from "./harness.ts";

interface Run {
  seconds: number;
  peakMb: number;
  online: number;
}

async function timed(bench: Bench, words: string[], prelude = ""): Promise<Run> {
  const startedAt = now();
  const { stdout, stderr } = await new Deno.Command("sh", {
    args: ["-c", `${prelude} exec /usr/bin/time -f %M ${shellWords(words)}`],
    clearEnv: true,
    env: environment(bench),
  }).output();
  const seconds = (now() - startedAt) / 1000;
  const states: { link: string }[] = JSON.parse(new TextDecoder().decode(stdout));
  const kilobytes = Number(new TextDecoder().decode(stderr).trim().split("\n").at(-1));
  return {
    seconds,
    peakMb: kilobytes * 1024 / 1e6,
    online: states.filter(({ link }) => link === "online").length,
  };
}

/** Runs the commands in turn, once to warm up and then `rounds` times. */
async function race(
  bench: Bench,
  commands: string[][],
  rounds: number,
  prelude?: string,
): Promise<Run[]> {
  const runs: Run[][] = commands.map(() => []);
  for (let round = 0; round <= rounds; round++) {
    for (const [index, words] of commands.entries()) {
      runs[index]!.push(await timed(bench, words, prelude));
    }
  }
  return runs.map((all) => ({
    seconds: median(all.slice(1).map(({ seconds }) => seconds)),
    peakMb: median(all.slice(1).map(({ peakMb }) => peakMb)),
    online: Math.min(...all.map(({ online }) => online)),
  }));
}

/** `status --json` against its yardsticks, at ten times the size, and short of descriptors. */
export async function status(bench: Bench): Promise<void> {
  const command = (
    inventory: string,
  ): string[] => [bench.program, "status", "--json", "-i", inventory];
  // Class 1, because that is all that npm's client can ask.
  await using fleet = await startFleet(bench, { count: 1000, latencyMs: 100, version: 1 });
  const yardsticks = ["bare_loop.ts", "npm_client.ts"].map((
    name,
  ) => [...script(name), fleet.inventory]);
  const fresh = [
    "sh",
    "-c",
    'PJCONSOLE_STATE=$(mktemp -d -p "$0") exec "$@"',
    bench.home,
    ...command(fleet.inventory),
  ];
  const runs = await race(bench, [command(fleet.inventory), fresh, ...yardsticks], 7);
  const [ours, first, bare, npm] = runs as [Run, Run, Run, Run];
  if (runs.some(({ online }) => online < 1000)) throw new Error("Not every projector was read");
  for (const [what, { seconds }] of [["first run", first], ["later run", ours]] as const) {
    const ratio = seconds / bare.seconds;
    const measured = `${seconds.toFixed(2)} s: ${ratio.toFixed(2)}x a bare loop, ${
      (seconds / npm.seconds).toFixed(2)
    }x npm's`;
    bench.report(
      `\`status\`, 1,000, ${what}`,
      measured,
      "1.1x; under 1x",
      ratio <= 1.1 && seconds < npm.seconds,
    );
  }

  await using large = await startFleet(bench, { count: 10_000, latencyMs: 100, version: 1 });
  const [big] = await race(bench, [command(large.inventory)], 1) as [Run];
  const time = big.seconds / ours.seconds;
  const memory = big.peakMb / ours.peakMb;
  const figures = `${big.seconds.toFixed(1)} s, ${big.peakMb.toFixed(0)} MB: ${time.toFixed(1)}x, ${
    memory.toFixed(1)
  }x; ${big.online} read`;
  bench.report(
    "`status`, 10,000",
    figures,
    "10x, 10x; all",
    time <= 10 && memory <= 10 && big.online === 10_000,
  );
  const short = await timed(bench, command(large.inventory), "ulimit -n 256;");
  bench.report(
    "the same, `ulimit -n 256`",
    `${short.seconds.toFixed(0)} s; ${short.online} read`,
    "all",
    short.online === 10_000,
  );
}
