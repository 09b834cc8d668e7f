import assert from "node:assert/strict";
import { HOUR, HubRig, MINUTE } from "../support/hub_rig.ts";
import { hubAt, LIT } from "../support/opening_hours.ts";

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
  hub.units[0].device.spec.lampHours = [2];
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

Deno.test("a dead projector that is disabled, removed or renamed is no longer watched", async () => {
  await using hub = await watched(Array(4).fill({ wire: "refuse" }));
  await hub.after(90);
  hub.refusal = {};
  hub.edit(({ projectors }) => {
    projectors[0].enabled = false;
    projectors[1].name = "Stage";
    projectors.splice(2, 1);
  });
  await hub.after(20);
  await hub.crash();
  hub.edit(({ projectors }) => projectors.pop());
  hub.refusal = undefined;
  await hub.boot();
  assert.deepEqual((await hub.after(90)).map((text) => text.split(":")[0]), [
    ...["P1", "P2", "P3", "P4"].map((name) => `no longer watched ${name}`),
    "begin Stage",
  ]);
  assert.deepEqual(JSON.parse(Deno.readTextFileSync(hub.fileOf("alerts.json"))).ended, []);
});

Deno.test("an alert has its venue, its group, the time at which it began, and advice", async () => {
  const alerts = { venue: "City Museum", webhook: "http://127.0.0.1/a" };
  await using hub = await watched([{ config: { groups: ["hall", "east"] } }], { alerts });
  await hub.after(60);
  hub.units[0].wire = "refuse";
  await hub.after(120);
  hub.units[0].wire = undefined;
  await hub.after(60);
  const [{ venue, id, alerts: [begin] }, { id: nextId, alerts: [clear] }] = hub.messages;
  assert.deepEqual([venue, begin.group, begin.since.slice(11, 18)], [
    "City Museum",
    "hall",
    "10:01:0",
  ]);
  assert.match(begin.advice, /^Check that it has mains power/);
  assert.deepEqual([clear.advice, id === nextId], [undefined, false]);
});

Deno.test("with no name of its own, a venue goes by its hours, or else by its file", async () => {
  await using hub = await watched([{ errors: "010000" }]);
  await hub.after(20);
  await using gallery = await hubAt("10:00", [{ ...LIT, errors: "010000" }]);
  await gallery.clock.advance(20_000);
  assert.match(
    `${hub.messages[0].venue}|${gallery.messages[0].venue}`,
    /^projectors.json( on .+)?\|Galleries( on .+)?$/,
  );
  assert.equal(gallery.messages[0].timezone, "UTC");
});

