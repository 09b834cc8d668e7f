import assert from "node:assert/strict";
import { chatServices } from "../support/services.ts";
import { eventually, freePort, testWith, Workspace } from "../support/workspace.ts";

const scenes = {
  open: [{ target: "all", power: "on", input: "HDMI1", mute: false }],
  close: [{ target: "all", power: "off" }],
};

/** Hours that opened an hour ago, and close in two. */
function openNow() {
  const at = (hours) => new Date(Date.now() + hours * 3_600_000).toISOString().slice(11, 16);
  const week = { daily: `${at(-1)}-${at(2)}` };
  return [{ name: "Galleries", timezone: "UTC", open: "open", closed: "close", week }];
}

Deno.test("after a power cut over the opening, the venue opens by itself and tells the story", async () => {
  await using work = new Workspace();
  await using services = chatServices();
  const units = work.fleet([{ name: "A" }, { name: "B" }], {
    scenes,
    hours: [{ ...openNow()[0], week: { daily: "10:00-18:00" } }],
    alerts: { channels: [{ kind: "slack", url: services.urlOf("slack") }] },
  });
  work.setClock("2026-06-02T09:55Z");
  const first = await work.serve();
  await eventually(() => units.every(({ lines }) => lines.length > 0));
  first.kill("SIGKILL");
  await first.ended;
  for (const unit of units) unit.unplug();
  work.setClock("2026-06-02T10:10Z");
  await work.serve();
  for (const unit of units) unit.plugIn();
  const told = () => services.posts.map(({ text }) => text).join("\n");
  await eventually(() =>
    /open: scheduled scene failed \(missed: it was due at [^]*works again/.test(told())
  );
  assert.deepEqual(await work.run("verify", "open"), { code: 0, out: "A: ok\nB: ok\n", err: "" });
  assert.match(
    (await work.run("history")).out,
    /open by hours: missed[^]*power on \(scene open\) by hours: confirmed[^]*caught up/,
  );
});

Deno.test("without a hub, hours are compared and not kept, and a hold is there for the next hub", async () => {
  await using work = new Workspace();
  const [dark] = work.fleet([{ name: "Dark" }, {
    name: "Lit",
    power: "on",
    errors: "000010",
    deadInputs: ["11"],
  }], { scenes, hours: openNow() });
  assert.deepEqual(
    (await work.json("status")).map(({ expected: { power, by, met } }) => ({ power, by, met })),
    [
      { power: "on", by: "Galleries", met: false },
      { power: "on", by: "Galleries", met: true },
    ],
  );
  assert.match(
    (await work.run("check", "Dark")).out,
    /^PJLINK WARNING - Dark should be on \(Galleries\)/,
  );
  assert.deepEqual(await work.run("verify", "open"), {
    code: 1,
    out:
      "Dark: power is standby, not on\nLit: input is Computer, not HDMI1; no signal; filter warning\n",
    err: "",
  });
  assert.deepEqual(
    (await work.json("agenda", "--days", "1")).map(({ scene, by }) => `${scene} ${by}`),
    ["close Galleries", "open Galleries"],
  );
  assert.match((await work.run("hold", "Dark", "--for", "soon")).err, /"soon" is not a span/);
  assert.equal((await work.run("--read-only", "hold", "Dark", "--for", "1h")).code, 2);
  assert.match(
    (await work.run("hold", "Dark", "--for", "90m", "--note", "gala")).out,
    /^Dark: held until /,
  );
  assert.equal((await work.run("check", "Dark")).code, 0);
  await work.serve();
  assert.match((await work.run("status", "Dark")).out, /should be on; held 1h30m/);
  assert.deepEqual(dark.sets(), []);
  await work.run("release", "Dark");
  await eventually(() => dark.device.input === "31");
  assert.match(
    (await work.run("history", "Dark")).out,
    /hold until .* by tester \(gala\)[^]*release .* by tester/,
  );
});

testWith(
  ["tmux"],
  "a console says that its hub is down, hands over to it, and gives the port back",
  async () => {
    await using work = new Workspace();
    const [hall] = work.fleet([{ name: "Hall", power: "on" }], { scenes, hours: openNow() });
    const notify = ["--notify", `127.0.0.1:${freePort()}`];
    const dead = await work.serve();
    dead.kill("SIGKILL");
    await dead.ended;
    const tmux = work.console(notify, { width: 120 });
    await tmux.see(
      /direct.*Galleries open until[^]*Hall +ON[^]*going on without the hub[^]*hours are not kept: no hub/,
    );
    await work.serve(...notify);
    await tmux.see((screen) => /hub, 1 operator/.test(screen) && !/without the hub/.test(screen));
    await eventually(async () => (await work.run("status")).err === "");
    tmux.press("p");
    tmux.type("45m sound check\r");
    await tmux.see(/Hall +ON.*held 45m/);
    tmux.press("A");
    await tmux.see(/Agenda[^]*close +Galleries/);
    tmux.press("A", "u", "b");
    await tmux.see((screen) => /BLANK/.test(screen) && !/held/.test(screen));
    assert.deepEqual(hall.sets(), ["%1AVMT 31"]);
  },
);

Deno.test("an inventory has one hub, which is found at any socket; a stray copy is warned of", async () => {
  await using work = new Workspace();
  const [hall] = work.fleet([{ name: "Hall", power: "on" }]);
  const first = await work.serve("--socket", "own.sock");
  const second = await work.run("serve", "--notify", "off", "-i", work.path("projectors.json"));
  assert.deepEqual([second.code, /already running for it, at .*own.sock/.test(second.err)], [
    2,
    true,
  ]);
  await work.run("mute", "Hall");
  await eventually(() => /blank by tester/.test(first.err));
  first.kill("SIGTERM");
  await first.ended;
  await work.serve();
  work.write("stray.json", [{ ...hall.entry, name: "Mine" }]);
  assert.match(
    (await work.run("status", "-i", "stray.json")).err,
    /is not the inventory of the hub.*fight for Mine/,
  );
});

Deno.test("direct runs take turns at a projector", async () => {
  await using work = new Workspace();
  const [hall] = work.fleet([{ name: "Hall", power: "on", latencyMs: 150 }]);
  const runs = await Promise.all(
    [["info"], ["input", "31", "Hall"], ["check"]].map((args) => work.run(...args)),
  );
  assert.deepEqual([runs.map(({ code }) => code), hall.counts.turnedAway], [[0, 0, 0], 0]);
});

Deno.test("a missing password or a wrong entry costs one projector", async () => {
  await using work = new Workspace();
  const { entry } = work.projector({ name: "Lobby" });
  const locked = {
    ...work.projector({ name: "Locked", password: "pw" }).entry,
    password: undefined,
    passwordFile: "late",
  };
  work.write("projectors.json", [entry, locked]);
  const direct = await work.run("on", "Lobby");
  assert.deepEqual([direct.code, /warning: .*"Locked": cannot read .*late/.test(direct.err)], [
    0,
    true,
  ]);
  work.write("projectors.json", [entry, locked, { name: "Typo", host: "127.0.0" }]);
  await work.serve();
  assert.deepEqual((await work.json("status")).map(({ link }) => link), [
    "online",
    "auth-failed",
    "offline",
  ]);
  work.write("projectors.json", [entry, locked]);
  await eventually(async () => (await work.json("status")).length === 2);
  const added = await work.start(["add", "New", "127.0.0.1:1", "--password-env", "MINE"], {
    env: { MINE: "x" },
  }).ended;
  assert.match(added.err, /the hub says: .*"New": the password variable MINE is not set/);
});

Deno.test("what contacts no projector needs no password", async () => {
  await using work = new Workspace();
  work.write("projectors.json", [{ name: "Hall", host: "127.0.0.1:1", passwordEnv: "UNSET" }]);
  for (const line of ["note Hall Cleaned", "hold Hall --for 1h", "report"]) {
    const { code, err } = await work.run(...line.split(" "));
    assert.deepEqual([code, /UNSET/.test(err)], [0, false], line);
  }
});

testWith(["tmux"], "a console with no hub says that alerts and gateways are off", async () => {
  await using work = new Workspace();
  const gateways = { osc: { listen: freePort() } };
  work.fleet([{ name: "Hall" }], { gateways, alerts: { webhook: "http://127.0.0.1:1/" } });
  await work.console().see(/alerts and gateways are off: they need a hub/);
});

Deno.test("check is not OK with a frozen hub, a deleted inventory, a broken disk or too little time", async () => {
  await using work = new Workspace();
  const [hall] = work.fleet([{ name: "Hall", errors: "020000", latencyMs: 600 }]);
  assert.match(
    (await work.run("check", "--timeout", "1.5")).out,
    /^PJLINK UNKNOWN - Hall was not read in time/,
  );
  Object.assign(hall.device, { errors: "000000" }).spec.latencyMs = 0;
  const hub = await work.serve();
  const verdict = async () => (await work.run("check")).out.split(" | ")[0];
  assert.equal(await verdict(), "PJLINK OK - 1 projector online");
  hub.kill("SIGSTOP");
  assert.match(
    await verdict(),
    /^PJLINK (WARNING|CRITICAL) - .*going on without the hub .* does not answer/,
  );
  // While it is stopped, since it writes deleted files anew.
  const sites = work.path(".local/state/pjconsole/sites");
  Deno.removeSync(sites, { recursive: true });
  Deno.writeTextFileSync(sites, "");
  hub.kill("SIGCONT");
  assert.match(await verdict(), /^PJLINK WARNING - Cannot write .*sites/);
  Deno.removeSync(work.path("projectors.json"));
  await eventually(async () => /Still on the last good inventory/.test(await verdict()));
});

Deno.test("history follows a rename through a hub, pages with --until, and is backed up", async () => {
  await using work = new Workspace();
  const [a] = work.fleet([{ name: "Old", power: "on" }, { name: "Gone" }]);
  await work.serve();
  await work.run("mute", "Old");
  work.write("projectors.json", [{ ...a.entry, name: "New" }]);
  await eventually(async () => (await work.json("status")).length === 1);
  assert.match(
    (await work.run("history", "new")).out,
    /New +blank by tester: confirmed\n.*renamed from Old/,
  );
  assert.match((await work.run("history", "gone")).out, /Gone +power standby/);
  const all = await work.json("history");
  const [, until] = /--until (\S+)/.exec((await work.run("history", "--limit", "1")).err);
  assert.deepEqual(
    await work.json("history", "--until", new Date(Date.parse(until) - 1).toISOString()),
    all.slice(0, -1),
  );
  Deno.mkdirSync(work.path("copy"));
  for (const _ of [1, 2]) {
    assert.equal((await work.run("history", "--backup", "copy/history.sqlite")).code, 0);
  }
  assert.match(
    (await work.run("history", "--backup", "projectors.json")).err,
    /it exists, and is no backup/,
  );
  const env = { PJCONSOLE_STATE: work.path("copy"), XDG_RUNTIME_DIR: work.path("none") };
  const copy = await work.start(["history", "--json", "-i", "none.json"], { env }).ended;
  assert.deepEqual(JSON.parse(copy.out), all);
});

Deno.test("a hub takes up an operator's profile, outlives a hang-up, and keeps no debugger open", async () => {
  await using work = new Workspace();
  work.fleet([{ name: "New" }, { name: "Old", class: 1, power: "on", input: "31" }]);
  const hub = await work.serve();
  await work.run("profile", "export", "out", "New");
  await work.start(["profile", "import", "out/acme.xml"], {
    env: { XDG_DATA_HOME: work.path("other") },
  }).ended;
  hub.kill("SIGHUP");
  await eventually(async () =>
    (await work.json("status", "Old", "--socket", "run/pjconsole/control.sock"))[0].input.name ===
      "HDMI1"
  );
  // The runtime does not open its debugger at every signal, so it is asked until it does.
  await eventually(() => {
    if (/Debugger|inspector/.test(hub.err)) return true;
    hub.kill("SIGUSR1");
  });
  await eventually(async () =>
    !(await work.spawn(["ss", "-ltnp"]).ended).out.includes(`pid=${hub.pid},`)
  );
});
