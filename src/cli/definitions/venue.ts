import type { CommandUnknownOpts } from "@commander-js/extra-typings";
import { numberFrom } from "../arguments.ts";
import { define, JSON_HELP, type Run, TARGET_HELP, TRACE_HELP } from "./define.ts";

/** Adds the subcommands that deal with hours, holds and alerts. */
export function defineVenue(program: CommandUnknownOpts, run: Run): void {
  const venue = (): Promise<typeof import("../commands/venue.ts")> =>
    import("../commands/venue.ts");
  const pauses = {
    hold: [
      "keep automatic commands away for a time",
      'hold @hall --for 3h --note "Gala"',
    ],
    silence: ["raise no alert and no bell for projectors", 'silence "Hall A" --for 2d'],
    release: ["end holds, silences and overrides", "release @hall"],
  } as const;
  for (const kind of ["hold", "silence", "release"] as const) {
    const [summary, example] = pauses[kind];
    const command = define(program, kind, summary, example)
      .argument("[TARGET...]", TARGET_HELP).option("--json", JSON_HELP);
    if (kind !== "release") {
      command.requiredOption("--for <SPAN>", 'how long, such as 90m, 3h, 2d or "until 22:00"')
        .option(
          "--note <TEXT>",
          "why",
        );
    }
    command.action((targets, options) =>
      run(async (c) => (await venue()).pause({ ...c, ...options }, kind, targets))
    );
  }
  const HOURS_HELP = "the name of an entry of hours; all of them if none is named";
  define(program, "open", "open now, or stay open, until a time", "open --until 23:00")
    .argument("[HOURS...]", HOURS_HELP)
    .requiredOption("--until <WHEN>", "a time such as 23:00, a span such as 3h, or a date and time")
    .option("--json", JSON_HELP)
    .action((hours, { until, ...options }) =>
      run(async (c) =>
        (await venue()).changeHours({ ...c, ...options }, { kind: "open", hours, until })
      )
    );
  define(program, "close", "close now, until the next opening", "close Galleries")
    .argument("[HOURS...]", HOURS_HELP).option("--json", JSON_HELP)
    .action((hours, options) =>
      run(async (c) => (await venue()).changeHours({ ...c, ...options }, { kind: "close", hours }))
    );
  define(program, "note", "write a line in the maintenance log", 'note "Hall A" "Filter cleaned"')
    .argument("<TARGET>", TARGET_HELP).argument("<TEXT...>", "what was done or seen").option(
      "--json",
      JSON_HELP,
    )
    .action((target, words, options) =>
      run(async (c) => (await venue()).note({ ...c, ...options }, target, words.join(" ")))
    );
  define(
    program,
    "agenda",
    "list the scenes that the hub will run",
    "agenda --days 30",
  )
    .option("--days <N>", "how far ahead", numberFrom(1, 800, true), 7).option("--json", JSON_HELP)
    .action((options) => run(async (c) => (await venue()).agenda({ ...c, ...options })));
  define(
    program,
    "verify",
    "check that all is as a scene leaves it",
    "verify open",
  )
    .argument("<SCENE>", "the scene").option("--json", JSON_HELP).option("--trace", TRACE_HELP)
    .action((scene, options) =>
      run(async (c) => (await venue()).verify({ ...c, ...options }, scene))
    );
  define(program, "alert-test", "send a message to each alert channel", "alert-test --json")
    .option("--json", JSON_HELP)
    .action((options) => run(async (c) => (await venue()).alertTest({ ...c, ...options })));
}
