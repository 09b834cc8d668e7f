import { Argument, Command, type CommandUnknownOpts, Option } from "@commander-js/extra-typings";
import config from "../../deno.json" with { type: "json" };
import { VERBS } from "../fleet/verbs.ts";
import { PJLINK_PORT } from "../pjlink/lines.ts";
import { InputError } from "../platform/errors.ts";
import { didYouMean } from "../text/names.ts";
import { addressWith, collect, fileMode, numberFrom } from "./arguments.ts";
import type { Context } from "./context.ts";
import { stderr, stdout } from "./output.ts";

/** Runs a subcommand. Its code is imported only then, so that each starts as fast as it can. */
type Run = (work: (context: Context) => Promise<number>) => Promise<void>;

/** Adds a subcommand, with the example that its help ends on. */
function define(
  parent: CommandUnknownOpts,
  name: string,
  summary: string,
  example: string,
): Command {
  return parent.command(name).description(summary)
    .addHelpText("after", `\nExample:\n  pjconsole ${example}`) as unknown as Command;
}

const TARGET_HELP = "a name, a glob, @group or all";
const JSON_HELP = "print JSON";
const TRACE_HELP = "print the raw traffic to standard error";
const csvOption = (): Option<"--csv"> =>
  new Option("--csv", "print CSV that opens in a spreadsheet").conflicts("json");
const count = numberFrom(1, 20_000, true);

function defineReading(program: CommandUnknownOpts, run: Run): void {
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
          (await import("./commands/status.ts")).status({ ...c, ...options }, targets, depth)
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
      run(async (c) => (await import("./commands/check.ts")).check({ ...c, ...options }, targets))
    );
  define(program, "probe", "try one projector, and say what is odd about it", 'probe "Hall A"')
    .argument("[TARGET]", "one projector; needed without --host")
    .option("--exercise", "also switch its power, input, mute and freeze, after asking")
    .option("--yes", "do not ask before the exercise")
    .option("--save <FILE>", "write a file for simulate --like, or for a bug report")
    .option("--json", JSON_HELP).option("--trace", TRACE_HELP)
    .action((target, options) =>
      run(async (c) => (await import("./commands/probe.ts")).probe({ ...c, ...options }, target))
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
        (await import("./commands/history.ts")).history({ ...c, ...options }, targets)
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
      run(async (c) => (await import("./commands/report.ts")).report({ ...c, ...options }, targets))
    );
}

function defineControl(program: CommandUnknownOpts, run: Run): void {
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
        return (await import("./commands/control.ts")).control(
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
      run(async (c) => (await import("./commands/control.ts")).scene({ ...c, ...options }, name))
    );
}

