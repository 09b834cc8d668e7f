import assert from "node:assert/strict";
import { Profiles } from "../../src/profiles/mod.ts";
import { BLANK, LOUDER, ON, rig } from "../support/rig.ts";

Deno.test("the row's values are read first, then the rest, on one connection", async () => {
  const { unit, state } = await rig([{ power: "on", input: "31", lampHours: [10, 20] }]);
  assert.deepEqual(
    unit.log.slice(0, 7).map(({ line }) => line),
    ["%1POWR ?", "%1ERST ?", "%1AVMT ?", "%1LAMP ?", "%1CLSS ?", "%2INPT ?", "%2INNM ?31"],
  );
  assert.deepEqual([unit.counts.connections, unit.isConnected], [1, false]);
  assert.partialDeepStrictEqual(state(), {
    link: "online",
    input: { code: "31", name: "HDMI1" },
    lamps: [{ hours: 10, on: true }, { hours: 20, on: true }],
    resolution: "1920x1080",
    frozen: false,
    serial: "AC100001",
    firmware: "1.20",
    filterHours: 321,
    lampModels: ["LMP-100"],
    filterModels: ["FLT-100"],
    recommendedResolution: "1920x1200",
  });
});

Deno.test("live values follow pollSeconds, the rest is asked seldom, and identity once", async () => {
  const { clock, units: [lit, dark] } = await rig([{ power: "on" }, {}], { settleMs: 10_000 });
  for (const { log } of [lit, dark]) log.length = 0;
  await clock.advance(600_000);
  const counts = (unit) =>
    ["%1POWR", "%1ERST", "%1AVMT", "%2INPT", "%2IRES", "%2FREZ", "%1LAMP", "%1INF1"].map((name) =>
      unit.count(`${name} ?`)
    );
  assert.deepEqual(counts(lit), [120, 120, 120, 120, 30, 20, 2, 0]);
  assert.deepEqual(counts(dark), [120, 120, 0, 0, 0, 0, 2, 0]);
});

Deno.test("the signal is read at once after a change of input, and with every poll while it is lost", async () => {
  const { clock, unit, state } = await rig([{ power: "on", input: "31", deadInputs: ["32"] }], {
    settleMs: 8000,
  });
  unit.device.input = "32";
  await clock.advance(5100);
  assert.equal(state().resolution, "no signal");
  unit.device.spec.deadInputs = [];
  await clock.advance(5100);
  assert.equal(state().resolution, "1920x1080");
});

Deno.test("polls are spread over the interval", async () => {
  const { units } = await rig(Array(50).fill({}), { settleMs: 12_000 });
  const perSecond = Object.groupBy(units, (unit) => Math.floor(unit.dials[2] / 1000));
  assert.ok(Object.values(perSecond).every(({ length }) => length <= 12));
});

Deno.test("a transition is polled each second, and identity read again after it", async () => {
  const { unit, run, clock } = await rig([{ warmUpMs: 10_000, config: { pollSeconds: 120 } }]);
  await run(ON);
  await clock.advance(12_000);
  assert.ok(unit.count("%1POWR ?") >= 11);
  assert.equal(unit.count("%1INF1 ?"), 2);
});

Deno.test("one refusal is not offline; a lasting one backs off to 30 s and recovers", async () => {
  const { unit, state, clock } = await rig([{}]);
  unit.wire = "refuse";
  await clock.advance(5200);
  assert.deepEqual([state().link, state().quiet], ["online", true]);
  await clock.advance(200_000);
  assert.match(state().problem, /^connection refused: PJLink may be switched off/);
  assert.deepEqual([state().link, unit.dials.at(-1) - unit.dials.at(-2)], ["offline", 30_000]);
  unit.wire = undefined;
  await clock.advance(31_000);
  assert.deepEqual([state().link, unit.count("%1INF1 ?")], ["online", 2]);
});

Deno.test("a refused password rests five minutes, unless the operator refreshes", async () => {
  const { unit, state, clock, fleet, run } = await rig([{
    password: "a",
    config: { password: "b" },
  }]);
  assert.equal(state().link, "auth-failed");
  assert.match(state().problem, /differ from the web password/);
  const tries = unit.dials.length;
  assert.equal((await run(ON)).state, "failed");
  await clock.until(fleet.read(["P1"], "status"));
  await clock.advance(290_000);
  assert.equal(unit.dials.length, tries);
  await clock.advance(15_000);
  assert.equal(unit.dials.length, 2 * tries);
  unit.device.password = "b";
  await clock.until(fleet.read(["P1"], "refresh"));
  assert.equal(state().link, "online");
});

