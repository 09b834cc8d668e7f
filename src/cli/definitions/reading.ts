import { type CommandUnknownOpts, Option } from "@commander-js/extra-typings";
import { numberFrom } from "../arguments.ts";
import { csvOption, define, JSON_HELP, type Run, TARGET_HELP, TRACE_HELP } from "./define.ts";

/** Adds the subcommands that look and change nothing. */
export function defineReading(program: CommandUnknownOpts, run: Run): void {
  const summaries = {
    status: "power, input, mute, faults and lamp hours",
    info: "the status, and all else that projectors tell",
  };
  for (const depth of ["status", "info"] as const) {
    define(program, depth, summaries[depth], `${depth} @hall --json`)
      .argument("[TARGET...]", TARGET_HELP)
      .option("--json", JSON_HELP).addOption(csvOption()).option("--trace", TRACE_HELP)
      .action((targets, options) =>
        run(async (c) =>
          (await import("../commands/status.ts")).status({ ...c, ...options }, targets, depth)
        )
      );
  }
  define(
    program,
    "check",
    "a monitoring plugin, as Nagios runs them",
    "check @hall --timeout 20",
  )
    .argument("[TARGET...]", TARGET_HELP).option("--json", JSON_HELP).option("--trace", TRACE_HELP)
    .action((targets, options) =>
      run(async (c) => (await import("../commands/check.ts")).check({ ...c, ...options }, targets))
    );
  define(program, "probe", "try one projector, and say what is odd about it", 'probe "Hall A"')
    .argument("[TARGET]", "one projector; needed without --host")
    .option("--exercise", "also switch its power, input, mute and freeze, after asking")
    .option("--yes", "do not ask before the exercise")
    .option("--save <FILE>", "write a file for simulate --like, or for a bug report")
    .option("--json", JSON_HELP).option("--trace", TRACE_HELP)
    .action((target, options) =>
      run(async (c) => (await import("../commands/probe.ts")).probe({ ...c, ...options }, target))
    );
  define(
    program,
    "history",
    "commands and changes, oldest first",
    'history "Hall A" --since 7d --csv',
  )
    .argument("[TARGET...]", TARGET_HELP)
    .option("--since <WHEN>", "a span such as 2h or 7d, or a day such as yesterday or 2026-01-31")
    .option("--until <WHEN>", "the same, for the newest entry; a day counts whole")
    .addOption(
      new Option("--backup <FILE>", "write a whole, consistent copy").conflicts([
        "since",
        "until",
        "json",
        "csv",
      ]),
    )
    .option("--limit <N>", "the newest N entries", numberFrom(1, 100_000, true), 10_000)
    .option("--json", JSON_HELP).addOption(csvOption())
    .action((targets, options) =>
      run(async (c) =>
        (await import("../commands/history.ts")).history({ ...c, ...options }, targets)
      )
    );
  define(
    program,
    "report",
    "hours on, outages, faults and lamps due",
    "report @hall --since 90d --csv",
  )
    .argument("[TARGET...]", TARGET_HELP)
    .option("--since <WHEN>", "a span such as 7d, or a date such as 2026-01-31", "30d")
    .option("--until <WHEN>", "the same, for the end")
    .option("--json", JSON_HELP).addOption(csvOption())
    .action((targets, options) =>
      run(async (c) =>
        (await import("../commands/report.ts")).report({ ...c, ...options }, targets)
      )
    );
}
