import assert from "node:assert/strict";
import { HOUR, MINUTE } from "../support/hub_rig.ts";
import { hoursWith, hubAt, LIT, timesOf } from "../support/opening_hours.ts";
import { BLANK, FREEZE, ON } from "../support/rig.ts";

const IDLE = { ...LIT, deadInputs: ["31"], config: { idleOffMinutes: 10 } };
const NO_HOURS = { hours: undefined };

Deno.test("an idle projector goes off, unless it is blanked, frozen, held, in use or within its hours", async () => {
  const scenes = { open: [{ target: "P5", power: "on" }], close: [{ target: "P5", mute: false }] };
  await using hub = await hubAt("10:00", [...Array(6).fill(IDLE), { ...IDLE, deadInputs: [] }], {
    scenes,
  });
  await hub.give(BLANK, "P2");
  await hub.mark("hold", HOUR, "P3");
  await hub.give(FREEZE, "P6");
  await hub.until("10:05");
  await hub.give(ON, "P4");
  await hub.give({ kind: "raw", line: "%1NAME ?" }, "P1");
  assert.equal(Math.round((hub.state().idleOffAt - hub.clock.now()) / MINUTE), 5);
  assert.equal(hub.state().idleOffWhy, "for want of a signal");
  hub.skewMs = HOUR / 2;
  await hub.until("10:09");
  assert.equal(hub.powers(), "on on on on on on on");
  await hub.until("10:11");
  assert.equal(hub.powers(), "standby on on on on on on");
  assert.ok(hub.history("command").includes("power off by idle-off: confirmed"));
  assert.equal(hub.state().idleOffAt, null);
});

Deno.test("the signal is read once more before an idle projector goes off", async () => {
  await using hub = await hubAt("10:00", [IDLE], { ...NO_HOURS, defaults: { pollSeconds: 200 } });
  await hub.until("10:09:59");
  hub.units[0].device.spec.deadInputs = [];
  await hub.until("10:15");
  assert.deepEqual(hub.units[0].sets(), []);
});

Deno.test("an idle-off that meets a busy projector is tried again; a long loss of contact starts it anew", async () => {
  await using hub = await hubAt("10:00", [IDLE, IDLE], NO_HOURS);
  await hub.until("10:05");
  hub.units[1].wire = "refuse";
  await hub.until("10:09:58");
  hub.units[0].wire = "refuse";
  await hub.until("10:10:06");
  for (const unit of hub.units) unit.wire = undefined;
  await hub.until("10:15");
  assert.equal(hub.powers(), "standby on");
});

Deno.test("an edit that shortens the time starts it again", async () => {
  await using hub = await hubAt("10:00", [IDLE], NO_HOURS);
  await hub.until("10:08");
  hub.edit(({ projectors }) => projectors[0].idleOffMinutes = 5);
  await hub.until("10:14");
  assert.match(timesOf(hub.units[0], "%1POWR 0").join(), /^10:13:0\d$/);
});

Deno.test("after hours, a lamp goes out whoever lit it, unless it is held; a command starts its time again", async () => {
  await using hub = await hubAt("13:00", [{}, {}, {}, {}], hoursWith({ afterHoursMinutes: 30 }));
  await hub.until("13:01");
  hub.units[0].device.switchPower(true);
  for (const name of ["P2", "P3", "P4"]) await hub.give(ON, name);
  await hub.mark("hold", 40 * MINUTE, "P4");
  await hub.until("13:20");
  await hub.give(BLANK, "P3");
  assert.equal(hub.state().idleOffWhy, "after hours");
  await hub.until("14:15");
  assert.deepEqual(hub.units.map((unit) => timesOf(unit, "%1POWR 0").join().slice(0, 5)), [
    "13:31",
    "13:31",
    "13:50",
    "14:11",
  ]);
  assert.deepEqual(hub.news(), []);
  assert.ok(hub.history("command").includes("power off by hours: confirmed"));
});

Deno.test("a lamp that will not go out after hours is told of, with why", async () => {
  await using hub = await hubAt(
    "13:00",
    [{ ...LIT, quirks: ["ignores-commands"] }],
    hoursWith({ afterHoursMinutes: 1 }),
  );
  await hub.until("13:12");
  assert.match(hub.told[0].why, /^lit for 1 minute after hours; three tries failed/);
  assert.equal(hub.units[0].sets().length, 3);
});

Deno.test("a projector that the closed scene lights has no countdown", async () => {
  const scenes = { open: { target: "all", power: "off" }, close: { target: "all", power: "on" } };
  await using hub = await hubAt("11:59", [{}], { scenes, ...hoursWith({ afterHoursMinutes: 1 }) });
  await hub.until("12:10");
  assert.equal(hub.powers(), "on");
});

Deno.test("of two countdowns, the one that ends first counts", async () => {
  for (const [afterHoursMinutes, minutes] of [[5, 5], [30, 10]]) {
    await using hub = await hubAt("13:00", [IDLE], hoursWith({ afterHoursMinutes }));
    await hub.clock.advance(10_000);
    assert.equal(Math.round((hub.state().idleOffAt - hub.clock.now()) / MINUTE), minutes);
  }
});