Deno.test("auto finds SHA-256 and remembers it; sha256 never sends MD5", async () => {
  const { units, state, traffic } = await rig([
    { password: "pw", auth: ["sha256"] },
    { password: "pw", config: { auth: "sha256" } },
    { password: "pw", config: { password: undefined } },
  ], { settleMs: 20_000 });
  assert.equal(state().link, "online");
  assert.equal(traffic.filter((e) => e.projector === "P1" && e.text === "PJLINK ERRA").length, 1);
  assert.match(state(1).problem, /does not offer SHA-256/);
  assert.ok(!traffic.some((e) => e.projector === "P2" && e.text.includes("[digest]")));
  assert.match(state(2).problem, /wants a password/);
  assert.deepEqual([units[1].log, units[2].log], [[], []]);
});

Deno.test("a digest that is echoed does not reach the log or the state", async () => {
  const wire = async (peer) => {
    await peer.write(new TextEncoder().encode("PJLINK 1 498e4a67\r"));
    const buffer = new Uint8Array(200);
    await peer.write(buffer.subarray(0, await peer.read(buffer) ?? 0));
    peer.close();
  };
  const { traffic, state } = await rig([{ wire, password: "JBMIAProjectorLink" }]);
  assert.ok(traffic.some(({ kind, text }) => kind === "received" && text === "[digest]%1POWR ?"));
  assert.doesNotMatch(JSON.stringify([traffic, state()]), /5d8409bc|JBMIA/);
});

for (
  const [what, bytes, problem] of [
    [
      "another protocol",
      "SSH-2.0-OpenSSH\r\n",
      /not a PJLink projector: it said "SSH-2.0-OpenSSH"/,
    ],
    [
      "a line that never ends",
      "x".repeat(100_000),
      /not a PJLink projector: a line that never ends/,
    ],
    ["endless empty lines", "\r".repeat(100_000), /not a PJLink projector: a flood/],
    ["half a line", "PJLI", /not a PJLink projector: it sent "PJLI" and no line end/],
    ["silence", "", /no PJLink greeting within 5 s/],
  ]
) {
  Deno.test(`a peer that greets with ${what} gets a clear problem`, async () => {
    const wire = (peer) => peer.write(new TextEncoder().encode(bytes));
    const { state } = await rig([{ wire }], { settleMs: 6000 });
    assert.equal(state().link, "offline");
    assert.match(state().problem, problem);
  });
}

for (const name of ["POWR", "ERST", "AVMT", "LAMP", "CLSS", "INPT", "NAME"]) {
  for (
    const [how, tamper] of Object.entries({
      "silence": () => Promise.resolve(),
      "a hang-up": (peer) => Promise.reject(peer),
      "an endless line": (peer) => peer.write(new Uint8Array(5000).fill(65)),
      "nonsense": (peer) => peer.write(new TextEncoder().encode(`%1${name}=?!\r`)),
    })
  ) {
    Deno.test(`${how} in reply to ${name} costs only that value`, async () => {
      const { unit, state, clock, traffic } = await rig([{ power: "on", password: "pw" }], {
        settleMs: 0,
      });
      unit.tamper = (reply, peer) => reply.slice(2, 6) === name ? tamper(peer) : undefined;
      await clock.advance(50_000);
      const { power, errors, mute, lamps, input, model, ...rest } = state();
      const values = {
        POWR: power,
        ERST: errors,
        AVMT: mute,
        LAMP: lamps,
        CLSS: rest.class,
        INPT: input,
        INF2: model,
      };
      for (const [key, value] of Object.entries(values)) {
        assert.equal(value === null, key === name, key);
      }
      assert.ok(!traffic.some(({ text }) => /^(offline|auth-failed)/.test(text)));
      traffic.length = 0;
      await clock.advance(120_000);
      const failures = traffic.filter(({ kind }) => kind === "failure").length;
      assert.ok(failures <= 6, `${failures} in 24 polls, where one try in 40 s is enough`);
    });
  }
}

Deno.test("ERR4 is a problem, and errors that cannot be read are not shown as ok", async () => {
  const { unit, state, clock } = await rig([{ errors: "000020" }]);
  unit.device.errors = "ERR4";
  await clock.advance(6000);
  assert.deepEqual([state().link, state().errors], ["online", null]);
  assert.equal(state().oldErrors.errors.filter, "error");
  assert.equal(state().problem, "the projector reports a failure (ERR4 to ERST)");
});

Deno.test("ERR4 to what status does not ask is no failure, and the value is asked again", async () => {
  const { unit, state, clock } = await rig([{ serial: "ERR4" }]);
  assert.deepEqual([state().problem, state().serial], [null, null]);
  unit.device.spec.serial = "S1";
  await clock.advance(70_000);
  assert.equal(state().serial, "S1");
});

