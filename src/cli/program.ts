import { Command, type CommandUnknownOpts, Option } from "@commander-js/extra-typings";
import config from "../../deno.json" with { type: "json" };
import { PJLINK_PORT } from "../pjlink/lines.ts";
import { InputError } from "../platform/errors.ts";
import { didYouMean } from "../text/names.ts";
import { addressWith, numberFrom } from "./arguments.ts";
import type { Context } from "./context.ts";
import { defineControl } from "./definitions/control.ts";
import { defineInventory } from "./definitions/inventory.ts";
import { defineReading } from "./definitions/reading.ts";
import { defineRunning } from "./definitions/running.ts";
import { defineVenue } from "./definitions/venue.ts";
import type { Run } from "./definitions/define.ts";
import { stderr, stdout } from "./output.ts";

/** The whole command line. A subcommand's exit code goes to `onExit`. */
export function buildProgram(
  process: Pick<Context, "signal" | "onUncaught" | "takeTimeToEnd">,
  onExit: (code: number) => void,
): CommandUnknownOpts {
  const program = new Command("pjconsole")
    .description("Watch and control PJLink projectors. With no command, opens the console.")
    .version(config.version)
    .option(
      "-i, --inventory <FILE>",
      "the inventory (default: $PJCONSOLE_INVENTORY, ./projectors.json, ...)",
    )
    .option(
      "--host <HOST[:PORT]>",
      "one projector, with $PJLINK_PASSWORD and no inventory",
      addressWith(PJLINK_PORT),
    )
    .option("--socket <PATH>", "the hub to attach to, or to serve at")
    .option("--timeout <SECONDS>", "the longest that a command waits", numberFrom(0.001, 86_400))
    .option(
      "--notify <HOST:PORT|off>",
      "where notifications are heard (default: 0.0.0.0:4352)",
      (text) => {
        return text === "off" ? "off" as const : addressWith(PJLINK_PORT)(text);
      },
    )
    .option("--read-only", "look, and change nothing")
    .option("--kiosk", "no quit, suspend, raw lines, discovery or edits; dialogs time out")
    .addOption(
      new Option("--view <VIEW>", "the view that the console opens in").choices(
        ["table", "groups", "wall"] as const,
      ),
    )
    .option("--mouse", "take clicks, touches and the wheel, as a kiosk does")
    .option("--no-mouse", "leave the mouse to the terminal, also on a kiosk")
    .option("--ascii", "draw with ASCII alone")
    .addHelpText("after", "\nExample:\n  pjconsole -i projectors.json")
    .configureHelp({
      showGlobalOptions: true,
      subcommandTerm: (command) =>
        `${command.name()} ${command.usage().replace("[options]", "").trim()}`,
    })
    .configureOutput({
      writeOut: (text) => stdout.write(text),
      writeErr: (text) => stderr.lines(text.trimEnd().split("\n")),
      // The error is thrown too, and reported in one place with all others.
      outputError() {},
    })
    .helpCommand(true)
    .exitOverride();
  const run: Run = async (work) => onExit(await work({ ...program.opts(), ...process }));
  defineReading(program.commandsGroup("Look:"), run);
  defineControl(program.commandsGroup("Control:"), run);
  defineVenue(program.commandsGroup("Venue:"), run);
  defineInventory(program.commandsGroup("Inventory:"), run);
  defineRunning(program.commandsGroup("Run:"), run);
  // Set last, since subcommands would inherit it.
  return program.allowExcessArguments().action(() => {
    const [word] = program.args;
    if (word === undefined) {
      return run(async (c) => (await import("./commands/console.ts")).openConsole(c));
    }
    const hint = didYouMean(word, program.commands.map((command) => command.name()));
    throw new InputError(`There is no command "${word}".${hint} --help lists them.`);
  });
}
