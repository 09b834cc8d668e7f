import { variable } from "../platform/folders.ts";

// `Deno.kill` needs the permission to run any program. This needs only that to run `/bin/kill`.
async function kill(signal: string, target: number): Promise<void> {
  await new Deno.Command("/bin/kill", { args: ["-s", signal, String(target)], clearEnv: true })
    .output();
}

/**
 * Stops the whole job, as Ctrl-Z does, and resolves when the shell continues it. Where no shell
 * could, the system ignores SIGTSTP, and this resolves at once. Rejects if there is no `kill`.
 */
export async function stopJob(): Promise<void> {
  // `deno task` catches SIGTSTP, and the shell would go on waiting for it.
  const runner = variable("PJCONSOLE_TASK") ? Deno.ppid : undefined;
  if (runner) await kill("STOP", runner);
  await kill("TSTP", 0);
  if (runner) await kill("CONT", runner);
}
