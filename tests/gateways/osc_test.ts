import assert from "node:assert/strict";
import * as fc from "fast-check";
import { Cues } from "../../src/gateways/osc/cues.ts";
import { OscReceiver } from "../../src/gateways/osc/receiver.ts";
import { FramingError, framingFor, framingOf } from "../../src/gateways/osc/framing.ts";
import { refuse } from "../support/bad_wires.ts";
import { gatewayTo } from "../support/gateway_rig.ts";
import { desk, hubWith, packet } from "../support/gateways.ts";
import { ON, rig } from "../support/rig.ts";
import { eventually, testWith } from "../support/workspace.ts";

const LIT = { power: "on", config: { name: "Hall A/1", groups: ["Main hall"] } };
const AT = "/pjconsole/projector/hall_a-1";

/** The gateway without its sockets, on the fake clock. */
async function oscRig(members, targets = [], scenes = []) {
  const base = await rig(members, { scenes, settleMs: 10_000 });
  const receiver = new OscReceiver(
    { listen: { host: "127.0.0.1", port: 1 }, targets },
    gatewayTo(base, "osc"),
  );
  const replies = [];
  const peer = {
    sender: "192.0.2.20",
    id: "1",
    reply: (bytes) => replies.push(new TextDecoder().decode(bytes).replace(/\0+/g, " ").trim()),
  };
  return Object.assign(base, {
    replies,
    receiver,
    peer,
    hear: (bytes) => receiver.hear(bytes, peer),
    send: (...message) => receiver.hear(packet(...message), peer),
    ended: () => base.commands.filter(({ state }) => state !== "queued").map(({ state }) => state),
  });
}

Deno.test("a press commands; a release and a foreign address do nothing", async () => {
  const osc = await oscRig([LIT, { power: "on" }]);
  for (const release of [0, { type: "integer", value: 0 }, false, { type: "bigint", value: 0n }]) {
    osc.send(`${AT}/off`, release);
  }
  osc.send("/eos/out/ping");
  osc.send(`${AT}/blank/z`, 0);
  await osc.clock.advance(1000);
  assert.deepEqual([osc.commands, osc.fleet.info.warnings], [[], []]);
  const inner = {
    timetag: new Date(2099, 0),
    elements: [{ address: "/pjconsole/group/MAIN-HALL/input", args: [32] }],
  };
  osc.send({ timetag: new Date(0), elements: [{ address: `${AT}/blank`, args: [1] }, inner] });
  await osc.clock.advance(1000);
  assert.deepEqual(osc.units.map((unit) => unit.sets()), [["%1AVMT 31", "%1INPT 32"], []]);
  assert.equal(osc.commands[0].by, "osc:192.0.2.20");
  assert.partialDeepStrictEqual(osc.traffic.filter(({ kind }) => kind === "datagram")[0], {
    text: `${AT}/blank`,
    remark: "from osc:192.0.2.20",
  });
});

Deno.test("a message that repeats is one command, unless another has come between", async () => {
  const osc = await oscRig([{ ...LIT, latencyMs: 200 }]);
  for (let turn = 0; turn < 60; turn++, await osc.clock.advance(30)) {
    osc.send(`${AT}/blank`);
    osc.send(`${AT}/input`, "HDMI2");
  }
  await osc.clock.advance(5000);
  assert.deepEqual(osc.ended(), ["confirmed", "confirmed"]);
  for (const verb of ["unblank", "blank", "unblank"]) osc.send(`${AT}/${verb}`);
  await osc.clock.advance(5000);
  assert.equal(osc.unit.device.mute.video, false);
});

Deno.test("a cue never fires late, though an input waits", async () => {
  const osc = await oscRig([{ config: LIT.config, warmUpMs: 8000 }, {
    power: "on",
    latencyMs: 1200,
  }]);
  await osc.give(ON, ["Hall A/1"]);
  for (const message of [[`${AT}/blank`], [`${AT}/freeze`], [`${AT}/input`, "32"]]) {
    osc.send(...message);
  }
  await osc.clock.advance(6200);
  assert.deepEqual(osc.ended(), ["confirmed", "expired", "expired"]);
  assert.match(osc.commands.at(-1).detail, /still warming up after 3 s/);
  await osc.clock.advance(20_000);
  assert.partialDeepStrictEqual(osc.unit.device, {
    input: "32",
    mute: { video: false },
    frozen: false,
  });
  // One that went out in time is still read back.
  await osc.clock.until(osc.fleet.read(["P2"], "info"));
  await osc.clock.advance(100);
  osc.send("/pjconsole/projector/p2/blank");
  await osc.clock.advance(15_000);
  assert.equal(osc.ended().at(-1), "confirmed");
});

