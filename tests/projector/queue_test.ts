import assert from "node:assert/strict";
import { readOnly } from "../../src/fleet/mod.ts";
import { BLANK, FREEZE, input, LOUDER, OFF, ON, rig } from "../support/rig.ts";

Deno.test("on, then an input at once, works through the warm-up", async () => {
  const { give, outcomes, unit, state, clock, traffic } = await rig([{ warmUpMs: 40_000 }]);
  const [power, source] = [await give(ON), await give(input("HDMI1"))];
  await clock.advance(5000);
  assert.equal(power.current()[0].state, "confirmed");
  assert.deepEqual([state().power, state().queue[0].detail], ["warming", "warming up"]);
  assert.equal((await outcomes(source))[0].state, "confirmed");
  assert.deepEqual([unit.device.power, unit.device.input], ["on", "31"]);
  assert.equal(unit.count("%1POWR 1"), 1);
  assert.ok(
    traffic.some((e) => e.text === "%1INPT=ERR3" && e.remark === "busy, will retry" && !e.poll),
  );
  assert.deepEqual([unit.counts.turnedAway, unit.counts.overlaps], [0, 0]);
});

Deno.test("a command waits only for the one reply in flight", async () => {
  const { give, unit, clock } = await rig([{ power: "on", latencyMs: 100 }], { settleMs: 350 });
  const before = unit.log.length;
  await give(BLANK);
  await clock.advance(100);
  assert.equal(unit.log[before].line, "%1AVMT 31");
});

Deno.test("a dead projector delays no other, and its command fails within a second", async () => {
  const { give, clock, state } = await rig([{ wire: "drop" }, { power: "on" }], { settleMs: 6000 });
  assert.equal(state().link, "offline");
  const blank = await give(BLANK);
  await clock.advance(100);
  assert.equal(blank.current()[1].state, "confirmed");
  await clock.advance(950);
  assert.equal(blank.current()[0].state, "failed");
  assert.match(blank.current()[0].detail, /timed out.*eco standby/);
});

Deno.test("a command reaches a projector that came back during its back-off", async () => {
  const { run, unit } = await rig([{ wire: "refuse" }], { settleMs: 100_000 });
  unit.wire = undefined;
  assert.equal((await run(ON)).state, "confirmed");
});

Deno.test("input and mute fail at once in standby, and are not sent", async () => {
  const { run, unit } = await rig([{}]);
  for (const action of [input("31"), BLANK]) {
    const { state, detail } = await run(action);
    assert.deepEqual([state, detail], ["failed", "projector is in standby; power it on first"]);
  }
  assert.deepEqual(unit.sets(), []);
});

Deno.test("an old poll does not decide: the power is checked first", async () => {
  const { run, unit } = await rig([{ config: { pollSeconds: 120 } }]);
  unit.device.power = "on";
  assert.equal((await run(BLANK)).state, "confirmed");
  unit.device.power = "standby";
  assert.match((await run(input("31"))).detail, /in standby/);
});

Deno.test("power on waits out the cooling", async () => {
  const { run, unit } = await rig([{ power: "on", coolDownMs: 90_000 }]);
  assert.equal((await run(OFF)).state, "confirmed");
  assert.equal((await run(ON)).state, "confirmed");
  assert.equal(unit.device.power, "warming");
});

Deno.test("a command expires after 180 s, and is never sent afterwards", async () => {
  const { run, unit, clock } = await rig([{ warmUpMs: 200_000 }]);
  await run(ON);
  const { state, detail, at } = await run(input("31"));
  assert.deepEqual([state, detail], ["expired", "still warming up after 180 s"]);
  assert.ok(clock.now() - at <= 180_100);
  await clock.advance(60_000);
  assert.deepEqual([unit.device.power, unit.device.input], ["on", "11"]);
});

Deno.test("a newer command replaces one of its kind that waits", async () => {
  const { give, outcomes, unit } = await rig([{}]);
  await give(ON);
  const [first, second] = [await give(input("31")), await give(input("32"))];
  assert.equal((await outcomes(second))[0].state, "confirmed");
  assert.equal(first.current()[0].state, "cancelled");
  assert.equal(unit.count("%1INPT 31"), 0);
});

Deno.test("power off drops the waiting input and mute", async () => {
  const { give, run, unit, clock } = await rig([{}]);
  await run(ON);
  const waiting = [await give(input("31")), await give(BLANK)];
  await clock.advance(500);
  assert.equal((await run(OFF)).state, "confirmed");
  assert.deepEqual(
    waiting.map((w) => w.current()[0].detail),
    Array(2).fill("dropped by power off"),
  );
  assert.deepEqual([unit.device.input, unit.device.mute.video], ["11", false]);
});

Deno.test("a cancelled command is not sent", async () => {
  const { give, run, fleet, unit, clock } = await rig([{}]);
  await run(ON);
  const source = await give(input("31"));
  await clock.advance(500);
  await fleet.cancel([source.current()[0].id]);
  await clock.advance(20_000);
  assert.deepEqual([source.current()[0].state, unit.device.input], ["cancelled", "11"]);
});

