import assert from "node:assert/strict";
import { reportLines } from "../../src/probe/report.ts";
import { twinOf } from "../../src/simulator/twin.ts";
import { probed } from "../support/probing.ts";
import { ON, rig } from "../support/rig.ts";

const encode = (text) => new TextEncoder().encode(text);
/** Replaces the replies that match, on the wire. */
const replacing = (pattern, text) => ({ unit }) =>
  unit.tamper = (reply, peer) =>
    pattern.test(reply) ? peer.write(encode(`${reply.slice(0, 7)}${text}\r`)) : undefined;

Deno.test("a projector that cannot be reached is told by the step that failed", async () => {
  const secured = (quirks = []) => ({ password: "right", quirks });
  const wrong = { password: "wrong" };
  const cases = [
    [{ wire: "drop" }, {}, "route", "no-answer"],
    [{ wire: "refuse" }, {}, "port", "port-closed"],
    [{ wire: (peer) => peer.close() }, {}, "greeting", "turned-away"],
    [{ wire: () => {} }, {}, "greeting", "no-greeting"],
    [{ wire: (peer) => peer.write(encode("SSH-2.0-x\r\n")) }, {}, "greeting", "not-pjlink"],
    [{ wire: (peer) => peer.write(encode("PJLINK ERRA\r")) }, {}, "password", "locked"],
    [secured(), { password: undefined }, "password", "password-missing"],
    [secured(), wrong, "password", "password-refused"],
    [{ ...secured(), auth: ["sha256"] }, wrong, "password", "password-refused"],
    [secured(), { auth: "sha256" }, "password", "no-sha256"],
    [secured(["hangup-on-password"]), wrong, "password", "hangup-on-password"],
    [secured(["silent-on-password"]), wrong, "password", "silent-on-password"],
    [{ quirks: ["hung"] }, {}, "reply", "hung"],
    [secured(["hung"]), {}, "reply", "hung"],
  ];
  for (const [spec, config, step, name] of cases) {
    const result = await probed(spec, { config, exercise: true });
    assert.deepEqual([result.stoppedAt, result.names, result.file], [step, [name], null]);
    assert.deepEqual([result.unit.sets(), result.openSockets()], [[], 0], name);
    assert.match(
      reportLines(result, 200)[0],
      new RegExp(`^P1 cannot be reached: name ok.* ${step} FAILED`),
    );
  }
});

Deno.test("a controller that holds the connection for a moment is waited for", async () => {
  const meddle = ({ unit, clock }) => clock.after(2500, () => unit.wire = undefined);
  assert.deepEqual((await probed({ wire: "refuse" }, { meddle })).names, []);
});

Deno.test("what no quirk covers is found too, and its twin does the same", async () => {
  const cases = [
    [{ mostRequests: 5 }, undefined, "few-requests", /only 5 requests/],
    [{ secondController: "replaces-first" }, undefined, "drops-first-controller", /second/],
    [{}, replacing(/ERST/, "00"), "odd-reply", /ERST makes no sense/],
    [{}, replacing(/INST/, "ERR1"), "missing-query", /no value for INST/],
    [
      {},
      ({ unit }) => unit.tamper = (reply) => /LAMP/.test(reply) ? Promise.reject() : undefined,
      "missing-query",
      /for LAMP/,
    ],
    [
      {},
      ({ unit }) => unit.tamper = (reply, peer) => peer.write(encode(`${reply}\r${reply}\r`)),
      "unasked-lines",
      /lines/,
    ],
    [
      {},
      ({ unit }) => unit.tamper = (reply, peer) => peer.write(encode(`hello\r${reply}\r`)),
      "unasked-lines",
      /lines/,
    ],
  ];
  for (const [spec, meddle, name, detail] of cases) {
    const { findings, names, file } = await probed(spec, { meddle });
    assert.deepEqual([names, (await probed(twinOf(file, "x"))).names], [[name], [name]]);
    assert.match(findings[0].detail, detail);
  }
});