Deno.test("what names nothing, or lies beyond targets, is told once with the nearest name", async () => {
  const scenes = [{ name: "All on", steps: [{ targets: ["all"], power: "on" }] }];
  const osc = await oscRig([LIT, {}], ["@main hall"], scenes);
  for (
    const address of [
      "projector/hall-a-2/on",
      "projector/hall-a-2/on",
      "projector/p2/on",
      "scene/all_on",
      "group/main-hall/blnk",
    ]
  ) osc.send(`/pjconsole/${address}`);
  await osc.clock.advance(1000);
  assert.deepEqual(osc.fleet.info.warnings.map((text) => text.split(": ").at(-1)), [
    'there is no projector "hall-a-2". Did you mean "hall-a-1"?',
    'there is no projector "p2". Did you mean "hall-a-1"?',
    'The scene "All on" reaches beyond "targets"',
    'there is no verb "blnk". Did you mean "blank"?',
  ]);
  await osc.clock.advance(60_000);
  osc.send("/pjconsole/projector/p2/on");
  await osc.clock.advance(1000);
  assert.deepEqual([osc.fleet.info.warnings, osc.commands], [[], []]);
});

Deno.test("status is answered, and its changes are told for a minute", async () => {
  const osc = await oscRig([{ ...LIT, input: "31" }]);
  osc.send(`${AT}/status`);
  osc.unit.device.input = "32";
  await osc.clock.advance(60_000);
  osc.unit.device.input = "11";
  await osc.clock.advance(20_000);
  assert.deepEqual(osc.replies.map((line) => line.slice(AT.length)), [
    "/power ,s on",
    "/input ,s HDMI1",
    "/blank ,i",
    "/link ,s online",
    "/input ,s HDMI2",
  ]);
});

Deno.test("a flood is cut off, and any bytes are survived", async () => {
  const osc = await oscRig([LIT]);
  const taken = Array.from(
    { length: 5000 },
    (_, turn) => osc.send(`${AT}/${turn % 2 ? "un" : ""}blank`),
  );
  await osc.clock.advance(5000);
  assert.equal(taken.filter(Boolean).length, 2000);
  assert.ok(
    osc.ended().length <= 500 && osc.traffic.filter(({ kind }) => kind === "failure").length <= 60,
  );
  const good = packet({
    timetag: new Date(0),
    elements: [{ address: `${AT}/input`, args: ["x", 1, new Uint8Array(3)] }],
  });
  const damage = fc.array(fc.tuple(fc.nat(good.length), fc.nat(255)), { maxLength: 3 });
  fc.assert(
    fc.property(damage, (changes) => {
      const bytes = good.slice(0, good.length - changes.length % 2);
      for (const [at, byte] of changes) bytes[at] = byte;
      return osc.hear(bytes);
    }),
    { seed: 4, numRuns: 1500 },
  );
  await osc.clock.advance(5000);
});

const ARGUMENT = fc.oneof(
  fc.stringMatching(/^[a-zÀÛ]{0,9}$/),
  fc.float({ noNaN: true }),
  fc.boolean(),
  fc.uint8Array(),
  fc.constant({ type: "double", value: -2 }),
);
const MESSAGE = fc.tuple(
  fc.stringMatching(/^\/[a-z/]{0,12}$/),
  fc.array(ARGUMENT, { maxLength: 4 }),
).map(([address, args]) => packet(address, ...args));

Deno.test("each framing gives back its packets, however the stream is split", () => {
  fc.assert(
    fc.property(
      fc.constantFrom(0xc0, 0, 0x2f),
      fc.array(MESSAGE, { minLength: 1 }),
      fc.integer({ min: 1, max: 40 }),
      (first, packets, size) => {
        const stream = new Uint8Array(packets.flatMap((one) => [...framingFor(first).wrap(one)]));
        const [framing, found] = [framingFor(stream[0]), []];
        for (let at = 0; at < stream.length; at += size) {
          found.push(
            ...framing.push(stream.subarray(at, at + size)),
          );
        }
        assert.deepEqual(found, packets);
      },
    ),
    { seed: 5, numRuns: 1000 },
  );
  const bundle = packet({
    timetag: new Date(0),
    elements: [{ address: "/a", args: [1] }, { address: "/b", args: [] }],
  });
  assert.deepEqual(framingFor(bundle[0]).push(bundle), [packet("/a", 1), packet("/b")]);
});

Deno.test("a framing holds a bounded part of any stream, or gives up with a cause", () => {
  const byte = fc.oneof(
    fc.constantFrom(0, 0, 0xc0, 0xdb, 0x2f, 0x23, 0x2c, 0x62, 0x73),
    fc.nat(255),
  );
  fc.assert(
    fc.property(
      fc.constantFrom(0xc0, 0, 0x2f),
      fc.array(byte, { size: "medium" }),
      (first, bytes) => {
        const framing = framingFor(first);
        assert.throws(
          () =>
            [[first, ...bytes], Array(20_000).fill(0x61)].forEach((some) =>
              framing.push(new Uint8Array(some))
            ),
          FramingError,
        );
      },
    ),
    { seed: 6, numRuns: 300 },
  );
});

