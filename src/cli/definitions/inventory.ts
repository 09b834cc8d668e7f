import { type CommandUnknownOpts, Option } from "@commander-js/extra-typings";
import { collect, numberFrom } from "../arguments.ts";
import { define, JSON_HELP, type Run, TARGET_HELP } from "./define.ts";

/** Adds the subcommands that change or check the inventory and the profiles. */
export function defineInventory(program: CommandUnknownOpts, run: Run): void {
  const edits = (): Promise<typeof import("../commands/inventory.ts")> =>
    import("../commands/inventory.ts");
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
        (await import("../commands/import.ts")).importProjectors({ ...c, ...options }, file)
      )
    );
  define(program, "validate", "check an inventory, and say what it means", "validate new.json")
    .argument("[FILE]", "the inventory; no projector is contacted")
    .action((file) =>
      run(async (c) => (await import("../commands/validate.ts")).validate(c, file))
    );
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
      run(async (c) => (await import("../commands/discover.ts")).discover({ ...c, ...options }))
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
      run(async (c) => (await import("../commands/profile.ts")).importProfiles(c, files))
    );
  define(
    profile,
    "export",
    "write one file for each maker, from live projectors",
    "profile export profiles @hall",
  )
    .argument("<DIR>", "the folder to write to").argument("[TARGET...]", TARGET_HELP)
    .action((folder, targets) =>
      run(async (c) => (await import("../commands/profile.ts")).exportProfiles(c, folder, targets))
    );
}
