import { resolve } from "node:path";

/** A path as the user meant it: `deno task` has left the folder in which they stand. */
export function callersPath(path: string): string {
  return resolve(Deno.env.get("INIT_CWD") ?? ".", path);
}

/** Runs a task's work, and reports a failure by its cause alone. */
export async function runTask(work: () => Promise<void>): Promise<void> {
  try {
    await work();
  } catch (error) {
    console.error(
      (error as Error).message,
    );
    Deno.exitCode = 1;
  }
}
