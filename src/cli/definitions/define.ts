import { type Command, type CommandUnknownOpts, Option } from "@commander-js/extra-typings";
import type { Context } from "../context.ts";

/** Runs a subcommand. Its code is imported only then, so that each starts as fast as it can. */
export type Run = (work: (context: Context) => Promise<number>) => Promise<void>;

/** Adds a subcommand, with the example that its help ends on. */
export function define(
  parent: CommandUnknownOpts,
  name: string,
  summary: string,
  example: string,
): Command {
  return parent.command(name).description(summary)
    .addHelpText("after", `\nExample:\n  pjconsole ${example}`) as unknown as Command;
}

export const TARGET_HELP = "a name, a glob, @group or all";
export const JSON_HELP = "print JSON";
export const TRACE_HELP = "print the raw traffic to standard error";
export const csvOption = (): Option<"--csv"> =>
  new Option("--csv", "print CSV that opens in a spreadsheet").conflicts("json");
