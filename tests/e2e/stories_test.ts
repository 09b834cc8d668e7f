import assert from "node:assert/strict";
import { ROOT } from "../../scripts/build/build.ts";
import { shellWords } from "../../scripts/tmux.ts";
import { openDatagramPort } from "../../src/client/mod.ts";
import { eventually, freePort, testWith, Workspace } from "../support/workspace.ts";

const story = (name, fn) =>
  testWith(["tmux"], name, async () => {
    await using work = new Workspace();
    await fn(work);
  });

/** The console under a shell that reports its process id, its exit code and the tty's mode after it. */
function watched(work, line = work.line("--mouse")) {
  const tmux = work.tmux(
    `sh -c ${
      shellWords([`echo $$ >pid; exec ${line}`])
    }; echo "exit $?"; stty -a | grep -o '.icanon'; read _`,
  );
  const signal = (name) => Deno.kill(Number(work.read("pid")), name);
  const restored = async (code) => {
    await tmux.see(new RegExp(`exit ${code}\\n icanon`));
    assert.deepEqual([
      tmux.value("alternate_on"),
      tmux.value("cursor_flag"),
      tmux.value("wrap_flag"),
      tmux.value("mouse_any_flag"),
    ], ["0", "1", "1", "0"]);
  };
  return { tmux, signal, restored };
}

story(
  "in the demo, o and at once an input ends on that input, and the log shows how",
  async (work) => {
    const tmux = work.tmux(
      shellWords([Deno.execPath(), "task", "--config", `${ROOT}/deno.json`, "demo"]),
      { width: 120, height: 60 },
    );
    await tmux.see(/Foyer +STANDBY/);
    tmux.press("j", "j", "j", "o", "i");
    tmux.type("hdmi2\r");
    await tmux.see(/Foyer +WARMING.*HDMI2 waits/i);
    await tmux.see(/%1INPT=ERR3 .*busy, will retry/);
    await tmux.see((screen) => /Foyer +ON +HDMI2/.test(screen) && /%1INPT=OK/.test(screen));
    assert.doesNotMatch(tmux.screen(), /curtain|sakura|[0-9a-f]{32}/);
    tmux.press("q");
    await eventually(() => tmux.value("pane_dead") === "1");
    assert.deepEqual([...Deno.readDirSync(work.dir)], []);
  },
);

story("the terminal is restored on quit, SIGTERM and SIGHUP", async (work) => {
  work.fleet([{}]);
  for (const [how, code] of [["q", 0], ["SIGTERM", 143], ["SIGHUP", 129]]) {
    const { tmux, signal, restored } = watched(work);
    await tmux.see(/STANDBY/);
    how === "q" ? tmux.press("q") : signal(how);
    await restored(code);
  }
});

story("the terminal is restored on a crash, before the cause is printed", async (work) => {
  work.fleet([{}]);
  work.program = work.program.toSpliced(
    2,
    0,
    "--preload",
    work.write("bug.js", 'Deno.addSignalListener("SIGUSR2", () => null.bug);'),
  );
  const { tmux, signal, restored } = watched(work);
  await tmux.see(/STANDBY/);
  signal("SIGUSR2");
  await restored(70);
  assert.match(tmux.screen(), /^pjconsole: internal error: cannot read properties of null/);
});

story("Ctrl-Z gives the shell back, also under deno task, and fg the console", async (work) => {
  work.fleet([{}]);
  const tmux = work.tmux("exec bash --norc");
  tmux.type(
    `${
      shellWords([
        Deno.execPath(),
        "task",
        "-q",
        "--config",
        `${ROOT}/deno.json`,
        "start",
        "--notify",
        "off",
      ])
    }\r`,
  );
  await tmux.see(/STANDBY/);
  tmux.press("C-z");
  await tmux.see(/Stopped/);
  assert.equal(tmux.value("alternate_on"), "0");
  tmux.type("fg\r");
  await tmux.see(/STANDBY/);
  tmux.press("o");
  await tmux.see(/Projector +ON/);
});

story("a dropped link ends the program, which lets go of the projector", async (work) => {
  const [hall] = work.fleet([{ latencyMs: 300 }]);
  const tmux = work.console();
  await tmux.see(/STANDBY/);
  const pid = tmux.value("pane_pid");
  tmux.run("new-window", "-d", "read _");
  tmux.run("kill-pane");
  await eventually(async () =>
    /^Z?$/.test((await work.spawn(["ps", "-o", "state=", "-p", pid]).ended).out.trim())
  );
  assert.equal(hall.isConnected, false);
});

