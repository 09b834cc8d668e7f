import assert from "node:assert/strict";
import { HOUR, MINUTE } from "../support/hub_rig.ts";
import { cutMains, hoursWith, hubAt, LIT, SCENES, timesOf } from "../support/opening_hours.ts";
import { BLANK, input, OFF, ON } from "../support/rig.ts";

const ALWAYS = hoursWith({ week: { daily: "00:00-24:00" } });

Deno.test("a closing that meets a busy projector is tried again, and wakes nobody", async () => {
  await using hub = await hubAt("11:58", [LIT]);
  await hub.until("11:59:59");
  hub.units[0].wire = "refuse";
  await hub.until("12:00:05");
  hub.units[0].wire = undefined;
  await hub.until("12:00:20");
  assert.equal(hub.powers(), "standby");
  await hub.until("12:10");
  assert.deepEqual([hub.history("schedule"), hub.news()], [["scene close by hours: done"], []]);
});

Deno.test("a boundary is finished after a restart in the middle of it, however the hub ended", async () => {
  for (const end of ["crash", "stop"]) {
    await using hub = await hubAt("09:49", Array(5).fill({ warmUpMs: 20_000 }), {
      defaults: { staggerSeconds: 5 },
    });
    await hub.until("09:50:12");
    await hub[end]();
    await hub.boot();
    await hub.until("09:52");
    for (const unit of hub.units) assert.deepEqual(unit.sets(), ["%1POWR 1", "%1INPT 31"]);
    await hub.until("11:59:59");
    hub.units[0].wire = "refuse";
    await hub.until("12:00:01");
    await hub[end]();
    hub.units[0].wire = undefined;
    await hub.boot();
    await hub.until("12:01");
    assert.equal(hub.units[0].device.power, "standby");
    assert.deepEqual(hub.history("schedule"), [
      "scene open by hours: done",
      "scene close by hours: done",
    ]);
  }
});

Deno.test("the rest of the scene is owed for five minutes after a long stagger has lit a projector", async () => {
  await using hub = await hubAt("09:49", [{}, { warmUpMs: 30_000 }], {
    defaults: { staggerSeconds: 400 },
  });
  await hub.until("09:56:30");
  assert.equal(hub.state(1).expected.isOverdue, false);
  await hub.until("09:56:50");
  await hub.restart();
  await hub.until("09:58");
  assert.deepEqual(hub.units[1].sets(), ["%1POWR 1", "%1INPT 31"]);
});

Deno.test("tries come after 10 s and 30 s; three failures rest a projector for an hour", async () => {
  await using hub = await hubAt("09:49", [{ quirks: ["ignores-commands"] }]);
  const [unit] = hub.units;
  await hub.until("10:00");
  await hub.restart();
  await cutMains(hub, unit);
  // Each try takes 30 s to fail.
  const seconds = unit.log.filter(({ line }) => line === "%1POWR 1").map(({ at }) => at / 1000);
  assert.deepEqual(seconds.map((at) => Math.floor((at - seconds[0]) / 10) * 10), [0, 40, 100]);
  assert.match(
    hub.state().expected.why,
    /12:00; three tries failed, and the next is at 10:52: .*OK/,
  );
  assert.match(
    hub.news().join("|"),
    /^begin open: P1: .*nothing changed.*\|begin P1: should be on/,
  );
  unit.device.quirks.clear();
  await hub.until("10:52");
  assert.equal(hub.powers(), "standby");
  await hub.until("10:54");
  assert.deepEqual(hub.news(), ["clear open: ran well", "clear P1: should be on (Galleries)"]);
  assert.match(hub.history("schedule").join("|"), /^[^|]*failed[^|]*\|[^|]*done \(caught up\)$/);
});

Deno.test("a release ends a rest", async () => {
  await using hub = await hubAt("09:49", [{ quirks: ["ignores-commands"] }]);
  await hub.until("10:00");
  hub.units[0].device.quirks.clear();
  await hub.mark("release", 0, "P1");
  await hub.until("10:00:10");
  assert.equal(hub.powers(), "on");
});

Deno.test("a try that the projector does not take costs nothing", async () => {
  await using hub = await hubAt("09:49");
  const [unit] = hub.units;
  // It answers every question, and ERR3 to whoever wants to switch it on.
  unit.device.switchPower = () => false;
  await hub.until("10:10");
  const tries = hub.history("command").filter((text) => text.startsWith("power on"));
  assert.ok(
    tries.length > 3 && tries.every((text) => /expired|under way/.test(text)),
    String(tries),
  );
  delete unit.device.switchPower;
  await hub.until("10:11:10");
  assert.equal(hub.powers(), "on");
});

