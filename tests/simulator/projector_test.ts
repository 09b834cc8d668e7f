import assert from "node:assert/strict";
import { promisify } from "node:util";
import PJLink from "pjlink";
import { md5Proof } from "../../src/pjlink/mod.ts";
import { SimulatedProjector } from "../../src/simulator/mod.ts";
import { FakeClock } from "../support/fake_clock.ts";
import { socketPair } from "../support/memory_socket.ts";
import { eventually, Workspace } from "../support/workspace.ts";

/** A bare connection: `say` returns all that comes back, and "EOF" for a hang-up. */
function dial(projector) {
  const [ours, theirs] = socketPair();
  let heard = "";
  projector.accept(theirs);
  (async () => {
    const buffer = new Uint8Array(256);
    for (let count; (count = await ours.read(buffer)) !== null;) {
      heard += new TextDecoder().decode(buffer.subarray(0, count));
    }
    heard += "EOF";
  })().catch(() => {});
  const say = async (line, waitMs = 0) => {
    if (line) ours.write(new TextEncoder().encode(`${line}\r`));
    await projector.clock.advance(waitMs);
    return [heard, heard = ""][0];
  };
  return { say, socket: ours };
}

Deno.test("the simulator answers as the specification says", async () => {
  const { say } = dial(new SimulatedProjector({ class: 1, lampHours: [12, 345] }, new FakeClock()));
  assert.equal(await say(), "PJLINK 0\r");
  for (
    const [line, reply, waitMs] of [
      ["%1powr ?", "%1POWR=0\r"],
      ["%1INPT 31", "%1INPT=ERR3\r"],
      ["%1POWR 2", "%1POWR=ERR2\r"],
      ["%1ABCD ?", "%1ABCD=ERR1\r"],
      ["%2SNUM ?", "%2SNUM=ERR1\r"],
      ["POWR ?", ""],
      ["%1POWR 1", "%1POWR=OK\r"],
      ["%1POWR 0", "%1POWR=ERR3\r"],
      ["%1POWR ?", "%1POWR=3\r", 4000],
      ["%1INPT 39", "%1INPT=ERR2\r"],
      ["%1INST ?", "%1INST=11 31 32 51\r"],
      ["%1AVMT 21", "%1AVMT=OK\r"],
      ["%1AVMT ?", "%1AVMT=21\r"],
      ["%1LAMP ?", "%1LAMP=12 1 345 1\r"],
      ["%1POWR 0", "%1POWR=OK\r"],
      ["%1POWR ?", "%1POWR=2\r", 29_999],
      ["", "EOF", 1],
    ]
  ) assert.equal(await say(line, waitMs), reply, line);
});

Deno.test("it takes the digest once or on every line, and one controller at a time", async () => {
  const projector = new SimulatedProjector({ password: "pw" }, new FakeClock());
  const first = dial(projector);
  const digest = md5Proof(/^PJLINK 1 ([0-9a-f]{8})\r$/.exec(await first.say())[1], "pw");
  for (const prefix of [digest, "", digest]) {
    assert.equal(await first.say(`${prefix}%1POWR ?`), "%1POWR=0\r");
  }
  assert.equal(await dial(projector).say(), "EOF");
  first.socket.close();
  await first.say();
  const second = dial(projector);
  await second.say();
  assert.equal(await second.say(`${digest}%1POWR 1`), "PJLINK ERRA\r");
  assert.equal(projector.device.power, "standby");
});

Deno.test("under sticky-slot, an abrupt close keeps the slot taken", async () => {
  const projector = new SimulatedProjector({ quirks: ["sticky-slot"] }, new FakeClock());
  const [ours, theirs] = socketPair();
  projector.accept(theirs);
  ours.close();
  await projector.clock.advance(0);
  assert.equal(await dial(projector).say("", 30_000), "EOF");
  assert.equal(await dial(projector).say(), "PJLINK 0\r");
});

for (const password of [undefined, "JBMIAProjectorLink"]) {
  Deno.test(`npm's pjlink client drives it ${password ? "with" : "without"} a password`, async () => {
    await using work = new Workspace();
    const { address, device } = work.projector({ password, name: "Hall", warmUpMs: 50 });
    const client = new PJLink(address.host, address.port, password);
    const call = (method, ...args) => promisify(client[method].bind(client))(...args);
    await call("powerOn");
    await eventually(async () => await call("getPowerState") === PJLink.POWER.ON);
    await call("setInput", PJLink.INPUT.DIGITAL, 2);
    assert.deepEqual([await call("getName"), device.input], ["Hall", "32"]);
    assert.deepEqual(await call("getLamps"), [{ hours: 1234, on: true }]);
    client.disconnect();
  });
}
