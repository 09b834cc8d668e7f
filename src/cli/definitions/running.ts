import { Argument, type CommandUnknownOpts, Option } from "@commander-js/extra-typings";
import { addressWith, collect, fileMode, numberFrom } from "../arguments.ts";
import { define, type Run } from "./define.ts";

const count = numberFrom(1, 20_000, true);

/** Adds the subcommands that keep running, and the completions. */
export function defineRunning(program: CommandUnknownOpts, run: Run): void {
  define(
    program,
    "serve",
    "run the hub that consoles and commands share",
    "serve --metrics 127.0.0.1:9352",
  )
    .option("--view-socket <PATH>", "a second socket, on which nothing can be changed")
    .option("--view-mode <MODE>", "that socket's file mode (default: 0660)", fileMode)
    .option("--metrics <HOST:PORT>", "serve Prometheus metrics at /metrics", addressWith())
    .action((options) =>
      run(async (c) => (await import("../commands/serve.ts")).serve({ ...c, ...options }))
    );
  define(program, "demo", "the console on simulated projectors", "demo --count 200")
    .option("--count <N>", "how many (default: 12)", count)
    .action((options) =>
      run(async (c) => (await import("../commands/demo.ts")).demo({ ...c, ...options }))
    );
  define(
    program,
    "simulate",
    "run simulated projectors",
    "simulate --count 5 --write-inventory simulated.json",
  )
    .option("--count <N>", "how many (default: 3)", count)
    .option("--write-inventory <FILE>", "write an inventory of them")
    .option("--quirk <NAME>", "bend the rules as some real projectors do; may be repeated", collect)
    .option("--like <FILE>", "behave as the projector that probe --save wrote this file for")
    .option("--list-quirks", "list the quirks")
    .option("--museum", "the demo's projectors, faults included, in place of healthy ones")
    .option(
      "--listen <HOST[:PORT]>",
      "the first one's address (default: free ports on 127.0.0.1)",
      addressWith(0),
    )
    .option("--answer-search", "answer the Class 2 search, on the same address and port")
    .addOption(
      new Option("--class <N>", "the PJLink class (default: 2)").choices(["1", "2"] as const),
    )
    .addOption(
      new Option("--auth <METHOD>", 'ask for $PJLINK_PASSWORD, or "simulated"').choices(
        ["none", "md5", "sha256", "both"] as const,
      ),
    )
    .option("--latency <MS>", "the delay before each reply", numberFrom(0, 60_000))
    .option("--warm-up <SECONDS>", "how long warming and cooling take", numberFrom(0, 3600))
    .action((options) =>
      run(async (c) => (await import("../commands/simulate.ts")).simulate({ ...c, ...options }))
    );

  const completions = (): Promise<typeof import("../commands/completions.ts")> =>
    import("../commands/completions.ts");
  define(
    program,
    "completions",
    "print a shell's completion script",
    "completions bash > ~/.pjconsole.bash",
  )
    .addArgument(new Argument("<SHELL>", "the shell").choices(["bash", "zsh", "fish"] as const))
    .action((shell) => run(async () => (await completions()).completions(shell)));
  program.command("__complete", { hidden: true }).argument("[WORD...]")
    .action((words) => run(async () => (await completions()).complete(program, words)));
}
