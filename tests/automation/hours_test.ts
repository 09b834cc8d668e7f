import assert from "node:assert/strict";
import { HOUR, MINUTE } from "../support/hub_rig.ts";
import { cutMains, hubAt, LIT } from "../support/opening_hours.ts";
import { OFF } from "../support/rig.ts";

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
  await hub.clock.advance(6 * MINUTE);
  assert.deepEqual(hub.units.map((unit) => unit.sets()), [["%1POWR 1", "%1INPT 31"], []]);
  assert.match(
    hub.news().join("|"),
    /^begin open: missed: it was due at .*\|clear open: ran well\|begin P2: should show HDMI1/,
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

Deno.test("a clock that is corrected back across a boundary neither undoes nor repeats it", async () => {
  await using hub = await hubAt("09:49");
  await hub.until("09:50:30");
  await hub.give(OFF, "P1");
  await hub.until("09:50:40");
  hub.skewMs = -MINUTE;
  await hub.until("09:50:50");
  assert.equal(hub.state().expected.power, "on");
  await hub.until("09:55");
  assert.deepEqual(hub.units[0].sets(), ["%1POWR 1", "%1INPT 31", "%1POWR 0"]);
  assert.deepEqual(hub.history("schedule"), ["scene open by hours: done"]);
});

Deno.test("what a clock that was ahead has closed is opened again once it is right", async () => {
  await using hub = await hubAt("10:00", [LIT]);
  await hub.until("10:01");
  hub.skewMs = 2 * HOUR;
  await hub.until("10:03");
  assert.equal(hub.powers(), "standby");
  hub.skewMs = 0;
  await hub.until("10:05");
  assert.equal(hub.powers(), "on");
});

Deno.test("a clock that jumps over the opening leaves what is lit untouched", async () => {
  await using hub = await hubAt("09:00", [{}, {}]);
  await hub.until("09:01");
  hub.units[1].device.power = "on";
  hub.skewMs = 51 * MINUTE;
  await hub.until("09:03");
  assert.deepEqual(hub.units.map((unit) => unit.sets()), [["%1POWR 1", "%1INPT 31"], []]);
  assert.deepEqual([hub.history("schedule"), hub.news()], [[
    "scene open by hours: done (caught up)",
  ], []]);
});

Deno.test("while the clock is not trusted, the hours say nothing and cannot be changed", async () => {
  const idle = { ...LIT, deadInputs: ["31"], config: { idleOffMinutes: 1 } };
  await using hub = await hubAt("10:58", [idle]);
  await hub.clock.advance(MINUTE);
  await hub.crash();
  hub.skewMs = -5 * HOUR;
  await hub.boot();
  await hub.clock.advance(5 * MINUTE);
  assert.deepEqual([hub.state().expected ?? null, hub.powers()], [null, "on"]);
  await assert.rejects(hub.close(), /clock is wrong/);
});
