import assert from "node:assert/strict";
import { MemoryFile } from "../../src/projector/memory_file.ts";
import { Observations } from "../../src/projector/observations.ts";
import { FakeClock } from "../support/fake_clock.ts";
import { FREEZE, input, memoryInMap, OFF, ON, rig } from "../support/rig.ts";
import { Workspace } from "../support/workspace.ts";

const oneOff = (members, memory = memoryInMap()) => rig(members, { polling: false, memory });

Deno.test("a projector in standby has its input names, and one that is offline has nothing", async () => {
  const { read, restart, state, unit } = await oneOff([{ power: "on", quirks: ["standby-busy"] }]);
  await read("info");
  unit.device.power = "standby";
  await restart();
  await read("info");
  assert.deepEqual([state().inputs[1].name, state().model, state().class], ["HDMI1", null, null]);
  unit.wire = "refuse";
  await restart();
  await read("info");
  assert.deepEqual([state().inputs, state().modelInputNames], [null, {}]);
});

Deno.test("the way of authentication is remembered, and the password is not", async () => {
  const memory = memoryInMap();
  const { read, restart, unit } = await oneOff([{ password: "hunter2", auth: ["sha256"] }], memory);
  await read("status");
  await restart();
  await read("status");
  assert.equal(unit.counts.connections, 3);
  assert.doesNotMatch(memory.texts.get(1), /hunter2|[0-9a-f]{32}/);
});

Deno.test("status spares a remembered class, until an answer casts doubt on it", async () => {
  const memory = memoryInMap();
  const statusOf = async (spec) => {
    const { read, unit, state } = await oneOff([{ power: "on", ...spec }], memory);
    await read("status");
    return [unit.log.slice(4).map(({ line }) => line.slice(1, 6)).join(" "), state().input?.code];
  };
  assert.deepEqual(await statusOf({}), ["1CLSS 2INPT 2INNM", "11"]);
  assert.deepEqual(await statusOf({}), ["2INPT 2INNM", "11"]);
  const allAgain = "1POWR 1ERST 1AVMT 1LAMP 1CLSS 1INPT";
  assert.deepEqual(await statusOf({ class: 1 }), [`2INPT 1INPT 1CLSS 1CLSS ${allAgain}`, "11"]);
  assert.deepEqual(await statusOf({ class: 1 }), ["1INPT", "11"]);
  assert.equal((await statusOf({ inputs: { "3A": "HDBaseT" }, input: "3A" }))[1], "3A");
});

Deno.test("a remembered name is checked before it is used", async () => {
  const memory = memoryInMap();
  await (await oneOff([{ power: "on" }], memory)).read("info");
  const same = await oneOff([{ power: "on" }], memory);
  await same.run(input("HDMI2"));
  assert.deepEqual(same.unit.log.slice(1, 3).map(({ line }) => line), ["%2INNM ?32", "%1INPT 32"]);
  const swapped = await oneOff([{ power: "on", quirks: ["shifted-inputs"] }], memory);
  await swapped.run(input("HDMI1"));
  assert.deepEqual(swapped.unit.sets(), ["%1INPT 32"]);
});

Deno.test("silent queries are forgotten with r, and with another model", async () => {
  const reasons = {
    refresh: (world) => world.read("refresh"),
    model: (world) => world.unit.device.spec.model = "PX 200",
  };
  for (const [reason, forget] of Object.entries({ none() {}, ...reasons })) {
    const world = await oneOff([{ power: "on", quirks: ["partial-class2"] }]);
    await world.read("info");
    await world.restart();
    world.unit.device.quirks.clear();
    await forget(world);
    await world.read("info");
    assert.equal(world.state().serial, reason === "none" ? null : "AC100001", reason);
  }
});

Deno.test("what is remembered goes with another MAC, and stays with the same", () => {
  for (const [mac, model] of [["02:00:00:00:00:01", "PX 100"], ["02:00:00:00:00:02", undefined]]) {
    const seen = new Observations(new FakeClock(), { recall() {} }, true, undefined);
    seen.noteMac("02:00:00:00:00:01");
    seen.readings.remembered.model = "PX 100";
    seen.noteMac(mac);
    assert.equal(seen.readings.model.model, model);
  }
});

Deno.test("what is remembered lasts for 30 days", async () => {
  for (const [days, questions] of [[29, 1], [31, 2]]) {
    const { read, restart, clock, unit } = await oneOff([{ power: "on" }]);
    await read("status");
    await restart();
    clock.epoch += days * 86_400_000;
    await read("status");
    assert.equal(unit.count("%1CLSS ?"), questions);
  }
});

Deno.test("the next run knows of a power-on that has not shown yet", async () => {
  const { give, run, restart, clock, unit } = await oneOff([{
    quirks: ["slow-start", "ok-while-busy"],
  }]);
  await give(ON);
  await clock.advance(1000);
  await restart();
  assert.equal((await run(OFF)).state, "confirmed");
  await clock.advance(60_000);
  assert.equal(unit.device.power, "standby");
});

Deno.test("the stagger holds from one run to the next", async () => {
  const config = { staggerSeconds: 10 };
  const { give, run, restart, outcomes, units } = await oneOff([{ config }, { config }]);
  await run(ON);
  await restart();
  await outcomes(await give(ON, ["P2"]));
  const [first, second] = units.map(({ log }) => log.find(({ line }) => line === "%1POWR 1").at);
  assert.equal(Math.round((second - first) / 1000), 10);
});

Deno.test("a damaged memory is as good as none", async () => {
  const memory = memoryInMap();
  await (await oneOff([{ power: "on" }], memory)).read("info");
  const good = memory.texts.get(1);
  for (
    const text of [
      "",
      "null",
      "[]",
      good.slice(0, 50),
      good.replace(/\[.*?\]/, "7"),
      good.replace(":1,", ":2,"),
    ]
  ) {
    memory.texts.set(1, text);
    const { run } = await oneOff([{ power: "on" }], memory);
    assert.equal((await run(input("HDMI1"))).state, "confirmed", text);
  }
});

Deno.test("runs share the file, which stays small; one that cannot be written is harmless", async () => {
  await using work = new Workspace();
  const world = await oneOff([{}]);
  await world.read("status");
  const text = world.memory.texts.get(1);
  const open = (path = "state/cache") => new MemoryFile(work.path(path), world.clock);
  const [a, b] = [{ host: "fe80::1%eth0", port: 4352 }, { host: "b", port: 1 }];
  const [first, second] = [open(), open()];
  first.write(a, text);
  second.write(b, "damaged");
  await world.clock.advance(100);
  assert.deepEqual([open().read(a), open().read(b)], [text, "damaged"]);
  for (let count = 0; count < 600; count++) second.write(b, text);
  second.flush();
  assert.deepEqual([open().read(a), work.read("state/cache").split("\n").length], [text, 2]);
  const blocked = open("state/cache/below");
  blocked.write(a, text);
  blocked.flush();
  assert.equal(open("state/cache/below").read(a), undefined);
});

Deno.test("replies to a Class 2 query that were lost once do not fail the next run's freeze", async () => {
  const { read, restart, run, unit } = await oneOff([{ power: "on" }]);
  unit.tamper = (reply) => reply.startsWith("%2") ? Promise.resolve() : undefined;
  await read("status");
  unit.tamper = undefined;
  await restart();
  assert.deepEqual([(await run(FREEZE)).state, unit.device.frozen], ["confirmed", true]);
});
