import { join, relative } from "node:path";
import { pathToFileURL } from "node:url";
import { writeAll } from "../../src/platform/write_all.ts";
import { eventually, freePort } from "../support/workspace.ts";

// What scripts and programs can see of pjconsole. `record.ts` takes it from a release, and
// `released_test.ts` from today's code, with these same functions.

const SCENES = { open: [{ target: "@hall", power: "on", input: "Lectern", mute: false }] };

/** A lit Class 2 projector with a fault, a Class 1 one in standby, and one that is offline. */
export function venue(work, rest = {}) {
  const entry = { groups: ["hall"], inputs: { "32": "Lectern" }, lampLifeHours: 3000 };
  const servers = work.fleet([
    { name: "Hall A", power: "on", errors: "000010", password: "curtain", entry },
    { name: "講堂", class: 1, model: "PX 50", warmUpMs: 300, entry },
    { name: "Studio" },
  ], { version: 1, scenes: SCENES, ...rest });
  servers[2].unplug();
  return servers;
}

function filesIn(folder) {
  return [...Deno.readDirSync(folder)].flatMap(({ name, isDirectory }) =>
    isDirectory ? filesIn(join(folder, name)) : join(folder, name)
  );
}

/** The names that each `mod.ts` exports, types included, and the members of its classes. */
export async function exportsOf(root) {
  const files = filesIn(join(root, "src")).filter((file) => file.endsWith("/mod.ts")).sort();
  const { stdout } = await new Deno.Command(Deno.execPath(), {
    args: ["doc", "--json", ...files],
    cwd: root,
  }).output();
  const { nodes } = JSON.parse(new TextDecoder().decode(stdout));
  const namesOf = ({ name, declarations }) =>
    declarations.filter(({ declarationKind }) => declarationKind === "export").flatMap((
      { def },
    ) => [
      name,
      ...[...def?.methods ?? [], ...def?.properties ?? []].map((one) => `${name}.${one.name}`),
    ]);
  return Object.fromEntries(files.map((file) => [
    relative(root, file),
    [...new Set(nodes[pathToFileURL(file).href].symbols.flatMap(namesOf))].sort(),
  ]));
}

/** Every subcommand, with its flags. */
export async function flagsOf(root) {
  const { buildProgram } = await import(`${root}/src/cli/program.ts`);
  const entries = (command, path) => [
    [path, command.options.flatMap(({ short, long }) => short ? [short, long] : [long])],
    ...command.commands.flatMap((child) => entries(child, `${path} ${child.name()}`)),
  ];
  return Object.fromEntries(entries(buildProgram(), "pjconsole"));
}

/** The exit code and the JSON or CSV heading of each kind of command. */
export async function outputsOf(work) {
  const outputs = {};
  for (
    const line of [
      "status --json",
      "info --json",
      "check --json",
      "status --csv",
      "info --csv",
      "scene open --dry-run --json",
      "scene open --json",
      "freeze all --json",
      "history --json",
      "history --csv",
    ]
  ) {
    const { code, out } = await work.run(...line.split(" "));
    const printed = line.endsWith("json") ? JSON.parse(out) : out.split("\r\n")[0];
    outputs[line] = { code, printed };
  }
  return outputs;
}

/** Starts a hub with metrics. Returns its socket, and its series without their values. */
export async function hubOf(work) {
  const address = `127.0.0.1:${freePort()}`;
  const socket = work.path("hub.sock");
  const hub = await work.serve("--socket", socket, "--metrics", address);
  await work.run("info", "--socket", socket);
  const text = await (await fetch(`http://${address}/metrics`)).text();
  const series = text.split("\n").filter((line) => line && !line.startsWith("# HELP"))
    .map((line) => line.replace(/ [\d.]+$/, "").replace(/address="[^"]*"/, 'address=""'));
  return { hub, socket, series };
}

/** Sends lines to a hub, each once the last is answered, and returns all that came back. */
export async function exchange(socket, lines) {
  using connection = await Deno.connect({ transport: "unix", path: socket });
  let text = "";
  (async () => {
    for await (const part of connection.readable.pipeThrough(new TextDecoderStream())) text += part;
  })().catch(() => {});
  const heard = () => text.split("\n").slice(0, -1).map((line) => JSON.parse(line));
  const commands = () => heard().flatMap(({ change }) => change?.commands ?? []);
  for (const line of lines) {
    await writeAll(connection, `${JSON.stringify(line.at ? { ...line, at: Date.now() } : line)}\n`);
    await eventually(() => heard().some(({ id, version }) => line.id ? id === line.id : version));
    const open = () => commands().filter(({ state }) => state === "queued").length * 2;
    await eventually(() => open() === commands().length);
  }
  return {
    welcome: heard()[0],
    answers: heard().filter(({ id }) => id),
    commands: commands(),
    traffic: heard().flatMap(({ change }) => change?.traffic ?? []).filter(({ text }) =>
      text === "%1AVMT 31" || text === "%1AVMT=OK"
    ).slice(0, 2),
  };
}
