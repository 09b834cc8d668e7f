/** Bundles the program into a folder as the offline build does, and prints the main script's path. */
import { bundle } from "./build/build.ts";
import { hideDynamicImports } from "./build/quick_start.ts";
import { runTask } from "./task.ts";

await runTask(async () => {
  const [folder] = Deno.args;
  if (!folder) throw new Error("Name the folder for the bundle");
  const script = await bundle(folder);
  hideDynamicImports(folder);
  console.log(script);
});