testWith(
  ["oscsend"],
  "liblo's oscsend gives cues over UDP and TCP, and a stranger gets nothing",
  async () => {
    await using work = await hubWith((listen) => ({ osc: { listen, allow: ["127.0.0.1"] } }));
    const [[port], [hallA, hallB, foyer]] = [work.ports, work.units];
    using stranger = await desk(port, "127.0.0.9");
    await stranger.send("/pjconsole/projector/foyer/on");
    await stranger.send("/pjconsole/projector/foyer/status");
    await work.spawn(["oscsend", `osc.udp://127.0.0.1:${port}`, "/pjconsole/scene/dark", "f", "1"])
      .ended;
    await work.spawn([
      "oscsend",
      `osc.tcp://127.0.0.1:${port}`,
      "/pjconsole/projector/Hall_A/input",
      "s",
      "Lectern",
    ]).ended;
    await eventually(() => hallB.device.mute.video && hallA.device.input === "32");
    using panel = await desk(port);
    await panel.send("/pjconsole/group/hall/status");
    await panel.hears("/pjconsole/group/hall/blank 1");
    await panel.hears("/pjconsole/group/hall/input mixed");
    for (const [first, verb, isBlank] of [[0xc0, "unblank", false], [0x2f, "blank", true]]) {
      using connection = await Deno.connect({ hostname: "127.0.0.1", port });
      await connection.write(framingFor(first).wrap(packet("/pjconsole/projector/hall-b/status")));
      const buffer = new Uint8Array(1024);
      assert.deepEqual(
        framingFor(first).push(buffer.subarray(0, await connection.read(buffer)))[0],
        packet("/pjconsole/projector/hall-b/power", "on"),
      );
      await connection.write(framingFor(first).wrap(packet(`/pjconsole/projector/hall-b/${verb}`)));
      await eventually(() => hallB.device.mute.video === isBlank);
    }
    assert.deepEqual([stranger.heard, foyer.sets()], [[], []]);
  },
);

Deno.test("a name whose small letter joins its accent is found", async () => {
  const osc = await oscRig([{ power: "on", config: { name: "H\u0331aifa" } }]);
  osc.send("/pjconsole/projector/H\u0331aifa/blank");
  await osc.clock.advance(1000);
  assert.deepEqual(osc.unit.sets(), ["%1AVMT 31"]);
});

Deno.test("a cue is tried until its time is up, and its sender hears if that was in vain", async () => {
  for (const busyMs of [300, 1600, 2000, 2600, 4000]) {
    const osc = await oscRig([LIT]);
    refuse(osc.unit, /AVMT 31/, "%1AVMT=ERR3");
    osc.clock.after(busyMs, () => osc.unit.wire = undefined);
    osc.send(`${AT}/blank`);
    await osc.clock.advance(10_000);
    const isInTime = busyMs < 3000;
    assert.equal(osc.unit.device.mute.video, isInTime, String(busyMs));
    const failure =
      `/pjconsole/failed ,sss ${AT}/blank Hall A/1 still busy after 3 s, which is too late`;
    assert.deepEqual(osc.replies, isInTime ? [] : [failure]);
  }
});

Deno.test("a cue's time starts when the commands before it have ended", async () => {
  const slow = await oscRig([{ ...LIT, quirks: ["deaf-after-input"] }]);
  slow.unit.device.mute = { video: true, audio: true };
  slow.send(`${AT}/input`, "32");
  slow.send(`${AT}/unmute`);
  await slow.clock.advance(30_000);
  assert.deepEqual([slow.ended(), slow.unit.device.mute.video], [
    ["confirmed", "confirmed"],
    false,
  ]);
  const dark = await oscRig([{ config: LIT.config, warmUpMs: 40_000 }]);
  dark.send("/pjconsole/all/on");
  await dark.clock.advance(500);
  dark.send(`${AT}/blank`);
  await dark.clock.advance(45_000);
  assert.deepEqual([dark.ended(), dark.unit.device.mute.video], [["confirmed", "confirmed"], true]);
});

