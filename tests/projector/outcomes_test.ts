import assert from "node:assert/strict";
import { swallow } from "../support/bad_wires.ts";
import { BLANK, FREEZE, input, OFF, ON, rig } from "../support/rig.ts";

const LIT = { power: "on" };
const outcomeOf = ({ state, detail, sent }) => [state, detail, sent];

Deno.test("a command that was sent and is then withdrawn is unknown, never cancelled", async () => {
  const { give, fleet, clock, outcomes } = await rig([{ ...LIT, quirks: ["slow-input"] }]);
  const source = await give(input("31"));
  await clock.advance(1000);
  await fleet.cancel([source.current()[0].id]);
  assert.deepEqual(outcomeOf((await outcomes(source))[0]), [
    "unknown",
    "cancelled by operator, but it had been sent",
    true,
  ]);
});

Deno.test("off to a unit that goes deaf, then on: the off is unknown", async () => {
  const { give, run, clock, unit } = await rig([{ ...LIT, quirks: ["deaf-after-power"] }]);
  const off = await give(OFF);
  await clock.advance(3000);
  assert.equal((await run(ON)).state, "confirmed");
  assert.deepEqual(outcomeOf(off.current()[0]), [
    "unknown",
    "replaced by a newer command, but it had been sent",
    true,
  ]);
  assert.equal(unit.device.strikes, 1);
});

Deno.test("a command that is replaced just after its OK is read back first", async () => {
  const { give, run, clock } = await rig([LIT]);
  const blank = await give(BLANK);
  await clock.advance(15);
  assert.ok((await run({ ...BLANK, on: false })).seconds <= 0.1);
  assert.equal(blank.current()[0].state, "confirmed");
});

Deno.test("a command that was sent and then times out is unknown, never expired", async () => {
  const { run } = await rig([{ warmUpMs: 200_000 }]);
  assert.deepEqual(outcomeOf(await run({ ...ON, settle: true })), [
    "unknown",
    "still warming up after 180 s",
    true,
  ]);
});

Deno.test("a command that was sent to a projector that is then lost is unknown, never failed", async () => {
  const { run, unit } = await rig([LIT]);
  unit.tamper = (reply) =>
    reply.endsWith("=OK") ? (unit.wire = "refuse", Promise.reject()) : undefined;
  const { state, sent, seconds } = await run(OFF);
  assert.deepEqual([state, sent, seconds < 3], ["unknown", true, true]);
});

Deno.test("a lost command is sent again, three times in all", async () => {
  for (const [times, outcome, swallowed] of [[2, "confirmed", 2], [9, "unknown", 3]]) {
    const { run, unit } = await rig([LIT]);
    swallow(unit, /AVMT 31/, times);
    assert.deepEqual([(await run(BLANK)).state, unit.swallowed], [outcome, swallowed]);
  }
});

Deno.test("a lost power-on is sent again, unless the lamp reports an error", async () => {
  for (const [errors, outcome] of [["000000", "confirmed"], ["020000", "unknown"]]) {
    const { run, unit } = await rig([{ errors }]);
    swallow(unit, /POWR 1/, 1);
    assert.equal((await run(ON)).state, outcome);
  }
});

Deno.test("what is ignored in a power change is sent again after it, and not for ever", async () => {
  const { run, unit } = await rig([{ quirks: ["ok-while-busy"] }]);
  await run(ON);
  assert.equal((await run(input("31"))).state, "confirmed");
  assert.equal(unit.count("%1INPT 31"), 2);
  unit.device.quirks.add("ignores-commands");
  assert.match((await run(BLANK)).detail, /said OK, but nothing changed/);
  assert.equal(unit.count("%1AVMT 31"), 7);
});

Deno.test("a lamp that fails while the projector is deaf is not struck again", async () => {
  const quirks = ["lamp-fails", "deaf-after-power"];
  const { run, unit } = await rig([{ ...LIT, quirks, warmUpMs: 2000 }]);
  await run({ ...OFF, settle: true });
  assert.match((await run(ON)).detail, /it reports lamp error/);
  assert.equal(unit.device.strikes, 1);
});

