import { Argument, type Command, type CommandUnknownOpts } from "@commander-js/extra-typings";
import { VERBS } from "../../fleet/verbs.ts";
import { define, JSON_HELP, type Run, TARGET_HELP, TRACE_HELP } from "./define.ts";

/** Adds the subcommands that change projectors: one for each verb, and `scene`. */
export function defineControl(program: CommandUnknownOpts, run: Run): void {
  const changing = (name: string, summary: string, example: string): Command<[], { json?: true }> =>
    define(program, name, summary, example)
      .option("--json", JSON_HELP)
      .option("--dry-run", "list what would be sent to whom, and send nothing")
      .option("--trace", TRACE_HELP);
  for (const [name, { summary, example, argument, flags = {}, action }] of Object.entries(VERBS)) {
    const command = changing(name, summary, example) as CommandUnknownOpts;
    if (argument) {
      const own = new Argument(`<${argument.name}>`, argument.help);
      command.addArgument(argument.choices ? own.choices(argument.choices) : own);
    }
    command.argument("[TARGET...]", `${TARGET_HELP}; needed without --host`);
    for (const [flag, help] of Object.entries(flags)) command.option(`--${flag}`, help);
    command.action(() =>
      run(async (c) => {
        const targets = [...command.args];
        const options = command.opts();
        const wanted = action(argument ? targets.shift()! : "", options);
        return (await import("../commands/control.ts")).control(
          { ...c, ...options },
          targets,
          wanted,
        );
      })
    );
  }
  changing("scene", "run a scene of the inventory to its end", "scene open")
    .argument("<NAME>", "the scene")
    .action((name, options) =>
      run(async (c) => (await import("../commands/control.ts")).scene({ ...c, ...options }, name))
    );
}
