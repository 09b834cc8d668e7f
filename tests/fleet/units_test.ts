import assert from "node:assert/strict";
import { reword } from "../support/bad_wires.ts";
import { HubRig, MINUTE } from "../support/hub_rig.ts";
import { BLANK, input, memoryInMap, OFF, ON, rig } from "../support/rig.ts";

const HALL = { power: "on", name: "Hall", serial: "H1", lampHours: [1900] };
const LAB = { power: "on", name: "Lab", serial: "L1", lampHours: [40] };
const hubOf = async (members, inventory) => {
  const hub = await new HubRig("2026-06-02T10:00Z", members, inventory).boot();
  await hub.clock.advance(MINUTE);
  return hub;
};
const doubts = (hub) => [0, 1].map((index) => hub.state(index).wrongUnit);

async function outcomeOf(hub, action, name) {
  const given = await hub.give(action, name);
  await hub.clock.until(given.done);
  const [{ state, detail }] = given.current();
  return `${state}: ${detail}`;
}

for (const version of [2, 1]) {
  Deno.test(`Class ${version} units that swap addresses are told of everywhere, until release`, async () => {
    await using hub = await hubOf([HALL, LAB].map((one) => ({ ...one, class: version })));
    hub.units.reverse();
    assert.equal(await outcomeOf(hub, OFF, "P1"), "confirmed: this unit last answered as P2");
    await hub.clock.advance(MINUTE);
    assert.deepEqual(hub.news().sort(), [
      "begin P1: may be another projector: this unit last answered as P2",
      "begin P2: may be another projector: this unit last answered as P1",
    ]);
    assert.deepEqual(hub.history("replacement").map((text) => text.split(" (")[0]), [
      "projector replaced",
      "projector replaced",
    ]);
    await hub.restart();
    await hub.clock.advance(MINUTE);
    assert.ok(doubts(hub).every(Boolean));
    await hub.mark("release", undefined, "P1", "P2");
    await hub.clock.advance(MINUTE);
    assert.deepEqual([doubts(hub), hub.news().length], [[null, null], 2]);
  });
}

Deno.test("a swap is noticed within five minutes, and ends when the inventory is corrected", async () => {
  await using hub = await hubOf([HALL, LAB]);
  hub.units.reverse();
  await hub.clock.advance(5.5 * MINUTE);
  assert.ok(doubts(hub).every(Boolean));
  hub.edit(({ projectors: [first, second] }) => [first.port, second.port] = [2, 1]);
  await hub.clock.advance(MINUTE);
  assert.deepEqual([doubts(hub), hub.state(0).serial], [[null, null], "H1"]);
});

Deno.test("units that swap back are no longer in doubt", async () => {
  await using hub = await hubOf([HALL, LAB]);
  for (const isInDoubt of [true, false]) {
    hub.units.reverse();
    await hub.clock.advance(6 * MINUTE);
    assert.deepEqual(doubts(hub).map(Boolean), [isInDoubt, isInDoubt]);
  }
});

Deno.test("a spare unit is one replacement, and no new lamp, new filter or doubt", async () => {
  await using hub = await hubOf([HALL, LAB]);
  Object.assign(hub.units[0].device.spec, { serial: "S1", lampHours: [3], filterHours: 3 });
  await hub.clock.advance(6 * MINUTE);
  assert.deepEqual(hub.history("replacement"), [
    "projector replaced (it was Acme PX 100, serial H1, and is Acme PX 100, serial S1)",
  ]);
  assert.deepEqual([doubts(hub), hub.state().lamps[0].hours, hub.news()], [[null, null], 3, []]);
});

Deno.test("a unit with a serial stays itself under another name", async () => {
  await using hub = await hubOf([HALL]);
  hub.units[0].device.spec.name = "Great Hall";
  await hub.clock.advance(65 * MINUTE);
  assert.deepEqual([hub.state().deviceName, hub.history("replacement")], ["Great Hall", []]);
});

Deno.test("with a serial in the inventory, commands to another unit fail unsent", async () => {
  const { run, unit, units, clock } = await rig([{ ...HALL, config: { serial: "h1" } }, LAB]);
  assert.equal((await run(BLANK)).state, "confirmed");
  await clock.advance(1000);
  units.reverse();
  for (const action of [OFF, BLANK, { kind: "raw", line: "%1POWR 0" }]) {
    assert.match((await run(action)).detail, /its serial is h1, but the unit .* has L1/);
  }
  assert.deepEqual([unit.sets(), units[0].sets()], [["%1AVMT 31"], []]);
});

Deno.test("a serial that cannot be read stops no command, unless its unit has given way to Class 1", async () => {
  for (const spec of [{ quirks: ["standby-busy"] }, { class: 1 }]) {
    const { run } = await rig([{ ...spec, config: { serial: "X" } }]);
    assert.equal((await run(ON)).state, "confirmed");
  }
  const { run, units } = await rig([{ ...HALL, config: { serial: "H1" } }, { ...LAB, class: 1 }]);
  units.reverse();
  assert.match((await run(OFF)).detail, /is Class 1, and has none/);
});