Deno.test("a projector is lit that ignores its first on, or cools for longer than a command waits", async () => {
  await using hub = await hubAt("09:49", [{ quirks: ["ignores-commands"] }, {
    ...LIT,
    coolDownMs: 240_000,
  }]);
  await hub.give(ON, "P2");
  await hub.until("09:49:50");
  hub.units[1].device.switchPower(false);
  await hub.until("09:50:05");
  hub.units[0].device.quirks.clear();
  await hub.until("09:54:30");
  assert.deepEqual(hub.units.map(({ device }) => `${device.power} ${device.input}`), [
    "on 31",
    "on 31",
  ]);
  assert.deepEqual([hub.history("schedule"), hub.news()], [["scene open by hours: done"], []]);
});

Deno.test("a try that worked costs nothing, also in a venue that never closes", async () => {
  await using hub = await hubAt("10:00", [LIT], ALWAYS);
  for (let cut = 0; cut < 5; cut++) {
    await cutMains(hub, hub.units[0]);
    assert.equal(hub.powers(), "on");
  }
});

Deno.test("a lamp that fails is struck once, and the reason is given", async () => {
  await using hub = await hubAt("09:49", [{ quirks: ["lamp-fails"] }, { errors: "200000" }]);
  await hub.until("11:30");
  assert.deepEqual(hub.units.map(({ device }) => device.strikes), [1, 0]);
  assert.match(
    hub.state().expected.why,
    /12:00; it is not switched on while it reports lamp error$/,
  );
});

Deno.test("an error that was last read before this opening does not keep a projector dark", async () => {
  await using hub = await hubAt("09:00", [{ ...LIT, errors: "002000", quirks: ["standby-busy"] }]);
  await hub.until("09:01");
  await hub.give(OFF, "P1");
  await hub.until("09:51");
  assert.equal(hub.powers(), "on");
  await hub.until("09:52");
  await cutMains(hub, hub.units[0]);
  assert.equal(hub.powers(), "standby");
});

Deno.test("a closing is owed for five minutes, and with afterHoursMinutes until the opening", async () => {
  for (const [afterHoursMinutes, power] of [[undefined, "on"], [60, "standby"]]) {
    await using hub = await hubAt("11:58", [LIT], hoursWith({ afterHoursMinutes }));
    await hub.until("11:59");
    hub.units[0].wire = "refuse";
    await hub.until("12:06");
    assert.match(hub.news().join(), /begin close: P1: connection refused/);
    hub.units[0].wire = undefined;
    await hub.until("12:07");
    assert.equal(hub.powers(), power);
    if (power === "on") assert.match(hub.state().expected.why, /the hub has stopped trying/);
  }
});

Deno.test("a missed closing is run late only with afterHoursMinutes", async () => {
  await using hub = await hubAt("11:50", [LIT], hoursWith({ afterHoursMinutes: 60 }));
  await hub.clock.advance(MINUTE);
  await hub.restart(HOUR);
  await hub.clock.advance(MINUTE);
  assert.equal(hub.powers(), "standby");
  assert.match(hub.history("schedule")[0], /missed .*it is run now/);
});

Deno.test("a person's command settles what is owed for its setting, and no other", async () => {
  const scenes = { ...SCENES, open: { target: "all", power: "on", input: "31", mute: false } };
  await using hub = await hubAt("09:49", Array(3).fill({}), { scenes });
  await hub.until("09:49:30");
  for (const unit of hub.units) {
    unit.device.power = "on";
    unit.device.mute = { video: true, audio: true };
    unit.device.quirks.add("ignores-commands");
  }
  await hub.until("09:50:12");
  for (const unit of hub.units) unit.device.quirks.clear();
  await hub.give(input("32"), "P1");
  await hub.give(BLANK, "P2");
  await hub.give(OFF, "P3");
  await hub.until("10:00");
  assert.deepEqual(
    hub.units.map(({ device }) => `${device.power} ${device.input} ${device.mute.video}`),
    [
      "on 32 false",
      "on 31 true",
      "standby 11 false",
    ],
  );
  assert.deepEqual([hub.history("schedule"), hub.news()], [[
    "scene open by hours: done (left alone: P3)",
  ], []]);
});

Deno.test("a person's command that fails, or agrees with the hours, settles nothing", async () => {
  await using hub = await hubAt("11:58", [LIT, LIT]);
  await hub.until("11:59:59");
  for (const unit of hub.units) unit.wire = "refuse";
  await hub.until("12:00:03");
  await hub.give(ON, "P1");
  await hub.give(OFF, "P2");
  await hub.until("12:00:08");
  for (const unit of hub.units) unit.wire = undefined;
  await hub.until("12:01");
  assert.equal(hub.powers(), "standby standby");
});

Deno.test("a command of the hub that someone cancels does not come back", async () => {
  await using hub = await hubAt("09:49", [{}, {}], { defaults: { staggerSeconds: 60 } });
  await hub.until("09:50:10");
  await hub.site.fleet.usedBy("stage").cancel([hub.state(1).queue[0].id]);
  await hub.until("09:56");
  assert.deepEqual(hub.units[1].sets(), []);
  assert.match(hub.state(1).expected.why, /"release" does$/);
});

