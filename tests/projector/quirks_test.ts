import assert from "node:assert/strict";
import { knownInputs } from "../../src/fleet/mod.ts";
import { QUIRKS } from "../../src/simulator/mod.ts";
import { BLANK, FREEZE, input, LOUDER, memoryInMap, OFF, ON, rig } from "../support/rig.ts";

const confirmed = async (command) => assert.equal((await command).state, "confirmed");
const neverOffline = ({ traffic }) =>
  assert.ok(!traffic.some((e) => /^(offline|auth-f)/.test(e.text)));
const LIT = { power: "on" };
const ONE_OFF = { polling: false };

async function ends(command, state, detail, mostSeconds = Infinity) {
  const ended = await command;
  assert.equal(ended.state, state, ended.detail);
  if (detail instanceof RegExp) assert.match(ended.detail, detail);
  else assert.equal(ended.detail, detail);
  assert.ok(ended.seconds <= mostSeconds, `it took ${ended.seconds} s`);
}

/** For each quirk: the projector, the right value, and how the fleet is run. */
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
    await rig.clock.advance(25_000);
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
  "hangup-on-password": [
    { password: "a", config: { password: "b" } },
    async ({ run, state, unit }) => {
      await ends(run(OFF), "failed", "hung up after the password, which is probably wrong", 1);
      assert.deepEqual([state().link, unit.dials.length <= 4], ["auth-failed", true]);
    },
    ONE_OFF,
  ],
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
  "refuses-repeat": [{}, async ({ run, unit }) => {
    await ends(run(OFF), "confirmed", "it was so already", 0.2);
    await confirmed(run(ON));
    await ends(run({ ...ON, settle: true }), "confirmed", null, 5);
    await ends(run({ ...BLANK, on: false }), "confirmed", "it was so already", 0.2);
    assert.deepEqual([unit.count("%1POWR 0"), unit.count("%1AVMT 30")], [1, 1]);
  }, ONE_OFF],
  "lamp-fails": [{}, async ({ run, unit, clock }) => {
    const story = "it began to light, and went back to cooling; it reports lamp error";
    await ends(run({ ...ON, settle: true }), "failed", story, 6);
    await clock.advance(200_000);
    assert.deepEqual([unit.device.strikes, unit.sets()], [1, ["%1POWR 1"]]);
  }, ONE_OFF],
  "no-signal-busy": [LIT, async ({ give, run, unit }) => {
    const source = await give(input("32"));
    await ends(run(FREEZE), "confirmed", null, 10);
    assert.equal(source.current()[0].detail, "accepted; cannot be read back");
    assert.deepEqual([unit.count("%1INPT 32"), unit.dials.length <= 14], [1, true]);
  }, ONE_OFF],
  "no-signal-failure": [{ ...LIT, input: "32" }, ({ state }) => {
    assert.deepEqual([state().problem, state().resolution], [null, null]);
  }],
  "eco-standby": [LIT, async ({ run, state, clock }) => {
    await ends(run({ ...OFF, settle: true }), "confirmed", "last seen cooling; eco standby?", 16);
    await clock.advance(7000);
    assert.equal(state().link, "offline");
    assert.match(state().problem, /^last seen cooling; eco standby\?/);
  }],
  "ok-while-busy": [{ quirks: ["slow-start"] }, async ({ give, run, unit, clock }) => {
    await give(ON);
    await clock.advance(2000);
    await ends(run(OFF), "confirmed", null, 17);
    await clock.advance(60_000);
    assert.deepEqual([unit.device.power, unit.count("%1POWR 0")], ["standby", 2]);
  }],
  "early-on": [{}, async ({ give, run, unit }) => {
    await give({ ...ON, settle: true });
    await ends(run(input("HDMI1")), "confirmed", null, 15);
    assert.deepEqual([unit.device.input, unit.count("%1INPT 31")], ["31", 3]);
  }, ONE_OFF],
  "slow-stop": [LIT, async ({ give, run, unit, clock }) => {
    await give(OFF);
    await clock.advance(1000);
    await confirmed(run(ON));
    await clock.advance(60_000);
    assert.deepEqual([unit.device.power, unit.device.strikes], ["on", 1]);
  }],
  "slow-input": [LIT, async ({ run, unit }) => {
    await ends(run(input("31")), "confirmed", null, 4);
    assert.deepEqual(unit.sets(), ["%1INPT 31"]);
  }],
  "deaf-after-input": [LIT, async (rig) => {
    const source = await rig.give(input("31"));
    await ends(rig.run({ ...BLANK, on: false }), "confirmed", null, 12);
    assert.deepEqual([source.current()[0].state, source.current()[0].detail], ["confirmed", null]);
    neverOffline(rig);
  }],
  "no-sound": [LIT, async ({ run, state, restart, read }) => {
    await ends(run(BLANK), "confirmed", "picture only", 0.2);
    await restart();
    await read("status");
    assert.equal(state().blanksPictureOnly, true);
    await ends(run({ ...BLANK, on: false }), "confirmed", null, 0.2);
  }, ONE_OFF],
  "one-reply": [{ ...LIT, password: "pw" }, async ({ run, read, restart, state, unit }) => {
    assert.ok(await read("status") < 6);
    assert.partialDeepStrictEqual(state(), {
      input: { name: "Computer" },
      lamps: [{ hours: 1234 }],
    });
    await restart();
    assert.ok(await read("status") < 0.3);
    await ends(run(BLANK), "confirmed", null, 0.2);
    assert.deepEqual(unit.sets(), ["%1AVMT 31"]);
  }, ONE_OFF],
  "hangs-up-once": [LIT, async ({ unit, clock }) => {
    await clock.advance(60_000);
    assert.ok(unit.counts.connections <= 15, `${unit.counts.connections} for 12 polls`);
  }],
  "bare-errors": [{ ...LIT, class: 1 }, async ({ run }) => {
    await ends(run({ kind: "raw", line: "%1ABCD ?" }), "failed", "ERR1", 0.1);
    await ends(run(input("59")), "failed", "the projector has no such input (ERR2)", 0.2);
  }],
  "explained-errors": [{}, async ({ give, run }) => {
    await give(ON);
    await confirmed(run(input("31")));
    await ends(run(input("59")), "failed", /it said "ERR2 \(bad parameter\)"/, 0.2);
  }],
  "invalid-command": [{ ...LIT, quirks: ["no-lamp"] }, async ({ run, read, state }) => {
    assert.ok(await read("info") < 0.5);
    assert.deepEqual([state().lamps, state().serial], [[], "AC100001"]);
    await ends(run({ kind: "raw", line: "%1ABCD ?" }), "failed", "Invalid Command", 0.1);
  }, ONE_OFF],
  "partial-class2": [LIT, async ({ run, read, restart, state }) => {
    assert.ok(await read("info") < 20);
    await restart();
    assert.ok(await read("info") < 0.5);
    assert.deepEqual([state().inputs.length, state().model], [5, "PX 100"]);
    await ends(run(FREEZE), "confirmed", "accepted; cannot be read back", 0.2);
  }, ONE_OFF],
  "drops-challenge": [{}, async (rig) => {
    await rig.clock.advance(5000);
    assert.equal(rig.state().power, "standby");
    neverOffline(rig);
  }],
  "silent-on-password": [{ password: "a", config: { password: "b" } }, async ({ run }) => {
    await ends(run(OFF), "failed", /after the password, which may be wrong/, 16);
  }, ONE_OFF],
  "empty-password": [{}, ({ state, traffic }) => {
    assert.equal(state().link, "online");
    assert.ok(traffic.some(({ text }) => text === "[digest]%1POWR ?"));
  }],
  "open-greeting": [{ password: "pw" }, ({ state }) => assert.equal(state().model, "PX 100")],
  "no-lamp-in-standby": [{}, async ({ state, run, clock }) => {
    assert.equal(state().lamps, null);
    await run({ ...ON, settle: true });
    await clock.advance(1000);
    assert.deepEqual(state().lamps, [{ hours: 1234, on: true }]);
  }],
  "stray-err1": [LIT, async ({ state, unit, clock }) => {
    await clock.advance(12_000);
    assert.ok(unit.log.some(({ reply }) => reply === "ERR1"));
    unit.device.errors = "002000";
    await clock.advance(6000);
    assert.equal(state().errors.temperature, "error");
  }],
  "digest-each-time": [LIT, async ({ read, restart, run, state }) => {
    for (const _ of [1, 2]) {
      await read("info");
      assert.partialDeepStrictEqual(state(), {
        link: "online",
        mute: { video: false },
        input: { name: "Computer" },
        lamps: [{ hours: 1234 }],
        serial: "AC100001",
      });
      await restart();
    }
    await confirmed(run(BLANK));
  }, ONE_OFF],
  "eco-on-second-off": [{}, async ({ run, unit }) => {
    await ends(run(OFF), "confirmed", "it was so already");
    await confirmed(run({ ...ON, settle: true }));
    await confirmed(run(OFF));
    assert.deepEqual(unit.sets(), ["%1POWR 1", "%1POWR 0"]);
  }, ONE_OFF],
  "lights-after-cooling": [{ ...LIT, coolDownMs: 20_000 }, async ({ run, unit }) => {
    await run(OFF);
    await confirmed(run(ON));
    const [off, on] = unit.log.filter(({ line }) => !line.includes("?"));
    assert.ok(on.at - off.at >= 20_000);
  }, ONE_OFF],
  "failure-after-on": [{}, async ({ give, run, unit }) => {
    const on = await give({ ...ON, settle: true });
    await confirmed(run(input("HDMI1")));
    assert.deepEqual([on.current()[0].state, unit.device.input], ["confirmed", "31"]);
  }, ONE_OFF],
  "failure-on-warning": [{ ...LIT, quirks: ["slow-stop"] }, async ({ run }) => {
    await confirmed(run(OFF));
  }, ONE_OFF],
  "on-while-cooling": [LIT, async ({ run, unit }) => {
    await confirmed(run({ ...OFF, settle: true }));
    assert.deepEqual(unit.sets(), ["%1POWR 0"]);
  }, ONE_OFF],
  "sound-opens-shutter": [LIT, async ({ run, unit }) => {
    await run({ ...BLANK, part: "video" });
    for (const on of [true, false]) {
      await confirmed(run({ kind: "mute", part: "audio", on }));
      assert.deepEqual(unit.device.mute, { video: true, audio: on });
    }
  }, ONE_OFF],
  "zero-hours-in-standby": [LIT, async ({ run, clock, state }) => {
    await run({ ...OFF, settle: true });
    await clock.advance(400_000);
    assert.deepEqual([state().lamps[0].hours, state().filterHours], [1234, 321]);
  }],
  "takes-early-lines": [LIT, async ({ run, unit }) => {
    await confirmed(run(BLANK));
    assert.equal(unit.counts.overlaps, 0);
  }],
  "unknown-signal": [LIT, ({ state }) => assert.equal(state().resolution, "unknown signal")],
};

for (const quirk of Object.keys(QUIRKS)) {
  Deno.test(`quirk ${quirk}`, async () => {
    const [spec, check, options] = CASES[quirk];
    const members = [{ ...spec, quirks: [quirk, ...spec.quirks ?? []] }];
    if (quirk === "shifted-inputs") members.push(LIT);
    await check(await rig(members, { memory: memoryInMap(), ...options }));
  });
}
