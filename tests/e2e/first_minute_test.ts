import assert from "node:assert/strict";
import { eventually, testWith, Workspace } from "../support/workspace.ts";

const story = (name, fn) =>
  testWith(["tmux"], name, async () => {
    await using work = new Workspace();
    await fn(work);
  });

story("the welcome leads to the demo and back, and by an import to a live table", async (work) => {
  const { entry } = work.projector({ name: "Hall" });
  work.write("my rooms.csv", `Hall,${entry.host}:${entry.port}\n`);
  assert.equal((await work.run()).code, 2);
  const tmux = work.console();
  await tmux.see(/Welcome[^]*Discover[^]*Scan[^]*Import[^]*Add[^]*Demo/);
  tmux.press("m");
  await tmux.see(/Hall A left +ON/);
  tmux.press("q");
  await tmux.see(/Welcome/);
  tmux.press("i");
  tmux.type("rooms.csv\r");
  await tmux.see(/Cannot read rooms.csv: no such file/);
  assert.throws(() => work.read("projectors.json"));
  tmux.press("C-u");
  tmux.type("~/my rooms.csv\r");
  await tmux.see(/Hall +STANDBY/);
  assert.match(work.read("projectors.json"), /"name": "Hall"/);
});

story("the welcome scans a subnet, and a form that is left comes back to it", async (work) => {
  work.projector({ name: "Old", class: 1 }, { host: "127.0.9.2", port: 4352 });
  const tmux = work.console();
  await tmux.see(/Welcome/);
  tmux.press("a");
  await tmux.see(/Add a projector/);
  tmux.press("Escape");
  await tmux.see(/Welcome/);
  tmux.press("s", "C-u");
  tmux.type("127.0.9.2/32\r");
  await tmux.see(/127.0.9.2 .*Old/);
  tmux.press("Enter");
  await tmux.see(/Old +STANDBY/);
});

story(
  "through a hub: a hotkey by key and by touch, a verb, a note, the story and the report",
  async (work) => {
    const hotkeys = { F5: { target: "@hall", mute: true, label: "Blackout" } };
    const [hall] = work.fleet([{
      name: "Hall",
      power: "on",
      password: "hunter2",
      entry: { groups: ["hall"] },
    }], { hotkeys });
    await work.serve();
    const tmux = work.console(["--mouse", "--view", "wall"], { height: 40 });
    await tmux.see(/┌ >Hall ─[^]*● ON[^]*F5 Blackout/);
    assert.equal(tmux.value("mouse_any_flag"), "1");
    tmux.press("F5");
    await tmux.see(/BLANK/);
    tmux.type(":unmute @h\t\r");
    await tmux.see(/@hall \(Hall\): unblank confirmed/);
    tmux.type("\x1b[<0;6;39M\x1b[<0;6;39m");
    await eventually(() => hall.sets().join() === "%1AVMT 31,%1AVMT 30,%1AVMT 31");
    tmux.press("N");
    tmux.type("Lens cleaned\r");
    await eventually(async () =>
      (await work.run("history")).out.includes("note by tester: Lens cleaned")
    );
    assert.equal((await work.run("note", "@hall", "Fan", "rattles")).out, "Hall: noted\n");
    tmux.press("Enter");
    await tmux.see(/Last 24 h +·+█\n[^]*Maintenance .*Fan rattles\n.*Lens cleaned/);
    tmux.press("q", "S");
    await tmux.see(/Saved \d+ lines/);
    const saved = work.read(
      [...Deno.readDirSync(work.dir)].find(({ name }) => name.endsWith(".log")).name,
    );
    assert.match(saved, /Hall > .*%1AVMT 31/);
    assert.doesNotMatch(saved, /hunter2|[\da-f]{32}/);

    const { projectors: [usage], groups } = await work.json("report", "--since", "1d");
    assert.deepEqual([
      usage.hoursStandby,
      Math.round(usage.hoursUnknown),
      usage.lamps[0].partNumber,
      groups[0].name,
    ], [0, 24, "LMP-100", "hall"]);
    assert.match(
      (await work.run("report", "--csv")).out,
      /^\ufeffkind,name,hoursOn,.*\r\nprojector,Hall,.*LMP-100,.*\r\ngroup,hall,/,
    );
    assert.match(
      (await work.run("report")).out,
      /\nHall +0.0 h +0.0 h +0.0 h +720.0 h +0 +0 +unknown \(1234 h, LMP-100\)/,
    );
    assert.equal((await work.run("--read-only", "note", "Hall", "x")).code, 2);
  },
);

Deno.test("a pipe is read as /dev/stdin, a trial says would, and a relative XDG folder is ignored", async () => {
  await using work = new Workspace();
  const { entry } = work.projector({ name: "Hall" });
  const stdin = JSON.stringify([entry]);
  const trial = await work.start(["import", "/dev/stdin", "--dry-run"], { stdin }).ended;
  assert.match(trial.out, /^would add "Hall" at/);
  const env = { XDG_STATE_HOME: "here" };
  assert.match(
    (await work.start(["status", "-i", "/dev/stdin"], { stdin, env }).ended).out,
    /Hall .* standby/,
  );
  assert.ok(Deno.statSync(work.path(".local/state/pjconsole")).isDirectory);
  assert.throws(() => Deno.statSync(work.path("here")));
});