Deno.test("a one-off command notices a swap that came after an earlier run", async () => {
  const options = { polling: false, memory: memoryInMap() };
  const { fleet, clock, restart, run, units } = await rig([HALL, LAB], options);
  await clock.until(fleet.read(["P1", "P2"], "info"));
  await restart();
  units.reverse();
  assert.equal((await run(OFF)).detail, "this unit last answered as P2");
});

Deno.test("an input that is renamed under a hub is found by its new name", async () => {
  const { run, unit: { device } } = await rig([HALL]);
  device.inputs = { ...device.inputs, 31: "DVI-D", 32: "HDMI1" };
  assert.deepEqual([(await run(input("HDMI1"))).state, device.input], ["confirmed", "32"]);
});

Deno.test("a password that is changed along with its file locks nothing out", async () => {
  await using hub = await hubOf([{ ...HALL, password: "old" }]);
  Deno.writeTextFileSync(`${hub.folder}/secret`, "old", { mode: 0o600 });
  hub.edit(({ projectors }) => projectors[0].passwordFile = "secret");
  await hub.clock.advance(MINUTE);
  hub.units[0].device.password = "newer";
  await hub.clock.advance(MINUTE);
  assert.equal(hub.state().link, "auth-failed");
  Deno.writeTextFileSync(`${hub.folder}/secret`, "newer");
  await hub.clock.advance(5000);
  assert.equal(hub.state().link, "online");
});

Deno.test("startSeconds lets a model be silent, or ignore commands, for so long after a power-on", async () => {
  const spoilers = {
    silent: (unit, isSpoilt) => unit.wire = isSpoilt ? "drop" : undefined,
    ignoring: ({ device }, isSpoilt) =>
      device.quirks[isSpoilt ? "add" : "delete"]("ignores-commands"),
  };
  for (const [how, spoil] of Object.entries(spoilers)) {
    for (const [startSeconds, state] of [[undefined, "failed"], [120, "confirmed"]]) {
      const { run, unit, clock } = await rig([{ config: { startSeconds } }]);
      await run(ON);
      await clock.advance(100);
      spoil(unit, true);
      clock.after(110_000, () => spoil(unit, false));
      assert.equal((await run(input("31"))).state, state, how);
    }
  }
});

Deno.test("a value that is missing says why", async () => {
  const { state } = await rig([{ class: 1, quirks: ["standby-busy"] }]);
  assert.match(state().missing.errors, /ERR3/);
  const lit = await rig([{ ...HALL, class: 1 }]);
  assert.deepEqual([lit.state().missing.serial, lit.state().missing.power], [
    "it needs PJLink Class 2",
    undefined,
  ]);
});

Deno.test("one odd answer neither passes a wrong serial, nor decides an off to a Barco", async () => {
  const barco = { quirks: ["eco-on-second-off"] };
  const stranger = { ...LAB, config: { serial: "H1" } };
  for (
    const [spec, query, oddAnswer, sets] of [
      [stranger, /SNUM/, "%2SNUM=ERR1", []],
      [stranger, /SNUM/, "%2SNUM=ERR3", []],
      [barco, /INF1/, "%1INF1=ERR1", []],
      [{ ...barco, power: "on" }, /POWR/, "%1POWR=0", ["%1POWR 0"]],
    ]
  ) {
    const { run, unit } = await rig([spec], { polling: false });
    reword(unit, query, oddAnswer, 1);
    await run(OFF);
    assert.deepEqual(unit.sets(), sets, oddAnswer);
  }
});

Deno.test("a raw off right after a swap says so, unless the serial in the inventory vouches for it", async () => {
  const { run, units } = await rig([HALL, LAB]);
  units.reverse();
  assert.match((await run({ kind: "raw", line: "%1POWR 0" })).detail, /last answered as P2/);
  const vouched = await rig([{ ...HALL, config: { serial: "L1" } }, LAB]);
  vouched.units.reverse();
  assert.equal((await vouched.run(OFF)).detail, null);
});

Deno.test("a long ERR4 after a power-on is waited out: for the error status, or for startSeconds", async () => {
  for (
    const [queries, errors, state] of [[/POWR=\d/, "020000", "failed"], [
      /=\d/,
      "000000",
      "confirmed",
    ]]
  ) {
    const { give, outcomes, unit, clock } = await rig([{ config: { startSeconds: 60 } }]);
    unit.tamper = (reply, peer) =>
      unit.device.strikes > 0 && queries.test(reply)
        ? peer.write(new TextEncoder().encode(`${reply.slice(0, 7)}ERR4\r`))
        : undefined;
    const on = await give({ ...ON, settle: true });
    await clock.advance(12_000);
    unit.device.errors = errors;
    if (state === "confirmed") unit.tamper = undefined;
    assert.partialDeepStrictEqual((await outcomes(on))[0], { state, sent: true });
  }
});