Deno.test("volume steps and raw lines are not repeated after a lost reply", async () => {
  const { run, unit, clock } = await rig([{ power: "on" }]);
  unit.tamper = (reply) => reply.endsWith("=OK") ? Promise.resolve() : undefined;
  assert.equal((await run(LOUDER)).state, "unknown");
  assert.equal((await run({ kind: "raw", line: "%2MVOL 1" })).state, "unknown");
  await clock.advance(60_000);
  assert.deepEqual(unit.sets(), ["%2SVOL 1", "%2MVOL 1"]);
});

Deno.test("after a lost reply, the read-back confirms without a second send", async () => {
  const { run, unit } = await rig([{ power: "on" }]);
  unit.tamper = (reply) => reply.endsWith("=OK") ? Promise.resolve() : undefined;
  assert.equal((await run(BLANK)).state, "confirmed");
  assert.deepEqual(unit.sets(), ["%1AVMT 31"]);
});

Deno.test("quick volume steps all arrive", async () => {
  const { give, run, unit } = await rig([{ power: "on" }]);
  await give(LOUDER);
  await give(LOUDER);
  await run(LOUDER);
  assert.equal(unit.device.volume.SVOL, 13);
});

Deno.test("a raw line returns its reply, and a malformed one is refused", async () => {
  const { run, give } = await rig([{ name: "Hall" }]);
  assert.equal((await run({ kind: "raw", line: "%1NAME ?" })).detail, "%1NAME=Hall");
  assert.equal(
    (await run({ kind: "raw", line: "%1ABCD ?" })).detail,
    "%1ABCD=ERR1 (not supported)",
  );
  await assert.rejects(give({ kind: "raw", line: "%1POWR ?\r%1POWR 0" }), /not a PJLink line/);
});

Deno.test("Class 2 commands say why a Class 1 projector cannot serve them", async () => {
  const { run, unit } = await rig([{ class: 1, power: "on" }]);
  for (const action of [FREEZE, LOUDER, input("61")]) {
    assert.equal(
      (await run(action)).detail,
      "it needs PJLink Class 2, and this projector is Class 1",
    );
  }
  assert.deepEqual(unit.sets(), []);
});

Deno.test("internal and lettered inputs go as Class 2, also with no polling", async () => {
  const inputs = { "11": "PC", "3A": "SDI", "61": "Pattern" };
  const { run, unit } = await rig([{ power: "on", inputs }], { polling: false });
  assert.equal((await run(input("3a"))).state, "confirmed");
  assert.equal((await run(input("pattern"))).state, "confirmed");
  assert.equal((await run(input("RGB 1"))).state, "confirmed");
  assert.deepEqual(unit.sets(), ["%2INPT 3A", "%2INPT 61", "%1INPT 11"]);
  assert.match((await run(input("DVI"))).detail, /no input is called "DVI"; it has PC \(11\), SDI/);
});

Deno.test("a read-only fleet refuses every change, and still reads", async () => {
  const { fleet, unit, clock } = await rig([{}]);
  const guarded = readOnly(fleet);
  await assert.rejects(
    guarded.submit({ orders: [{ projectors: ["P1"], action: ON }] }),
    /read-only/,
  );
  await assert.rejects(guarded.cancel([1]), /read-only/);
  await clock.until(guarded.read(["P1"], "refresh"));
  assert.deepEqual([guarded.snapshot().info.readOnly, unit.sets()], [true, []]);
});

Deno.test("a reload disturbs a command only if address or credentials changed", async () => {
  const changes = [
    { notes: "new", pollSeconds: 1, timeoutSeconds: 2, encoding: "shift_jis", staggerSeconds: 1 },
    { name: "Renamed" },
    { auth: "md5" },
  ];
  const { give, outcomes, fleet, inventory, clock, units } = await rig([{}, {}, {}]);
  await give(ON);
  const source = await give(input("31"));
  await clock.advance(500);
  const projectors = inventory.projectors.map((config, index) => ({
    ...config,
    ...changes[index],
  }));
  fleet.reconfigure({ ...inventory, projectors });
  assert.deepEqual((await outcomes(source)).map(({ state }) => state), [
    "confirmed",
    "confirmed",
    "cancelled",
  ]);
  assert.deepEqual(fleet.snapshot().projectors.map(({ name, link }) => `${name} ${link}`), [
    "P1 online",
    "Renamed online",
    "P3 online",
  ]);
  assert.equal(units[2].counts.turnedAway, 0);
  await clock.advance(1000);
  const polls = units[0].count("%1ERST ?");
  await clock.advance(10_000);
  assert.equal(units[0].count("%1ERST ?") - polls, 10);
});

Deno.test("read-only access stays so when the fleet's info changes", async () => {
  const { fleet } = await rig([{}]);
  const infos = [];
  readOnly(fleet).subscribe(({ info }) => infos.push(info));
  fleet.setInfo({ operators: 2 });
  assert.partialDeepStrictEqual(infos, [{ operators: 2, readOnly: true }]);
});

Deno.test("closing ends every command, and leaves no socket and no timer", async () => {
  const { give, fleet, clock, openSockets, units } = await rig([{}, { wire: "drop" }]);
  await give(ON);
  const source = await give(input("31"));
  await clock.advance(15);
  await clock.until(fleet.close());
  assert.deepEqual(source.current().map(({ state }) => state), ["cancelled", "cancelled"]);
  units[0].device.stop();
  assert.deepEqual([openSockets(), clock.pending], [0, 0]);
});
