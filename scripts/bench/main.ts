/** `deno task bench [NAME...]`: builds the offline program, measures it, and prints a table. */
import { cpus } from "node:os";
import { ignoringErrors } from "../../src/platform/errors.ts";
import { build } from "../build/build.ts";
import { runTask } from "../task.ts";
import * as screen from "./console.ts";
import type { Bench } from "./harness.ts";
import * as files from "./files.ts";
import * as hub from "./hub.ts";
import * as kept from "./kept.ts";
import * as links from "./links.ts";
import { status } from "./status.ts";

const BENCHMARKS: Record<string, (bench: Bench) => Promise<void>> = {
  status,
  ...screen,
  ...hub,
  ...kept,
  ...links,
  ...files,
};

await runTask(async () => {
  const names = Deno.args.length > 0 ? Deno.args : Object.keys(BENCHMARKS);
  if (!names.every((name) => name in BENCHMARKS)) {
    throw new Error(`The benchmarks are: ${Object.keys(BENCHMARKS).join(", ")}`);
  }
  const home = Deno.makeTempDirSync({ prefix: "bench-" });
  try {
    const program = await build({ offline: true, out: home });
    console.log(`${cpus().length} cores, ${cpus()[0]?.model}, Deno ${Deno.version.deno}\n`);
    console.log("| What | Measured | Target | |\n| - | - | - | - |");
    const report: Bench["report"] = (what, measured, target, isMet) =>
      console.log(`| ${what} | ${measured} | ${target} | ${isMet ? "met" : "missed"} |`);
    for (const name of names) {
      // None starts with the history and the memories of another's fleet.
      ignoringErrors(() => Deno.removeSync(`${home}/state_home`, { recursive: true }));
      await BENCHMARKS[name]!({ program, home, report });
    }
  } finally {
    Deno.removeSync(home, { recursive: true });
  }
});
