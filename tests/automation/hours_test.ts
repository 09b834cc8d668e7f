import assert from "node:assert/strict";
import { HOUR, HubRig, MINUTE } from "../support/hub_rig.ts";
import { BLANK, OFF, ON } from "../support/rig.ts";

const VENUE = {
  defaults: { pollSeconds: 20 },
  scenes: {
    open: [{ target: "all", power: "on", input: "31" }],
    close: [{ target: "all", power: "off" }],
  },
  hours: [{
    name: "Galleries",
    timezone: "UTC",
    open: "open",
    closed: "close",
    week: { daily: "10:00-12:00" },
    leadMinutes: 10,
  }],
};
const LIT = { power: "on" };
const hubAt = (time, members = [{}], rest = {}) =>
  new HubRig(`2026-06-02T${time}Z`, members, { ...VENUE, ...rest }, { beatMs: 2000 }).boot();

async function cutMains(hub, unit) {
  hub.mains(unit, false);
  await hub.clock.advance(MINUTE);
  hub.mains(unit, true);
  await hub.clock.advance(MINUTE);
}

Deno.test("each boundary runs its scene, the opening with its lead, and nothing is told", async () => {
  await using hub = await hubAt("09:45", [{}, LIT]);
  await hub.until("09:49:59");
  assert.deepEqual([hub.powers(), hub.state(0).expected.power], ["standby on", "off"]);
  hub.news();
  await hub.until("09:51");
  assert.deepEqual(hub.units.map(({ device }) => device.input), ["31", "31"]);
  assert.partialDeepStrictEqual(hub.state().expected, { power: "on", by: "Galleries", met: true });
  hub.news();
  await hub.until("12:10");
  assert.deepEqual([hub.powers(), hub.news()], ["standby standby", []]);
  assert.deepEqual(hub.history("schedule"), [
    "scene open by hours: done",
    "scene close by hours: done",
  ]);
});

Deno.test("a hub that missed the opening switches on what is in standby, and tells the story", async () => {
  await using hub = await hubAt("09:40", [{}, {}]);
  await hub.until("09:45");
  hub.units[1].device.power = "on";
  await hub.restart(25 * MINUTE);
  await hub.clock.advance(MINUTE);
  assert.deepEqual(hub.units.map((unit) => unit.sets()), [["%1POWR 1", "%1INPT 31"], []]);
  assert.match(
    hub.news().join("|"),
    /^begin open: missed: it was due at .*\|clear open: ran well$/,
  );
  assert.match(
    hub.history("schedule").join("|"),
    /open by hours: missed .*\|.*done \(caught up\)$/,
  );
});

Deno.test("a closing is run up to five minutes late, and after that only reported", async () => {
  for (const [minutes, power] of [[6, "standby"], [8, "on"]]) {
    await using hub = await hubAt("11:57", [LIT]);
    await hub.until("11:58");
    await hub.restart(minutes * MINUTE);
    await hub.clock.advance(MINUTE);
    assert.equal(hub.powers(), power);
    await hub.clock.advance(5 * MINUTE);
    assert.equal(
      /close: missed[^]*P1: should be off \(Galleries\)/.test(hub.news()),
      power === "on",
    );
  }
});

Deno.test("a projector that returns is switched on, three times at most, also across restarts", async () => {
  await using hub = await hubAt("09:49");
  await hub.until("10:00");
  const powers = [];
  for (let cut = 0; cut < 4; cut++) {
    await cutMains(hub, hub.units[0]);
    powers.push(hub.powers());
    await hub.restart();
  }
  assert.deepEqual(powers, ["on", "on", "on", "standby"]);
  await hub.clock.advance(6 * MINUTE);
  assert.match(hub.news().at(-1), /^begin P1: should be on/);
});

