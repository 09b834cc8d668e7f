/** `deno task compile [--target T] [--offline] [--out DIR]`: one executable, in `dist/`. */
import { parseArgs } from "node:util";
import { build, ROOT } from "./build/build.ts";
import { callersPath, runTask } from "./task.ts";

await runTask(async () => {
  const { values } = parseArgs({
    args: Deno.args,
    options: { target: { type: "string" }, offline: { type: "boolean" }, out: { type: "string" } },
  });
  console.log(
    `Built ${await build({ ...values, out: callersPath(values.out ?? `${ROOT}/dist`) })}`,
  );
});