Deno.test("the times are those of the projector, and of its twin", async () => {
  const spec = { warmUpMs: 41_000, coolDownMs: 20_000, latencyMs: 31 };
  const first = await probed({ ...spec, quirks: ["deaf-after-power", "slow-input"] }, {
    exercise: true,
  });
  const twin = await probed(twinOf(first.file, "x"), { exercise: true });
  const wanted = { warmUpSeconds: 41, coolDownSeconds: 20, silentSeconds: 10, inputSeconds: 3 };
  for (const [key, seconds] of Object.entries(wanted)) {
    assert.ok(Math.abs(first.timings[key] - seconds) <= 1, `${key} ${first.timings[key]}`);
    assert.ok(Math.abs(twin.timings[key] - seconds) <= 2, `twin ${key} ${twin.timings[key]}`);
  }
  assert.deepEqual([first.timings.replyMs, twin.timings.replyMs], [31, 31]);
});

Deno.test("the suggested keys cure what they are suggested for", async () => {
  const cases = [
    [{ quirks: ["shift-jis-name"], name: "講堂" }, "encoding"],
    [{ quirks: ["slow-replies"], quirkTimes: { "slow-replies": 7000 } }, "timeoutSeconds"],
    [{ quirks: ["slow-start"], quirkTimes: { "slow-start": 50_000 } }, "startSeconds"],
    [{ quirks: ["deaf-after-power"], quirkTimes: { "deaf-after-power": 80_000 } }, "startSeconds"],
  ];
  for (const [spec, key] of cases) {
    const works = async (config) => {
      const world = await rig([{ ...spec, config }], { settleMs: 400_000 });
      const links = new Set();
      world.fleet.subscribe(({ patches = [] }) => patches.forEach(({ link }) => links.add(link)));
      const isNamed = world.state().deviceName === world.unit.device.spec.name;
      const { state } = await world.run(ON);
      return isNamed && state === "confirmed" && !links.has("offline");
    };
    const { settings, findings } = await probed(spec, { exercise: key === "startSeconds" });
    assert.deepEqual([key in settings, findings[0].handled], [true, false], key);
    assert.equal(await works(settings), true, key);
    assert.equal(await works({}), false, key);
    const again = await probed(spec, { config: settings, exercise: key === "startSeconds" });
    assert.deepEqual([again.settings, again.findings[0].handled], [{}, true], key);
  }
});

Deno.test("stopped at any moment, an exercise leaves the projector as it was", async () => {
  const starts = [
    ["standby", {}],
    ["on", {}],
    ["on", { input: "31", frozen: true, mute: { video: true, audio: false } }],
    ["on", { mute: { video: false, audio: true } }],
    ["on", { mute: { video: true, audio: true } }],
  ];
  for (const quirks of [[], ["slow-start", "slow-input"], ["no-transitions", "ok-while-busy"]]) {
    for (const [power, picture] of starts) {
      for (let stopMs = 50; stopMs < 16_000; stopMs *= 1.35) {
        let before;
        const look = ({ device: { power, input, mute, frozen, isChanging } }) =>
          structuredClone({ power, input, mute, frozen, isChanging });
        const meddle = ({ unit, clock, stop }) => {
          before = look({ device: Object.assign(unit.device, structuredClone(picture)) });
          clock.after(stopMs, () => stop.abort());
        };
        const { unit, left } = await probed({ power, quirks }, { exercise: true, meddle });
        assert.deepEqual([look(unit), left], [before, []], `${quirks} ${power} ${stopMs}`);
        assert.ok(unit.device.strikes <= 1);
      }
    }
  }
});

Deno.test("a long cooling that cannot be seen, and that ignores an on, is waited out", async () => {
  const spec = { power: "on", coolDownMs: 60_000, quirks: ["no-transitions", "ok-while-busy"] };
  const { unit, left, names } = await probed(spec, { exercise: true });
  assert.deepEqual([unit.device.power, unit.device.strikes, left, names], [
    "on",
    1,
    [],
    spec.quirks,
  ]);
});