Deno.test("none is switched on while it reports an error, which may have come while it was away", async () => {
  await using hub = await hubAt("10:00", [LIT]);
  await hub.clock.advance(MINUTE);
  hub.mains(hub.units[0], false);
  hub.units[0].device.errors = "000200";
  await cutMains(hub, hub.units[0]);
  assert.deepEqual(hub.units[0].sets(), []);
  hub.units[0].device.errors = "000100";
  await hub.clock.advance(MINUTE);
  assert.equal(hub.powers(), "on");
});

Deno.test("people win until a release or the next boundary, across restarts", async () => {
  await using hub = await hubAt("10:00", [LIT, LIT, LIT]);
  await hub.clock.advance(MINUTE);
  await hub.give(OFF, "P1");
  hub.units[1].device.switchPower(false);
  await hub.give(BLANK, "P3");
  await hub.clock.advance(MINUTE);
  for (const unit of hub.units) await cutMains(hub, unit);
  await hub.restart();
  await hub.clock.advance(10 * MINUTE);
  assert.equal(hub.powers(), "standby standby standby");
  assert.equal(hub.state(0).expected.excuse, "switched off by stage");
  assert.deepEqual(hub.news().filter((text) => /should be/.test(text)).sort(), [
    "begin P2: should be on (Galleries)",
    "begin P3: should be on (Galleries)",
  ]);
  await hub.mark("release", 0, "P1");
  await hub.clock.advance(MINUTE);
  assert.equal(hub.powers(), "on standby standby");
  await hub.restart(23 * HOUR);
  await hub.until("09:52");
  assert.equal(hub.powers(), "on on on");
});

Deno.test("a remote control is not fought on a projector that goes deaf when it is switched off", async () => {
  const member = {
    ...LIT,
    quirks: ["deaf-after-power"],
    coolDownMs: 60_000,
    config: { pollSeconds: 2 },
  };
  await using hub = await hubAt("10:00", [member]);
  await hub.clock.advance(MINUTE);
  hub.units[0].device.switchPower(false);
  await hub.clock.advance(5 * MINUTE);
  assert.deepEqual(hub.units[0].sets(), []);
});

Deno.test("a hold keeps hours and schedule away, survives a restart and a rename, and is in history", async () => {
  const schedule = [{ cron: "58 11 * * *", scene: "close", timezone: "UTC" }];
  await using hub = await hubAt("11:50", [LIT, LIT], { schedule });
  await hub.mark("hold", HOUR, "P1");
  hub.edit(({ projectors }) => projectors[0].name = "Stage");
  await hub.clock.advance(MINUTE);
  await hub.restart();
  await hub.until("12:45");
  assert.deepEqual([hub.powers(), hub.news(), hub.state().hold.note], ["on standby", [], "show"]);
  assert.match(hub.history("hold")[0], /^hold until .* by stage \(show\)$/);
  assert.equal(hub.history("schedule")[0], "scheduled scene close: done (left alone: Stage)");
  await hub.until("13:00");
  assert.deepEqual([hub.powers(), hub.state().hold], ["on standby", null]);
  assert.deepEqual(hub.news(), ["begin Stage: should be off (Galleries)"]);
});

Deno.test("a hold stops an automatic command that waits its turn", async () => {
  await using hub = await hubAt("09:49", [{}, {}], { defaults: { staggerSeconds: 60 } });
  await hub.until("09:50:10");
  await hub.mark("hold", 10 * MINUTE, "P2");
  await hub.until("10:00");
  assert.equal(hub.powers(), "on standby");
  await hub.until("10:01");
  assert.equal(hub.powers(), "on on");
});

Deno.test("a reload sends nothing, whatever it does to the hours", async () => {
  await using hub = await hubAt("09:00", [{}, LIT]);
  for (const span of ["08:00-12:00", "08:00-09:01", "08:30-12:00"]) {
    await hub.clock.advance(2 * MINUTE);
    hub.edit(({ hours }) => hours[0].week.daily = span);
  }
  await hub.clock.advance(10 * MINUTE);
  assert.deepEqual(hub.units.flatMap((unit) => unit.sets()), []);
  assert.equal(hub.state().expected.isOverdue, true);
});