function defineVenue(program: CommandUnknownOpts, run: Run): void {
  const venue = (): Promise<typeof import("./commands/venue.ts")> => import("./commands/venue.ts");
  const marks = {
    hold: [
      "keep automatic commands away for a time",
      'hold @hall --for 3h --note "Gala"',
    ],
    silence: ["raise no alert and no bell for projectors", 'silence "Hall A" --for 2d'],
    release: ["end holds, silences and overrides", "release @hall"],
  } as const;
  for (const kind of ["hold", "silence", "release"] as const) {
    const command = define(program, kind, marks[kind][0], marks[kind][1])
      .argument("[TARGET...]", TARGET_HELP).option("--json", JSON_HELP);
    if (kind !== "release") {
      command.requiredOption("--for <SPAN>", 'how long, such as 90m, 3h, 2d or "until 22:00"')
        .option(
          "--note <TEXT>",
          "why",
        );
    }
    command.action((targets, options) =>
      run(async (c) => (await venue()).mark({ ...c, ...options }, kind, targets))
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

function defineInventory(program: CommandUnknownOpts, run: Run): void {
  const edits = (): Promise<typeof import("./commands/inventory.ts")> =>
    import("./commands/inventory.ts");
  define(program, "add", "add a projector to the inventory", 'add "Hall A" 192.0.2.10 --group hall')
    .argument("<NAME>", "what to call it").argument("<HOST[:PORT]>", "its address")
    .option("--group <GROUP>", "a group to put it in; may be repeated", collect)
    .option("--password-env <VARIABLE>", "take the password from this variable on each run")
    .option("--password-file <FILE>", "take the password from this file on each run")
    .option("--password-stdin", "read the password now, and store it in the inventory")
    .option("--try", "try the connection first, as is done at a terminal")
    .option("--no-try", "do not try the connection")
    .action((name, address, options) =>
      run(async (c) => (await edits()).add({ ...c, ...options }, name, address))
    );
  define(program, "remove", "take a projector out of the inventory", 'remove "Hall A"')
    .argument("<NAME>", "the projector")
    .action((name) => run(async (c) => (await edits()).remove(c, name)));
  define(
    program,
    "import",
    "add projectors from a spreadsheet or a list",
    "import rooms.csv --dry-run",
  )
    .argument("<FILE>", "the file; it is only read")
    .option("--encoding <NAME>", "a table's encoding, such as shift_jis")
    .option(
      "--column <FIELD=HEADING>",
      'which column is what: host="Projector IP", or port= for none',
      collect,
    )
    .option("--sheet <NAME>", "a sheet of a workbook to take; may be repeated", collect)
    .option("--dry-run", "list what would be added, and write nothing")
    .action((file, options) =>
      run(async (c) =>
        (await import("./commands/import.ts")).importProjectors({ ...c, ...options }, file)
      )
    );
  define(program, "validate", "check an inventory, and say what it means", "validate new.json")
    .argument("[FILE]", "the inventory; no projector is contacted")
    .action((file) => run(async (c) => (await import("./commands/validate.ts")).validate(c, file)));
  define(
    program,
    "discover",
    "find projectors on the network",
    "discover --add --timeout 15",
  )
    .option("--add", "add the ones you choose to the inventory; in a script, all new ones")
    .option("--to <ADDRESS>", "search this address in place of every interface")
    .addOption(
      new Option("--scan <CIDR>", "find Class 1 projectors too, by TCP; /20 at most").conflicts(
        "to",
      ),
    )
    .option("--port <PORT>", "the projectors' port, if it is not 4352", numberFrom(1, 65535, true))
    .option("--json", JSON_HELP)
    .action((options) =>
      run(async (c) => (await import("./commands/discover.ts")).discover({ ...c, ...options }))
    );

  const profile = define(
    program,
    "profile",
    "input names and part numbers by model",
    "profile export profiles",
  );
  define(profile, "import", "store profiles, for every later run", "profile import eiki.xml")
    .argument("<FILE...>", "manufacturer files")
    .action((files) =>
      run(async (c) => (await import("./commands/profile.ts")).importProfiles(c, files))
    );
  define(
    profile,
    "export",
    "write one file for each maker, from live projectors",
    "profile export profiles @hall",
  )
    .argument("<DIR>", "the folder to write to").argument("[TARGET...]", TARGET_HELP)
    .action((folder, targets) =>
      run(async (c) => (await import("./commands/profile.ts")).exportProfiles(c, folder, targets))
    );
}

function defineRunning(program: CommandUnknownOpts, run: Run): void {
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
      run(async (c) => (await import("./commands/serve.ts")).serve({ ...c, ...options }))
    );
  define(program, "demo", "the console on simulated projectors", "demo --count 200")
    .option("--count <N>", "how many (default: 12)", count)
    .action((options) =>
      run(async (c) => (await import("./commands/demo.ts")).demo({ ...c, ...options }))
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
      run(async (c) => (await import("./commands/simulate.ts")).simulate({ ...c, ...options }))
    );

  const completions = (): Promise<typeof import("./commands/completions.ts")> =>
    import("./commands/completions.ts");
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