Deno.test("a held key gives one power-on, and does not fill the queue", async () => {
  const { give, run, clock, unit, state } = await rig([{ quirks: ["slow-start"] }]);
  for (let presses = 0; presses < 150; presses++, await clock.advance(30)) await give(ON);
  assert.equal(state().queue.length, 2);
  assert.equal((await run(ON)).state, "confirmed");
  assert.deepEqual(unit.sets(), ["%1POWR 1"]);
});

Deno.test("silence is not excused by a power command that changed nothing", async () => {
  const { run, unit, clock } = await rig([LIT]);
  await run(ON);
  await clock.advance(500);
  unit.wire = "refuse";
  const { state, seconds } = await run(BLANK);
  assert.deepEqual([state, seconds < 3], ["failed", true]);
});

Deno.test("silence after a power-on is borne for a minute, and no longer", async () => {
  const { run, unit } = await rig([{}]);
  await run(ON);
  unit.wire = "refuse";
  const before = unit.dials.length;
  const { state, seconds } = await run(input("31"));
  assert.deepEqual([state, Math.round(seconds)], ["failed", 61]);
  assert.ok(unit.dials.length - before <= 64);
});

Deno.test("a wait on a projector that closes after each reply makes one connection a second", async () => {
  const member = { quirks: ["closes-after-reply"], warmUpMs: 100_000 };
  const { give, run, unit } = await rig([member], { polling: false });
  await give(ON);
  assert.equal((await run(input("31"))).state, "confirmed");
  assert.ok(unit.dials.length <= 120, String(unit.dials.length));
});

Deno.test("an unblank waits for its input, and an input for its blank", async () => {
  const { give, run, unit } = await rig([LIT]);
  const refusals = { INPT: 2, AVMT: 2 };
  unit.device.quirks.add("ignores-commands");
  unit.tamper = (reply, peer) => {
    if (!reply.endsWith("=OK")) return undefined;
    const left = --refusals[reply.slice(2, 6)];
    unit.device.quirks[left === 0 ? "delete" : "add"]("ignores-commands");
    return left < 0
      ? undefined
      : peer.write(new TextEncoder().encode(reply.replace("OK", "ERR3\r")));
  };
  await give(BLANK);
  await run(input("31"));
  assert.deepEqual(unit.sets().join().match(/AVMT|INPT/g).join(), "AVMT,AVMT,AVMT,INPT,INPT,INPT");
  refusals.INPT = 2;
  await give(input("32"));
  await run({ ...BLANK, on: false });
  assert.deepEqual(unit.sets().slice(6, 10), [...Array(3).fill("%1INPT 32"), "%1AVMT 30"]);
});

Deno.test("nothing fires after a suspend", async () => {
  const config = { staggerSeconds: 10 };
  const { give, run, outcomes, clock, units } = await rig([
    { ...LIT, coolDownMs: 9000 },
    { config },
    { config },
  ]);
  await run(OFF);
  const on = await give(ON);
  await clock.advance(2000);
  clock.epoch += 8 * 3_600_000;
  assert.deepEqual((await outcomes(on)).map(({ state }) => state), [
    "expired",
    "confirmed",
    "expired",
  ]);
  assert.deepEqual(units.map(({ device }) => device.strikes), [0, 1, 0]);
});

Deno.test("a freeze waits for an input that was cancelled too late", async () => {
  const { give, run, fleet, clock, unit } = await rig([{ ...LIT, quirks: ["slow-input"] }]);
  const source = await give(input("31"));
  await clock.advance(200);
  await fleet.cancel([source.current()[0].id]);
  assert.equal((await run(FREEZE)).state, "confirmed");
  await clock.advance(10_000);
  assert.deepEqual([unit.device.input, unit.device.frozen], ["31", true]);
});