story("a terminal that stalls stops no polling, and does not hold up the end", async (work) => {
  const servers = work.fleet(Array.from({ length: 20 }, (_, i) => ({ name: `P${i}` })), {
    defaults: { pollSeconds: 0.2 },
  });
  const { tmux, signal } = watched(work);
  await tmux.see(/STANDBY/);
  // With flow control on, Ctrl-S makes every write to the terminal block.
  await work.spawn(["stty", "-F", tmux.value("pane_tty"), "ixon"]).ended;
  tmux.press("C-s", "?");
  const polls = servers[0].counts.connections;
  await eventually(() => servers[0].counts.connections > polls + 10);
  assert.doesNotMatch(tmux.screen(), /Keys act on/);
  signal("SIGTERM");
  await eventually(async () =>
    (await work.spawn(["ps", "-p", work.read("pid").trim()]).ended).code !== 0
  );
});

story("a paste runs nothing; small windows, LANG=C and NO_COLOR are served", async (work) => {
  const [hall] = work.fleet([{ name: "Café \x1b[2J", power: "on", errors: "200000" }]);
  const tmux = work.console([], { env: { LANG: "C", NO_COLOR: "1" } });
  await tmux.see(/Cafe \\x1b\[2J +ON.*#_____ FAN/);
  tmux.run("set-buffer", "bxy");
  tmux.run("paste-buffer", "-p");
  await tmux.see(/Pasted text is ignored/);
  assert.doesNotMatch(tmux.run("capture-pane", "-p", "-e"), /\[(\d;)*3[1-6]m|[\x80-\uffff]/);
  tmux.run("resize-window", "-x", "20", "-y", "5");
  await tmux.see(/Window too small/);
  tmux.run("resize-window", "-x", "200", "-y", "60");
  await tmux.see(/ADDRESS +MODEL/);
  assert.deepEqual(hall.sets(), []);
});

story("an empty console adds a projector, edits it, and outlives a broken file", async (work) => {
  const { address } = work.projector({ password: "hunter2" });
  work.write("projectors.json", "// mine\n[]");
  const tmux = work.console();
  await tmux.see(/Press a to add one/);
  tmux.press("a");
  await tmux.see(/Add a projector/);
  tmux.type(`Hall\t127.0.0.1:${address.port}\thunter\r`);
  await tmux.see(/Password +\*{6}\n[^]*password refused[^]*Save it anyway/);
  tmux.press("n", "2", "Enter");
  await tmux.see(/Hall +STANDBY/);
  tmux.press("e");
  await tmux.see(/Edit Hall/);
  tmux.type(" A\r");
  await tmux.see(/Hall A +STANDBY/);
  assert.equal(
    work.read("projectors.json"),
    `// mine\n[\n  { "name": "Hall A", "host": "127.0.0.1", "port": ${address.port}, "password": "hunter2" }\n]`,
  );
  work.write("projectors.json", "[{");
  await tmux.see(/Hall A +STANDBY[^]*Still on the last good inventory/);
  work.write("projectors.json", [{ name: "Renamed", ...address, password: "hunter2" }]);
  await tmux.see(/Renamed +STANDBY/);
});

story(
  "a notification shows a change between polls, for a host name too; junk and floods do not",
  async (work) => {
    const notify = { host: "127.0.0.1", port: freePort() };
    const [hall] = work.fleet([{
      name: "Hall",
      power: "on",
      entry: { host: "localhost", pollSeconds: 3600 },
    }]);
    await hall.useUdp({ notify });
    const args = ["--notify", `127.0.0.1:${notify.port}`];
    const tmux = work.console(args, { width: 120, height: 50 });
    await tmux.see(/RRES=/);
    const stranger = await openDatagramPort({ host: "127.0.0.9", port: 0 }, () => {});
    await stranger.send("%2POWR=0", notify);
    stranger.close();
    hall.device.notify("NONSENSE");
    hall.device.setErrors("000020");
    await tmux.see((screen) => /FILTER/.test(screen) && /\* %2ERST=000020/.test(screen));
    assert.doesNotMatch(tmux.screen(), /%2POWR=0|NONSENSE/);
    const before = hall.counts.connections;
    for (let count = 0; count < 200; count++) hall.device.notify("POWR=1");
    hall.device.input = "32";
    await tmux.see(/Hall +ON +HDMI2/);
    assert.ok(hall.counts.connections - before < 10);
    await work.console(args).see(/Cannot hear notifications/);
  },
);
