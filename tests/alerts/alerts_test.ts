import assert from "node:assert/strict";
import { HOUR, HubRig, MINUTE } from "../support/hub_rig.ts";

async function watched(members, inventory = {}) {
  const hub = await new HubRig("2026-06-02T10:00Z", members, inventory).boot();
  hub.after = async (seconds) => (await hub.clock.advance(seconds * 1000), hub.news());
  return hub;
}

Deno.test("a fault is told when it lasts and when it clears, and not while it is unreadable", async () => {
  await using hub = await watched([{ config: { pollSeconds: 1 } }]);
  for (
    const [errors, seconds, texts] of [
      ["001000", 3, []],
      ["000000", 30, []],
      ["000010", 30, ["begin P1: filter warning"]],
      ["ERR3", 30, []],
      ["000020", 30, ["begin P1: filter error"]],
      ["000000", 30, ["clear P1: filter error"]],
    ]
  ) {
    hub.units[0].device.errors = errors;
    assert.deepEqual(await hub.after(seconds), texts, errors);
  }
});

Deno.test("a site that drops is one message, and a short outage none", async () => {
  await using hub = await watched(Array(30).fill({}));
  const wire = (wire) => hub.units.forEach((unit) => unit.wire = wire);
  wire("refuse");
  await hub.after(20);
  wire(undefined);
  assert.deepEqual(await hub.after(120), []);
  wire("drop");
  assert.deepEqual([(await hub.after(120)).length, hub.tries.length], [30, 1]);
  wire(undefined);
  assert.deepEqual([(await hub.after(120)).length, hub.tries.length], [30, 2]);
});

Deno.test("a refused password and a worn lamp begin and clear", async () => {
  await using hub = await watched([{
    password: "a",
    config: { password: "b", lampLifeHours: 1300 },
  }]);
  assert.match((await hub.after(20)).join(), /^begin P1: password refused/);
  hub.units[0].device.password = "b";
  assert.match(
    (await hub.after(320)).join(),
    /^begin P1: lamp near its life of 1300 h,clear P1: password/,
  );
  hub.units[0].device.spec.lampHours = [0];
  assert.match((await hub.after(330)).join(), /^clear P1: lamp near/);
});

Deno.test("across restarts, what stands is not told again, and what cleared meanwhile is", async () => {
  await using hub = await watched([{ errors: "010000" }, { errors: "000020" }, { wire: "refuse" }]);
  assert.equal((await hub.after(90)).length, 3);
  await hub.crash();
  hub.units[1].device.errors = "000000";
  await hub.boot();
  assert.deepEqual(await hub.after(120), ["clear P2: filter error"]);
});

Deno.test("a channel that returns hears what still stands, also after a restart", async () => {
  await using hub = await watched([{ errors: "010000" }, { errors: "000020" }]);
  hub.refusal = {};
  await hub.after(120);
  assert.deepEqual(hub.troubles(), ["Alerts are not getting out: channel 1 (webhook) is down"]);
  hub.units[1].device.errors = "000000";
  await hub.restart();
  await hub.after(120);
  hub.refusal = undefined;
  assert.deepEqual([await hub.after(21), hub.troubles()], [["begin P1: lamp warning"], []]);
  assert.deepEqual(await hub.after(120), []);
});

Deno.test("Retry-After is honoured, and a refusal that is final is tried rarely", async () => {
  for (const [refusal, seconds] of [[{ retryAfterMs: 200_000 }, 200], [{ isFinal: true }, 300]]) {
    await using hub = await watched([{ errors: "010000" }]);
    hub.refusal = refusal;
    await hub.after(30);
    hub.refusal = undefined;
    assert.equal((await hub.after(400)).length, 1);
    assert.equal(Math.round((hub.tries[1] - hub.tries[0]) / 1000), seconds);
  }
});

Deno.test("a silenced projector is told of once the silence ends", async () => {
  await using hub = await watched([{ errors: "010000" }], { defaults: { pollSeconds: 60 } });
  await hub.mark("silence", HOUR, "P1");
  await hub.restart(MINUTE);
  assert.deepEqual(await hub.after(3500), []);
  assert.deepEqual(await hub.after(100), ["begin P1: lamp warning"]);
});

Deno.test("a channel hears of its targets, of the hub, and of another channel that cannot work", async () => {
  const channels = [
    { kind: "slack", url: "http://127.0.0.1/all" },
    { kind: "ntfy", url: "http://127.0.0.1/two", targets: ["P2"] },
    { kind: "teams", urlEnv: "NOT_SET_ANYWHERE" },
  ];
  await using hub = await watched([{ errors: "010000" }, { errors: "010000" }], {
    alerts: { channels },
  });
  await hub.clock.advance(2 * MINUTE);
  assert.deepEqual(hub.told.map(({ url, subject }) => `${url.slice(-3)} ${subject}`).sort(), [
    "all P1",
    "all P2",
    "all hub",
    "two P2",
    "two hub",
  ]);
  assert.match(
    hub.told.at(-1).detail,
    /channel 3 \(teams\) cannot be used: the url variable NOT_SET_ANYWHERE is not set/,
  );
});