Deno.test("a scene's waits are kept when a projector is relit, and outlast a restart", async () => {
  const scenes = {
    open: [{ target: "all", power: "on", mute: true }, { wait: 20 }, {
      target: "all",
      mute: false,
    }],
    close: [{ target: "all", mute: true }, { wait: 600 }, { target: "all", power: "off" }],
  };
  await using hub = await hubAt("10:00", [LIT], { scenes });
  const [unit] = hub.units;
  await hub.until("10:01");
  await hub.give(input("32"), "P1");
  await hub.until("10:02");
  unit.log.length = 0;
  await cutMains(hub, unit);
  assert.deepEqual(unit.sets(), ["%1POWR 1", "%1INPT 32", "%1AVMT 31", "%1AVMT 30"]);
  await hub.until("12:02");
  await hub.restart();
  await hub.until("12:11");
  assert.match(timesOf(unit, "%1POWR 0").join(), /^12:10:0\d$/);
});

Deno.test("one that comes back lit on another input is reported, and not touched", async () => {
  await using hub = await hubAt("10:00", [LIT, { power: "on" }]);
  const [unit] = hub.units;
  await hub.until("10:01");
  hub.mains(unit, false);
  await hub.until("10:01:50");
  Object.assign(unit.device, { power: "on", input: "11" });
  hub.mains(unit, true);
  await hub.until("10:08");
  // The other was lit already when the hours first met it.
  assert.deepEqual([unit.sets(), hub.news()], [[], ["begin P1: should show HDMI1 (Galleries)"]]);
  assert.partialDeepStrictEqual(hub.state().expected, {
    met: true,
    why: "Galleries, open until 12:00; it shows Computer, not HDMI1",
  });
  await hub.give(input("11"), "P1");
  await hub.until("10:09");
  assert.deepEqual(hub.news(), ["clear P1: should show HDMI1 (Galleries)"]);
});

Deno.test("what is owed follows a projector that is renamed", async () => {
  await using hub = await hubAt("11:58", [LIT, LIT]);
  await hub.until("11:59:50");
  hub.units[0].wire = "refuse";
  await hub.until("12:01");
  hub.edit(({ projectors }) => projectors[0].name = "Stage");
  await hub.until("12:02");
  hub.units[0].wire = undefined;
  await hub.until("12:03");
  assert.equal(hub.powers(), "standby standby");
});

Deno.test("with mainsOffWhenClosed, to be offline is a trouble only while it is open", async () => {
  await using hub = await hubAt("11:58", [LIT], hoursWith({ mainsOffWhenClosed: true }));
  await hub.until("11:59:58");
  hub.mains(hub.units[0], false);
  await hub.until("12:20");
  assert.deepEqual([hub.news(), hub.state().mayBeOffline], [[], true]);
  await hub.restart(21 * HOUR);
  await hub.until("09:50:20");
  assert.deepEqual(hub.news(), []);
  await hub.until("09:52");
  assert.match(hub.news().join(), /begin P1: connection timed out/);
});

Deno.test("lamps that a missed closing has left lit are told at once, as since the closing", async () => {
  await using hub = await hubAt("11:58", [LIT]);
  await hub.until("11:59:30");
  await hub.restart(6 * MINUTE);
  await hub.clock.advance(30_000);
  assert.partialDeepStrictEqual(hub.state().expected, { isOverdue: true });
  assert.match(hub.news().join(), /begin P1: should be off/);
});

Deno.test("a failed opening names each projector with its own cause", async () => {
  await using hub = await hubAt("09:49", [{}, {}, {}]);
  await hub.until("09:49:30");
  hub.units[0].wire = hub.units[2].wire = "refuse";
  hub.units[1].device.errors = "020000";
  await hub.until("09:53");
  assert.match(hub.news().join(), /P1, P3: connection refused[^;]*; P2: it is not switched on/);
});

Deno.test("an opening that ends after the clock has skipped to closing does not settle the closing", async () => {
  const slow = { quirks: ["slow-input"] };
  await using hub = await hubAt("09:49", [slow], hoursWith({ afterHoursMinutes: 600 }));
  await hub.until("09:50:05");
  hub.skewMs = 3 * HOUR;
  await hub.until("09:53");
  assert.deepEqual([hub.powers(), hub.units[0].device.strikes], ["standby", 1]);
});

Deno.test("what became owed by a clock that was ahead is not owed for longer when that is set back", async () => {
  const daily = hoursWith({ week: { daily: "00:00-24:00" } });
  await using hub = await hubAt("09:00", [LIT], daily);
  const [unit] = hub.units;
  await hub.until("09:01");
  hub.skewMs = 30 * 24 * HOUR;
  hub.mains(unit, false);
  unit.device.input = "11";
  await hub.until("09:03");
  hub.mains(unit, true);
  while (unit.device.power === "standby") await hub.clock.advance(500);
  unit.device.quirks.add("ignores-commands");
  await hub.clock.advance(20_000);
  hub.skewMs = 0;
  await hub.until("09:30");
  unit.device.quirks.clear();
  await hub.until("11:00");
  assert.equal(unit.device.input, "11");
});