Deno.test("a desk's chatter costs no cue, and a flood of cues is a trouble for five minutes", async () => {
  const osc = await oscRig([LIT]);
  for (let turn = 0; turn < 10_000; turn++) osc.send("/eos/out/ping");
  osc.send(`${AT}/blank`);
  await osc.clock.advance(1000);
  assert.deepEqual([osc.ended(), osc.fleet.info.warnings], [["confirmed"], []]);
  for (let turn = 0; turn < 3000; turn++) osc.send(`${AT}/blank`);
  await osc.clock.advance(290_000);
  assert.match(osc.fleet.info.troubles.gateway, /dropped what 192.0.2.20 sent: too many messages/);
  await osc.clock.advance(20_000);
  assert.deepEqual(osc.fleet.info.warnings, []);
});

Deno.test("over a connection, status lasts as long as that does", async () => {
  const osc = await oscRig([LIT]);
  let isConnected = true;
  osc.peer.isConnected = () => isConnected;
  osc.send("/pjconsole/all/status");
  for (const [input, told] of [["32", ["/pjconsole/all/input ,s HDMI2"]], ["31", []]]) {
    await osc.clock.advance(120_000);
    osc.replies.length = 0;
    osc.unit.device.input = input;
    await osc.clock.advance(10_000);
    assert.deepEqual(osc.replies, told);
    isConnected = false;
  }
});

Deno.test("an argument that denies its verb is refused, and the answer to a mistake is no cue", async () => {
  const osc = await oscRig([LIT]);
  osc.send(`${AT}/blank`, "Off");
  osc.send("/pjconsole/failed", "an echo");
  await osc.clock.advance(1000);
  assert.deepEqual([osc.commands, osc.replies.length], [[], 1]);
  assert.match(osc.replies[0], /^.pjconsole.failed .*"Off" says the opposite of "blank"/);
  osc.send(`${AT}/off`, "off");
  await osc.clock.advance(1000);
  assert.deepEqual(osc.unit.sets(), ["%1POWR 0"]);
});

Deno.test("names that are alike in an address are warned of, until one is renamed", async () => {
  const osc = await oscRig([{ config: { name: "Hall A" } }, { config: { name: "Hall_A" } }]);
  assert.deepEqual(osc.fleet.info.warnings, [
    'In OSC, projector "hall-a" could be hall a or hall_a. Rename one.',
  ]);
  const [first, second] = osc.inventory.projectors;
  osc.fleet.reconfigure({ ...osc.inventory, projectors: [first, { ...second, name: "B" }] });
  await osc.clock.advance(100);
  assert.deepEqual(osc.fleet.info.warnings, []);
});

Deno.test("SLIP with only a closing END is told from no framing, whatever the arguments", () => {
  const bundled = MESSAGE.map((one) =>
    new Uint8Array([
      ...packet({ timetag: new Date(0), elements: [] }),
      0,
      0,
      one.length >> 8,
      one.length & 0xff,
      ...one,
    ])
  );
  fc.assert(
    fc.property(fc.array(fc.oneof(MESSAGE, bundled), { minLength: 1, maxLength: 4 }), (packets) => {
      const closed = new Uint8Array(
        packets.flatMap((one) => [...framingFor(0xc0).wrap(one).slice(1)]),
      );
      assert.deepEqual(framingOf(closed).push(closed), packets);
      const plain = new Uint8Array(packets.flatMap((one) => [...one]));
      assert.deepEqual(framingOf(plain).push(plain), framingFor(0x2f).push(plain));
    }),
    { seed: 7, numRuns: 500 },
  );
});

Deno.test("a cue that is pressed again before it got through has its whole time again", async () => {
  const osc = await oscRig([LIT]);
  refuse(osc.unit, /AVMT 31/, "%1AVMT=ERR3");
  osc.clock.after(4500, () => osc.unit.wire = undefined);
  for (const ms of [2500, 5000]) {
    osc.send(`${AT}/blank`);
    await osc.clock.advance(ms);
  }
  assert.deepEqual([osc.ended(), osc.replies], [["cancelled", "confirmed"], []]);
});

Deno.test("of the cues that might be repeats, the last 1,024 are remembered", async () => {
  const osc = await oscRig([LIT]);
  let given = 0;
  const gateway = { host: { clock: osc.clock }, give: () => (given++, { current: () => [] }) };
  const cues = new Cues(gateway);
  const fire = (key) => cues.fire("desk", String(key), { plan: new Map() }, () => {});
  for (const key of [...Array(1025).keys(), 1024, 0]) await fire(key);
  assert.equal(given, 1026);
});

Deno.test("a receiver that is closed leaves no timer to wipe its successor's warnings", async () => {
  const osc = await oscRig([LIT]);
  osc.send("/pjconsole/nothing");
  await osc.clock.advance(30_000);
  osc.receiver.close();
  assert.deepEqual(osc.fleet.info.warnings, []);
  osc.fleet.warn("osc 127.0.0.1:1", ["of the next receiver"]);
  await osc.clock.advance(40_000);
  assert.deepEqual(osc.fleet.info.warnings, ["of the next receiver"]);
});
