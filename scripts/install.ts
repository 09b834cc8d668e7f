/** `deno task install [--offline] [--prefix DIR]`: builds, straight into `DIR/bin`. */
import { parseArgs } from "node:util";
import { build } from "./build/build.ts";
import { callersPath, runTask } from "./task.ts";

await runTask(async () => {
  const { values } = parseArgs({
    args: Deno.args,
    options: { offline: { type: "boolean" }, prefix: { type: "string" } },
  });
  const out = callersPath(`${values.prefix ?? `${Deno.env.get("HOME")}/.local`}/bin`);
  console.log(`Installed ${await build({ offline: values.offline, out })}`);
  if (!Deno.env.get("PATH")?.split(":").includes(out)) console.log(`Add ${out} to your PATH.`);
});