Deno.test("a projector is not switched where that could do harm", async () => {
  const warming = ({ unit }) => unit.device.switchPower(true);
  const cases = [
    [{ errors: "002000" }, {}, /reports a temperature error/],
    [{}, { config: { serial: "OTHER" } }, /serial is AC100001, and not OTHER/],
    [{ warmUpMs: 60_000 }, { meddle: warming }, /it is warming/],
  ];
  for (const [spec, options, why] of cases) {
    const { unit, unfinished, exercised } = await probed(spec, { ...options, exercise: true });
    assert.deepEqual([unit.sets(), exercised], [[], false]);
    assert.match(unfinished, why);
  }
});

Deno.test("one that goes away in the middle is not said to be as it was", async () => {
  const meddle = ({ unit, clock }) => clock.after(2000, () => (unit.wire = "drop", unit.hangUp()));
  const result = await probed({}, { exercise: true, meddle });
  assert.deepEqual(result.names, ["stops-answering"]);
  assert.match(
    reportLines(result, 200).at(-1),
    /NOT as it was. It is switched on, and not answering/,
  );
});

Deno.test("what an exercise could not try is said", async () => {
  const untriedBy = async (spec) => (await probed(spec, { exercise: true })).untried;
  assert.deepEqual(await untriedBy({}), []);
  assert.deepEqual(await untriedBy({ class: 1, quirks: ["unlisted-input"] }), ["input", "freeze"]);
  assert.deepEqual(await untriedBy({ quirks: ["failure-on-warning"] }), [
    "input",
    "mute",
    "freeze",
  ]);
});

Deno.test("a saved file holds nothing of the owner's", async () => {
  const spec = {
    name: "Dean's Office",
    serial: "SN-778899",
    password: "hunter2",
    power: "on",
    model: "PX 100 (SN-778899)",
    inputs: { "11": "Computer 1", "31": "HDMI1", "32": "Dean laptop" },
  };
  const meddle = (world) => {
    world.unit.device.firmware =
      "1.2 02:00:00:00:00:01 deans_office 10.1.2.3 sn778899 call pat on 555-0100 127.0.0.1 \x1b[2J";
    replacing(/INFO/, "Call Pat on 555 0100")(world);
  };
  const { file } = await probed(spec, { meddle, exercise: true });
  assert.doesNotMatch(
    JSON.stringify(file),
    /dean|778899|hunter2|127\.0|10\.1|02:00|Pat|[0-9a-f]{32}|u001b/i,
  );
  assert.deepEqual([file.manufacturer, file.model], ["Acme", "PX 100 (X)"]);
  const names = ["11", "31", "32"].map((code) => file.replies.on[`%2INNM ?${code}`]);
  assert.deepEqual(names, ["Computer 1", "HDMI1", "Digital 2"]);
  // One that nobody has named is called by its model, which must stay.
  assert.equal((await probed({ name: "PX 100" })).file.model, "PX 100");
});

Deno.test("only a projector on another machine that says what it is counts as hardware", async () => {
  const elsewhere = { host: "192.0.2.1" };
  const real = replacing(/INFO/, "");
  const sourceOf = async (...args) => (await probed(...args)).file.source;
  assert.equal(await sourceOf({}, { config: elsewhere }), "simulator");
  assert.equal(
    await sourceOf({ quirks: ["standby-busy"] }, { config: elsewhere }),
    "perhaps a simulator",
  );
  assert.equal(await sourceOf({}, { meddle: real }), "perhaps a simulator");
  const { file } = await probed({}, { meddle: real, config: elsewhere });
  assert.equal(file.source, "hardware");
  file.replies.standby["%1INFO ?"] = "Real";
  assert.equal(await sourceOf(twinOf(file, "x"), { config: elsewhere }), "simulator");
});

Deno.test("the report names the model, and suggests a serial only where the inventory has none", async () => {
  const result = await probed({});
  const { model, serial } = result.unit.device.spec;
  assert.ok(reportLines(result, 200)[0].includes(model));
  assert.deepEqual(result.settings, { serial });
  assert.deepEqual((await probed({}, { config: { serial } })).settings, {});
  assert.deepEqual((await probed({ class: 1 })).settings, {});
});
