import assert from "node:assert/strict";
import { knownInputs } from "../../src/fleet/mod.ts";
import { QUIRKS } from "../../src/simulator/mod.ts";
import { BLANK, FREEZE, input, LOUDER, OFF, ON, rig } from "../support/rig.ts";

const confirmed = async (command) => assert.equal((await command).state, "confirmed");
const neverOffline = ({ traffic }) =>
  assert.ok(!traffic.some((e) => /^(offline|auth-f)/.test(e.text)));
const LIT = { power: "on" };

/** For each quirk: the projector, and the right value. */
const CASES = {
  "lower-case": [{ ...LIT, name: "Hall OK", password: "pw" }, async ({ state, run }) => {
    assert.deepEqual([state().power, state().deviceName], ["on", "Hall OK"]);
    await confirmed(run(LOUDER));
  }],
  "messy-lines": [
    LIT,
    ({ state }) => assert.deepEqual([state().power, state().model], ["on", "PX 100"]),
  ],
  "unasked-status": [{}, async ({ run, state, traffic, clock }) => {
    const { at } = await run(ON);
    assert.deepEqual([state().power, clock.now() - at <= 100], ["warming", true]);
    assert.equal(traffic.find(({ text }) => text === "%1powr=0").remark, "unasked, ignored");
  }],
  "latin1-name": [{ name: "Café" }, ({ state }) => assert.equal(state().deviceName, "Café")],
  "shift-jis-name": [
    { name: "講堂", config: { encoding: "shift_jis" } },
    ({ state }) => assert.equal(state().deviceName, "講堂"),
  ],
  "wordy-class": [{}, ({ state }) => assert.equal(state().class, 2)],
  "lamp-without-flag": [
    { lampHours: [45] },
    ({ state }) => assert.deepEqual(state().lamps, [{ hours: 45, on: null }]),
  ],
  "no-lamp": [LIT, async ({ state, unit, clock }) => {
    await clock.advance(200_000);
    assert.deepEqual([state().lamps, state().problem, unit.count("%1LAMP ?")], [[], null, 1]);
  }],
  "odd-unmuted": [
    LIT,
    ({ state }) => assert.deepEqual(state().mute, { video: false, audio: false }),
  ],
  "blank-only": [LIT, async ({ run }) => {
    assert.match(
      (await run({ ...BLANK, part: "video" })).detail,
      /cannot mute video alone.*use blank/,
    );
    await confirmed(run(BLANK));
  }],
  "standby-busy": [{}, async ({ give, run, state, clock }) => {
    assert.deepEqual([state().link, state().problem, state().errors], ["online", null, null]);
    await give(ON);
    await confirmed(run(input("HDMI2")));
    await confirmed(run({ ...OFF, settle: true }));
    await clock.advance(70_000);
    assert.deepEqual([state().power, state().inputs.length], ["standby", 5]);
  }],
  "deaf-after-power": [{}, async (rig) => {
    await rig.give(ON);
    await confirmed(rig.run(input("31")));
    assert.equal(rig.unit.count("%1POWR 1"), 1);
    neverOffline(rig);
  }],
  "slow-start": [{}, async ({ give, run, state, unit, clock }) => {
    await give(ON);
    await clock.advance(8000);
    assert.deepEqual([state().power, state().queue[0].detail], ["standby", "pending"]);
    await give(ON);
    await confirmed(run(input("31")));
    assert.equal(unit.count("%1POWR 1"), 1);
  }],
  "no-transitions": [{}, async ({ run, unit }) => {
    await confirmed(run({ ...ON, settle: true }));
    await confirmed(run(input("31")));
    assert.equal(unit.device.input, "31");
  }],
  "ignores-commands": [LIT, async ({ run, unit }) => {
    for (const action of [BLANK, input("31"), OFF]) {
      assert.match((await run(action)).detail, /said OK, but nothing changed/);
    }
    assert.deepEqual(unit.sets(), ["%1AVMT 31", "%1INPT 31", "%1POWR 0"]);
  }],
  "silent-class2": [LIT, async (rig) => {
    await rig.clock.advance(15_000);
    assert.deepEqual([rig.state().input.code, rig.state().inputs.length], ["11", 4]);
    const silences = () => rig.unit.log.filter(({ reply }) => reply === undefined).length;
    const paid = silences();
    await rig.clock.advance(300_000);
    assert.equal(silences(), paid);
    await confirmed(rig.run(input("31")));
    assert.match((await rig.run(FREEZE)).detail, /does not answer Class 2/);
    neverOffline(rig);
  }],
  "slow-replies": [LIT, async (rig) => {
    await confirmed(rig.run(BLANK));
    await rig.clock.advance(120_000);
    assert.equal(rig.state().serial, "AC100001");
    assert.ok(rig.unit.counts.connections > 1, "the connection is let go between polls");
    neverOffline(rig);
  }],
  "closes-after-reply": [{ ...LIT, password: "pw" }, async (rig) => {
    await confirmed(rig.run(LOUDER));
    await confirmed(rig.run(BLANK));
    assert.deepEqual([rig.state().model, rig.unit.device.volume.SVOL], ["PX 100", 11]);
    neverOffline(rig);
  }],
  "sticky-slot": [LIT, async ({ run, give, clock, fleet, unit }) => {
    await confirmed(run(BLANK));
    await clock.advance(30_000);
    await give(FREEZE);
    await clock.advance(15);
    await clock.until(fleet.close());
    assert.deepEqual([unit.counts.abruptCloses, unit.counts.turnedAway], [0, 0]);
  }],
  "late-greeting": [LIT, async ({ run, traffic }) => {
    await confirmed(run(BLANK));
    assert.ok(!traffic.some(({ kind }) => kind === "failure"));
  }],
  "spurious-erra": [{ password: "pw" }, (rig) => {
    assert.ok(rig.traffic.some(({ text }) => text === "PJLINK ERRA"));
    assert.deepEqual([rig.state().link, rig.state().model], ["online", "PX 100"]);
    neverOffline(rig);
  }],
  "hangup-on-password": [{ password: "a", config: { password: "b" } }, async ({ state, clock }) => {
    await clock.advance(2000);
    assert.equal(state().link, "auth-failed");
    assert.equal(state().problem, "hung up after the password, which is probably wrong");
  }],
  "button-inputs": [{ ...LIT, class: 1 }, async ({ run, unit, clock }) => {
    assert.equal((await run(input("HDMI9"))).state, "failed");
    await clock.advance(120_000);
    assert.deepEqual(unit.device.buttons, []);
    await run(input("59"));
    assert.deepEqual(unit.device.buttons, ["59"]);
  }],
  "shifted-inputs": [LIT, async ({ give, outcomes, units }) => {
    await outcomes(await give(input("hdmi 1")));
    assert.deepEqual(units.map(({ device }) => device.input), ["32", "31"]);
  }],
  "unlisted-input": [{ ...LIT, input: "32" }, ({ state }) => {
    assert.deepEqual(state().input, { code: "32", name: "HDMI2" });
    assert.ok(knownInputs(state()).some(({ code }) => code === "32"));
  }],
  "hung": [LIT, async ({ state, clock, run }) => {
    await clock.advance(10_000);
    assert.deepEqual([state().link, state().problem], ["offline", "no reply within 5 s"]);
    assert.equal((await run(ON)).state, "failed");
  }],
};

for (const quirk of Object.keys(QUIRKS)) {
  Deno.test(`quirk ${quirk}`, async () => {
    const [spec, check] = CASES[quirk];
    await check(await rig([{ ...spec, quirks: [quirk] }, LIT]));
  });
}
