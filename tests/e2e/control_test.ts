import assert from "node:assert/strict";
import { buildProgram } from "../../src/cli/program.ts";
import { eventually, testWith, Workspace } from "../support/workspace.ts";

Deno.test("on, then input, works from a script through the warm-up, and history has both", async () => {
  await using work = new Workspace();
  const [hall] = work.fleet([{ name: "Hall", warmUpMs: 3000 }]);
  assert.deepEqual(await work.run("on", "hall"), {
    code: 0,
    out: "Hall: power on confirmed\n",
    err: "",
  });
  assert.deepEqual(await work.run("input", "HDMI1", "Hall"), {
    code: 0,
    out: "Hall: input HDMI1 confirmed\n",
    err: "",
  });
  for (const args of [["mute", "--audio"], ["freeze"], ["volume", "down", "--mic"]]) {
    await work.run(...args, "all");
  }
  assert.partialDeepStrictEqual(hall.device, {
    input: "31",
    mute: { video: false, audio: true },
    frozen: true,
    volume: { MVOL: 9 },
  });
  assert.equal((await work.run("raw", "%1NAME ?", "Hall")).out, "Hall: %1NAME=Hall\n");
  await work.run("off", "Hall", "--wait");
  assert.equal(hall.device.power, "standby");
  const commands = (await work.json("history", "hall", "--since", "1h")).filter(({ kind }) =>
    kind === "command"
  );
  assert.partialDeepStrictEqual(commands, [
    { what: "power on", by: "tester", outcome: "confirmed" },
    { what: "input HDMI1" },
  ]);
});

Deno.test("input waits for a projector that refuses connections just after another run's on", async () => {
  await using work = new Workspace();
  const [hall] = work.fleet([{ name: "Hall" }]);
  await work.run("on", "Hall");
  hall.unplug();
  const source = work.start(["input", "31", "Hall", "--trace"]);
  await eventually(() => source.err.match(/connection refused/g)?.length >= 6);
  hall.plugIn();
  assert.equal((await source.ended).out, "Hall: input 31 confirmed\n");
});

Deno.test("a failure serves the others; a wrong target, a dry run or --read-only sends nothing", async () => {
  await using work = new Workspace();
  const scenes = { show: [{ target: "Dark", power: "on", input: "32" }] };
  const [lit, dark] = work.fleet([{ name: "Lit", power: "on" }, { name: "Dark" }], { scenes });
  assert.equal((await work.run("off", "Lit", "Drak")).code, 2);
  assert.equal((await work.run("--read-only", "off", "Lit")).code, 2);
  assert.equal(
    (await work.run("scene", "SHOW", "--dry-run")).out,
    "Dark: would send %1POWR 1, %1INPT 32\n",
  );
  assert.deepEqual([lit.lines, dark.lines], [[], []]);
  const { code, out } = await work.run("mute", "all", "--json");
  assert.deepEqual([code, JSON.parse(out).map(({ outcome }) => outcome)], [1, [
    "confirmed",
    "failed",
  ]]);
  assert.equal(
    (await work.run("scene", "show")).out,
    "Dark: power on confirmed, input 32 confirmed\n",
  );
});

Deno.test("Ctrl-C and --timeout cancel what waits, and say what was sent", async () => {
  await using work = new Workspace();
  const [first, second] = work.fleet([{ name: "A", warmUpMs: 600_000 }, { name: "B" }], {
    defaults: { staggerSeconds: 300 },
  });
  const process = work.start(["on", "all", "--wait", "--trace"]);
  await eventually(() => process.err.includes("%1POWR=3"));
  process.kill("SIGINT");
  const { code, out } = await process.ended;
  assert.match(
    out,
    /^A: power on unknown \(interrupted.*it had been sent\)\nB: power on cancelled \(interrupted while staggered; not sent\)\n$/,
  );
  assert.deepEqual([code, second.sets()], [130, []]);
  const late = await work.run("input", "31", "A", "--timeout", "1");
  assert.match(late.out, /timed out after 1 s/);
  assert.deepEqual([late.code, first.device.input], [1, "11"]);
});

Deno.test("several commands record at once, and a damaged history stops none", async () => {
  await using work = new Workspace();
  const names = work.fleet([..."ABCDEF"].map((name) => ({ name }))).map(({ entry }) => entry.name);
  const results = await Promise.all(names.map((name) => work.run("on", name)));
  assert.deepEqual(results.map(({ err }) => err).join(""), "");
  assert.equal(
    (await work.run("history", "--csv")).out.match(/command,power on,tester,confirmed/g).length,
    6,
  );
  work.write(".local/state/pjconsole/history.sqlite", "damaged ".repeat(1000));
  const { code, err } = await work.run("on", "A");
  assert.deepEqual([code, /History is not being recorded/.test(err)], [0, true]);
});