Deno.test("a run that is cut short is recorded as interrupted and told, however the hub ended", async () => {
  for (const end of ["crash", "stop"]) {
    const schedule = [{ cron: "0 7 * * *", scene: "open", timezone: "UTC" }];
    const rest = { schedule, hours: undefined, defaults: { staggerSeconds: 10 } };
    await using hub = await hubAt("06:59", [{}, {}], rest);
    await hub.until("07:00:02");
    await hub[end]();
    await hub.boot();
    await hub.clock.advance(MINUTE);
    assert.deepEqual(hub.history("schedule"), [
      "scheduled scene open: interrupted (the hub stopped)",
    ]);
    assert.deepEqual(hub.news(), ["begin open: interrupted: the hub stopped"]);
  }
});

Deno.test("nothing runs while the clock is behind the record, and all goes on once it is set", async () => {
  const schedule = [{ cron: "0 20 * * *", scene: "close", timezone: "UTC" }];
  await using hub = await hubAt("10:58", [LIT, {}], { schedule });
  await hub.clock.advance(MINUTE);
  await hub.crash();
  hub.units[1].device.reboot();
  hub.skewMs = -15 * HOUR;
  await hub.boot();
  await hub.clock.advance(10 * MINUTE);
  assert.equal(hub.powers(), "on standby");
  assert.match(hub.news().join(), /^begin hub: The clock is behind the last time on record/);
  hub.skewMs = 0;
  await hub.clock.advance(MINUTE);
  assert.deepEqual([hub.powers(), hub.troubles()], ["on on", []]);
});

Deno.test("one start with the clock a month ahead stops nothing, and is warned of", async () => {
  const schedule = [{ cron: "0 7 * * *", scene: "open", timezone: "UTC" }];
  await using hub = await hubAt("06:50", [{}], { schedule });
  for (const skewMs of [30 * 24 * HOUR, 0]) {
    await hub.clock.advance(MINUTE);
    await hub.crash();
    hub.skewMs = skewMs;
    await hub.boot();
  }
  await hub.until("07:01");
  assert.match(hub.troubles().join(), /The clock has once read 2026-07-02/);
  assert.equal(hub.powers(), "on");
  await hub.until("12:01");
  assert.deepEqual([hub.powers(), hub.troubles()], ["standby", []]);
});

Deno.test("an idle projector goes off, unless it is blanked, held, in use or within its hours", async () => {
  const idle = { ...LIT, deadInputs: ["11"], config: { idleOffMinutes: 10 } };
  const scenes = { open: [{ target: "P5", power: "on" }], close: [{ target: "P5", mute: false }] };
  await using hub = await hubAt("10:00", [...Array(5).fill(idle), { ...idle, deadInputs: [] }], {
    scenes,
  });
  await hub.give(BLANK, "P2");
  await hub.mark("hold", HOUR, "P3");
  await hub.until("10:05");
  await hub.give(ON, "P4");
  assert.equal(Math.round((hub.state().idleOffAt - hub.clock.now()) / MINUTE), 5);
  hub.skewMs = HOUR / 2;
  await hub.until("10:09");
  assert.equal(hub.powers(), "on on on on on on");
  await hub.until("10:11");
  assert.equal(hub.powers(), "standby on on on on on");
  assert.ok(hub.history("command").includes("power off by idle-off: confirmed"));
});

Deno.test("a damaged state file is warned of, and the hours are kept all the same", async () => {
  await using hub = await hubAt("09:40");
  await hub.mark("silence", MINUTE, "P1");
  await hub.crash();
  const [{ name: site }] = Deno.readDirSync(`${hub.folder}/sites`);
  for (const { name } of Deno.readDirSync(`${hub.folder}/sites/${site}`)) {
    Deno.writeTextFileSync(
      `${hub.folder}/sites/${site}/${name}`,
      name < "h" ? "null" : '{"version":1',
    );
  }
  await hub.boot();
  assert.match(hub.troubles().join(), /marks.json: it is damaged/);
  await hub.until("09:51");
  assert.equal(hub.powers(), "on");
});