Deno.test("a silenced projector is told of neither at a boundary, nor as the hub stops or starts", async () => {
  await using hub = await hubAt("09:48", [{ wire: "refuse" }, { errors: "010000" }]);
  await hub.mark("silence", HOUR, "P1", "P2");
  await hub.until("09:57");
  await hub.stop();
  await hub.boot();
  await hub.until("10:00");
  assert.deepEqual(hub.told, []);
  assert.match(hub.history("schedule")[0], /failed \(P1: connection refused/);
  hub.units[0].wire = undefined;
  await hub.until("10:02");
  assert.deepEqual([hub.told, hub.powers()], [[], "on on"]);
});

Deno.test("a failed scene is told to the channels of its culprits, and so is its end", async () => {
  const channels = ["P1", "P2", "P3"].map((name) => ({
    kind: "slack",
    url: `http://127.0.0.1/${name}`,
    targets: [name],
  }));
  const scenes = {
    open: { target: ["P1", "P2"], power: "on" },
    close: { target: "P1", power: "off" },
  };
  await using hub = await hubAt("09:49", [{ wire: "refuse" }, {}, {}], {
    scenes,
    alerts: { channels },
  });
  const heard = () =>
    hub.told.splice(0).filter(({ kind }) => kind === "scene").map(({ url, state }) =>
      `${url.slice(-2)} ${state}`
    );
  await hub.until("09:52");
  hub.units[0].wire = undefined;
  await hub.until("09:54");
  assert.deepEqual(heard(), ["P1 begin", "P1 clear"]);
  await hub.restart(24.5 * HOUR);
  await hub.clock.advance(MINUTE);
  assert.deepEqual(heard().sort(), ["P1 begin", "P1 clear", "P2 begin", "P2 clear"]);
});

Deno.test("a scheduled scene that fails is told each time, and cleared by its next good run", async () => {
  const schedule = [{ cron: "*/10 * * * *", scene: "open", timezone: "UTC" }];
  await using hub = await hubAt("10:09", [{ quirks: ["ignores-commands"] }, {}], {
    schedule,
    hours: undefined,
  });
  await hub.until("10:25");
  hub.units[0].device.quirks.clear();
  await hub.until("10:45");
  assert.deepEqual(hub.news().map((text) => text.slice(0, 20)), [
    "begin open: P1: the ",
    "begin open: P1: the ",
    "clear open: ran well",
  ]);
});

Deno.test("a recipient who is refused is tried again alone, across a restart, and the others hear of that", async () => {
  const channels = [{
    kind: "email",
    url: "smtp://127.0.0.1",
    from: "a@example.org",
    to: ["b@example.org", "c@example.org"],
  }];
  await using hub = await watched([{ errors: "010000" }], { alerts: { channels } });
  const refusals = new Map([[1, { ok: false, answer: "refuses recipient 2" }]]);
  hub.refusal = (_url, places) => ({ ok: places.includes(0), refusals });
  await hub.after(120);
  const mails = () =>
    hub.messages.splice(0).map(({ places, alerts }) =>
      `${places} ${alerts.map(({ state, subject }) => `${state} ${subject}`)}`
    );
  const { id } = hub.messages[0];
  assert.deepEqual(mails(), ["0,1 begin P1", "0 begin hub"]);
  assert.deepEqual(hub.troubles(), [
    "Alerts are not getting out: channel 1 (email) refuses recipient 2",
  ]);
  await hub.stop();
  hub.refusal = undefined;
  await hub.boot();
  await hub.after(120);
  assert.equal(hub.messages[0].id, id);
  assert.deepEqual([mails(), hub.troubles()], [["1 begin P1", "0 clear hub"], []]);
});

Deno.test("a channel that throws is a trouble of its own, and the others go on", async () => {
  const channels = ["bad", "good"].map((name) => ({
    kind: "slack",
    url: `http://127.0.0.1/${name}`,
  }));
  await using hub = await watched([{ errors: "010000" }], { alerts: { channels } });
  hub.refusal = (url) => url.endsWith("bad") ? assert.fail("boom") : undefined;
  assert.deepEqual(await hub.after(120), [
    "begin P1: lamp warning",
    "begin hub: Alerts are not getting out: channel 1 (slack) has an internal error: boom",
  ]);
  hub.edit(({ alerts }) => alerts.channels.shift());
  assert.match((await hub.after(60)).join(), /^clear hub: Alerts/);
});

Deno.test("a channel is tried after 2, 10 and 20 s, at once with a new token, and not when there is nothing left", async () => {
  await using hub = await watched([{ errors: "010000" }]);
  hub.refusal = {};
  await hub.after(70);
  assert.deepEqual(
    hub.tries.slice(1).map((at, index) => Math.round((at - hub.tries[index]) / 1000)),
    [2, 10, 20, 20],
  );
  hub.refusal = { isFinal: true };
  await hub.after(30);
  const count = hub.tries.length;
  hub.edit(({ alerts }) => alerts.channels[0].token = "new");
  await hub.after(5);
  assert.equal(hub.tries.length, count + 1);
  hub.units[0].device.errors = "000000";
  await hub.after(400);
  assert.deepEqual([hub.tries.length, hub.troubles()], [count + 1, []]);
});

Deno.test("news that keeps coming is not held back for long, and what is untold at a stop goes out", async () => {
  await using hub = await watched(Array(16).fill({ config: { pollSeconds: 1 } }));
  for (const unit of hub.units) {
    unit.device.errors = "010000";
    await hub.clock.advance(2000);
  }
  assert.equal(hub.tries.length, 1);
  await hub.clock.advance(5500);
  await hub.stop();
  assert.equal(hub.told.length, 16);
});

Deno.test("faults reach the log, with or without a channel", async () => {
  await using hub = await watched([{ errors: "010000" }], { alerts: undefined });
  await hub.after(20);
  hub.units[0].device.errors = "000000";
  await hub.after(20);
  assert.deepEqual(hub.log, ["P1: lamp warning", "P1: lamp warning cleared"]);
});

Deno.test("a fault that flaps stands from its third time, until it has been away for ten minutes", async () => {
  await using hub = await watched([{ config: { pollSeconds: 1 } }]);
  const told = [];
  for (let turn = 0; turn < 16; turn++) {
    hub.units[0].device.errors = turn % 2 ? "000000" : "000010";
    told.push(...await hub.after(30));
  }
  assert.deepEqual(told.map((text) => text.split(" ")[0]).join(), "begin,clear,begin,clear,begin");
  assert.deepEqual(await hub.after(9 * 60), []);
  assert.deepEqual(await hub.after(60), ["clear P1: filter warning"]);
});

Deno.test("a projector that is slow to connect after a restart has not cleared its trouble", async () => {
  await using hub = await watched([{ wire: "drop", config: { timeoutSeconds: 30 } }]);
  assert.match((await hub.after(200)).join(), /^begin P1: /);
  await hub.restart();
  await hub.clock.advance(20_000);
  assert.deepEqual([hub.state().link, await hub.after(200)], ["connecting", []]);
});

Deno.test("a projector that is offline again and again is back at once each time", async () => {
  await using hub = await watched([{}]);
  const told = [];
  for (let turn = 0; turn < 8; turn++) {
    hub.units[0].wire = turn % 2 ? undefined : "refuse";
    told.push(...await hub.after(90));
  }
  assert.equal(told.filter((text) => !text.includes("keeps failing")).length, 8);
});
