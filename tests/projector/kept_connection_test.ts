import assert from "node:assert/strict";
import { swallow } from "../support/bad_wires.ts";
import { BLANK, rig } from "../support/rig.ts";

const kept = (spec = {}, config = {}) => ({
  power: "on",
  ...spec,
  config: { keepConnection: true, ...config },
});

Deno.test("a kept connection serves all polls, and a command goes out at once", async () => {
  const { clock, unit, give } = await rig([kept({ latencyMs: 100, password: "pw" })]);
  await clock.advance(118_000);
  const givenAt = clock.now();
  await give(BLANK);
  await clock.advance(1000);
  const { at } = unit.log.find(({ line }) => line === "%1AVMT 31");
  assert.deepEqual([unit.dials.length, at - givenAt], [1, 0]);
  assert.ok(unit.count("%1POWR ?") >= 23);
});

Deno.test("a command goes ahead of all of a poll but the request in flight", async () => {
  const { clock, unit, give } = await rig([kept({ latencyMs: 100 })], { settleMs: 20_000 });
  for (unit.log.length = 0; unit.log.length === 0;) await clock.advance(10);
  await give(BLANK);
  await clock.advance(1000);
  assert.equal(unit.log[1].line, "%1AVMT 31");
});

Deno.test("it outlasts a long poll interval, and is opened again as soon as it breaks", async () => {
  const { clock, unit } = await rig([kept({}, { pollSeconds: 600 })]);
  await clock.advance(200_000);
  assert.equal(unit.dials.length, 1);
  const serials = unit.count("%2SNUM ?");
  unit.hangUp();
  await clock.advance(200);
  assert.deepEqual([unit.dials.length, unit.count("%2SNUM ?")], [2, serials + 1]);
  await clock.advance(200_000);
  assert.equal(unit.dials.length, 2);
});

Deno.test("a projector that hangs up, or answers once, is served as without the key", async () => {
  for (const quirk of ["closes-after-reply", "one-reply"]) {
    const { clock, units, state } = await rig([kept({ quirks: [quirk] }), {
      power: "on",
      quirks: [quirk],
    }]);
    await clock.advance(300_000);
    const [ours, usual] = units.map(({ dials }) => dials.length);
    assert.ok(Math.abs(ours - usual) <= 12, `${ours} to ${usual}`);
    assert.deepEqual([state().link, state().input.code], ["online", "11"]);
  }
});

Deno.test("a one-off run keeps nothing, and a reload takes the key up and drops it", async () => {
  const once = await rig([kept()], { polling: false });
  await once.run(BLANK);
  await once.clock.advance(500);
  assert.equal(once.openSockets(), 0);
  const { fleet, inventory, clock, openSockets } = await rig([kept({}, { pollSeconds: 600 })]);
  for (const keepConnection of [false, true]) {
    const projectors = [{ ...inventory.projectors[0], keepConnection }];
    fleet.reconfigure({ ...inventory, projectors });
    await clock.advance(1000);
    assert.equal(openSockets(), Number(keepConnection));
  }
});

Deno.test("kept connections starve no other projector: not of the budget, nor of descriptors", async () => {
  for (const options of [{ budget: { most: 8 } }, { descriptors: 20 }]) {
    const members = [...Array(40).fill(kept()), ...Array(10).fill({ power: "on" })];
    const { clock, units } = await rig(members, { ...options, settleMs: 60_000, keepsNews: false });
    for (const unit of units) unit.log.length = 0;
    await clock.advance(60_000);
    assert.ok(units.every((unit) => unit.count("%1POWR ?") >= 11), JSON.stringify(options));
  }
});

Deno.test("a cue on a connection that has died unnoticed gets a new one in time", async () => {
  const { unit, run, clock } = await rig([kept({}, { pollSeconds: 15 })], { settleMs: 0 });
  swallow(unit, /AVMT 31/, 1);
  unit.hangUp();
  await clock.advance(40_000);
  const { state, seconds } = await run(BLANK, { sendWithinMs: 3000 });
  assert.deepEqual([state, unit.swallowed, seconds < 2], ["confirmed", 1, true]);
});
