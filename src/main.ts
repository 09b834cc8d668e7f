import { runCli } from "./cli/mod.ts";

// `deno task` runs in the project's folder, and passes on the one in which the user stands.
const callersFolder = Deno.env.get("PJCONSOLE_CWD");
if (callersFolder) Deno.chdir(callersFolder);

// Exiting outright, because a pending read of the keyboard would keep the process alive.
Deno.exit(await runCli(Deno.args));