Deno.test("add, import and remove fill an inventory; importing twice adds nothing", async () => {
  await using work = new Workspace();
  const { address } = work.projector({ password: " pw " });
  await work.start(["add", "Hall", `127.0.0.1:${address.port}`, "--password-stdin"], {
    stdin: " pw \n",
  }).ended;
  assert.equal((await work.run("status")).code, 0);
  work.write("rooms.csv", "Room;IP Address\nLab;192.0.2.1\nStore;\n");
  assert.match(
    (await work.run("import", "rooms.csv")).out,
    /added "Lab".*\nskipped line 3: it has no address\n1 projector added/,
  );
  assert.match(
    (await work.run("import", "rooms.csv")).out,
    /already in the inventory[^]*0 projectors added/,
  );
  await work.run("remove", "hall");
  assert.deepEqual(JSON.parse(work.read("projectors.json")).projectors, [{
    name: "Lab",
    host: "192.0.2.1",
  }]);
});

Deno.test("a profile exported from Class 2 names the inputs of a Class 1 projector", async () => {
  await using work = new Workspace();
  work.fleet([{ name: "New" }, { name: "Old", class: 1, power: "on", input: "31" }]);
  assert.equal((await work.json("status", "Old"))[0].input.name, "Digital 1");
  assert.equal((await work.run("profile", "export", "out", "New")).out, "out/acme.xml\n");
  assert.equal((await work.run("profile", "import", "out/acme.xml")).code, 0);
  assert.partialDeepStrictEqual(await work.json("info", "Old"), [{
    input: { name: "HDMI1" },
    lampModels: ["LMP-100"],
  }]);
  assert.equal((await work.run("input", "hdmi2", "Old")).code, 0);
});

Deno.test("simulate writes an inventory of projectors with the quirk", async () => {
  await using work = new Workspace();
  const simulator = work.start([
    "simulate",
    "--count",
    "2",
    "--quirk",
    "shift-jis-name",
    "--auth",
    "sha256",
    "--write-inventory",
    "projectors.json",
  ]);
  await eventually(() => simulator.err.includes("Simulating"));
  assert.deepEqual((await work.json("info")).map(({ deviceName }) => deviceName), [
    "講堂 1",
    "講堂 2",
  ]);
  simulator.kill("SIGINT");
  assert.equal((await simulator.ended).code, 0);
});

Deno.test("every help has an example that is a command line of its own subcommand", async () => {
  const all = (command) => [command, ...command.commands.flatMap(all)];
  for (const command of all(buildProgram()).filter((command) => command.name() !== "__complete")) {
    let help = "";
    command.configureOutput({ writeOut: (text) => help += text }).outputHelp();
    assert.match(help, new RegExp(`Example:\\n.*\\b${command.name()} `));
  }
  await using work = new Workspace();
  assert.match((await work.run("--version")).out, /^\d+\.\d+\.\d+\n$/);
});

for (
  const [shell, start] of Object.entries({
    bash: ["bash --norc", "source <(pjconsole completions bash)"],
    zsh: ["zsh -f", "autoload compinit; compinit -u; source <(pjconsole completions zsh)"],
    fish: ["fish -N", "pjconsole completions fish | source"],
  })
) {
  testWith(["tmux", shell], `${shell} completes commands, projectors and groups`, async () => {
    await using work = new Workspace();
    work.write("projectors.json", [{
      name: "Hall A",
      host: "192.0.2.1",
      groups: ["stage"],
      passwordEnv: "UNSET",
    }]);
    work.write("other.json", [{ host: "127.0.0.1", port: 12 }]);
    work.write(
      "pjconsole",
      `#!/bin/sh\nexec ${work.program.map((word) => `'${word}'`).join(" ")} "$@"\n`,
      0o755,
    );
    const tmux = work.tmux(`exec ${start[0]}`, {
      env: { PATH: `${work.dir}:/usr/bin:/bin` },
      width: 120,
    });
    tmux.type(`${start[1]}; echo re''ady\r`);
    await tmux.see(/^ready/m);
    for (
      const [typed, completed] of [
        ["pjconsole unfr\t", /unfreeze/],
        ["Ha\t", /unfreeze Hall\\ A/],
        ["@st\t", /A @stage/],
        ["-i ~/other.json 127.0.0.1:\t", /json 127.0.0.1\\?:12/],
        ["\x15pjconsole --inventory=other.json on 12\t", /on 127.0.0.1\\?:12/],
        ["--view=wa\t", /--view\\?=wall/],
      ]
    ) {
      tmux.type(typed);
      await tmux.see(completed);
    }
  });
}

testWith(
  ["tmux"],
  "add asks for a password until one is taken, and shows none of them",
  async () => {
    await using work = new Workspace();
    const { address } = work.projector({ password: "right-one" });
    const terminal = work.tmux(work.line("add", "Hall", `127.0.0.1:${address.port}`));
    await terminal.see(/It wants a password/);
    terminal.type("wrong-one");
    terminal.press("Enter");
    await terminal.see(/It refuses that/);
    terminal.type("right-one");
    terminal.press("Enter");
    assert.doesNotMatch(await terminal.see(/added/i), /-one|all the same/);
    assert.equal(JSON.parse(work.read("projectors.json")).projectors[0].password, "right-one");
  },
);