Deno.test("a habit of the link is tried again, and dropped once it is gone", async () => {
  const { unit, clock } = await rig([{ quirks: ["one-reply"] }], { settleMs: 20_000 });
  unit.device.quirks.delete("one-reply");
  await clock.advance(30_000);
  const before = unit.counts.connections;
  await clock.advance(50_000);
  assert.equal(unit.counts.connections - before, 10);
});

Deno.test("a limit of several requests a connection is learnt too", async () => {
  const { unit, read, state } = await rig([{ power: "on" }], { polling: false });
  const counts = new Map();
  unit.tamper = (_, peer) =>
    counts.set(peer, (counts.get(peer) ?? 0) + 1).get(peer) > 3 ? Promise.resolve() : undefined;
  assert.ok(await read("info") < 6);
  assert.equal(state().recommendedResolution, "1920x1200");
});

Deno.test("text of no known meaning is the reply, unless a proper one follows it", async () => {
  const { unit, read, state, run } = await rig([{ power: "on" }], { polling: false });
  const say = (peer, text) => peer.write(new TextEncoder().encode(text));
  unit.tamper = (reply, peer) =>
    say(peer, /NAME|SVOL/.test(reply) ? "Huh?\r" : `Welcome\r${reply}\r`);
  assert.ok(await read("info") < 1);
  assert.deepEqual([state().deviceName, state().model], [null, "PX 100"]);
  assert.partialDeepStrictEqual(await run(LOUDER), {
    state: "unknown",
    detail: 'the projector said "Huh?"',
  });
});

Deno.test("a projector that ends no line is served", async () => {
  const { unit, read, state } = await rig([{ quirks: ["open-greeting"] }], { polling: false });
  unit.tamper = (reply, peer) => peer.write(new TextEncoder().encode(reply));
  assert.ok(await read("status") < 1);
  assert.equal(state().lamps[0].hours, 1234);
});

Deno.test("an input's name is the inventory's, else INNM's, else a profile's, else generic", async () => {
  const inputNames = { "11": "BNC", "31": "From profile" };
  const lamp = { model: "L-1", count: 1 };
  const profiles = new Profiles([{
    manufacturer: "ACME",
    model: "px 100",
    installed: [],
    inputNames,
    lamp,
  }]);
  const config = { inputs: { "11": "Lectern" } };
  const { state } = await rig([{ config }, { config, class: 1 }], { profiles });
  const names = (index) => state(index).inputs.slice(0, 3).map(({ name }) => name);
  assert.deepEqual(names(0), ["Lectern", "HDMI1", "HDMI2"]);
  assert.deepEqual(names(1), ["Lectern", "From profile", "Digital 2"]);
  assert.deepEqual([state(0).lampModels, state(1).lampModels], [["LMP-100"], ["L-1"]]);
});

Deno.test("running out of descriptors means waiting, never offline", async () => {
  const { fleet } = await rig(Array(60).fill({}), { descriptors: 8, settleMs: 5000 });
  assert.ok(fleet.snapshot().projectors.every(({ link, power }) => link === "online" && power));
});

Deno.test("in a crowd, every row is read before any identity, and a command goes first", async () => {
  const members = Array(300).fill({ power: "on", latencyMs: 1 });
  const { units, clock, give } = await rig(members, { budget: { cpuMs: () => 0 }, settleMs: 0 });
  await give(BLANK, ["P300"]);
  await clock.advance(10);
  assert.deepEqual([units[299].sets(), units[298].log], [["%1AVMT 31"], []]);
  await clock.advance(2000);
  const timesOf = (line) =>
    units.slice(0, 299).map(({ log }) => log.find((a) => a.line === line).at);
  assert.ok(Math.max(...timesOf("%1POWR ?")) <= Math.min(...timesOf("%1INF1 ?")));
});

Deno.test("hung hosts leave sockets for a command, at first contact and later", async () => {
  const members = [{ power: "on" }, ...Array(40).fill({ quirks: ["hung"] })];
  const { run, clock, state } = await rig(members, { budget: { most: 16 } });
  for (const wait of [0, 60_000]) {
    await clock.advance(wait);
    const { at, state: outcome } = await run(BLANK);
    assert.deepEqual([outcome, clock.now() - at <= 100], ["confirmed", true]);
  }
  await clock.advance(30_000);
  assert.ok(clock.now() - state().seenAt <= 5000);
});

for (const [what, wire] of [["connection", "drop"], ["greeting", () => {}]]) {
  Deno.test(`a ${what} that times out among thousands gets one more try`, async () => {
    const { units, clock, state } = await rig(Array(2100).fill({ wire }), { settleMs: 10 });
    units[2099].wire = undefined;
    await clock.advance(5500);
    assert.deepEqual([state(2099).link, state(2098).link], ["online", "connecting"]);
    await clock.advance(5500);
    assert.equal(state(2098).link, "offline");
  });
}
