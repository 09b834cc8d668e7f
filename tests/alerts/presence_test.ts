import assert from "node:assert/strict";
import { Heartbeat } from "../../src/alerts/heartbeat.ts";
import { Presence } from "../../src/alerts/presence.ts";
import { FakeClock } from "../support/fake_clock.ts";
import { HubRig, MINUTE } from "../support/hub_rig.ts";

Deno.test("a hub records each absence, and tells of a crash or of over a minute", async () => {
  await using hub = await new HubRig("2026-06-02T10:00Z", [{}], {}).boot();
  for (const [end, ms] of [["stop", 30_000], ["stop", 5 * MINUTE], ["crash", 2000]]) {
    await hub.clock.advance(10.5 * MINUTE);
    await hub[end]();
    await hub.clock.advance(ms);
    await hub.boot();
  }
  await hub.clock.advance(MINUTE);
  const stories = [
    "was away for 30s: it was stopped",
    "was away for 5m: it was stopped",
    "was away for up to 32s: it crashed, hung or lost its power",
  ];
  assert.deepEqual(hub.history("hub"), stories.map((story) => `hub ${story}`));
  assert.deepEqual(
    hub.told.map(({ detail }) => detail),
    stories.slice(1).map((story) => `${story}. It is running again`),
  );
  assert.match(`${hub.told[0].since} ${hub.told[0].advice}`, /T10:21:30.* If this happens again/);
});

Deno.test("a hub that was frozen for over a minute says so when it goes on", async () => {
  const clock = new FakeClock();
  let frozenMs = 0;
  const own = {
    now: () => clock.now() + frozenMs,
    ticks: () => clock.ticks() + frozenMs,
    after: clock.after.bind(clock),
  };
  const absences = [];
  new Presence(own, { path: undefined, onTrouble() {} }, 1000, (absence) => absences.push(absence));
  for (const ms of [50_000, 90_000]) {
    frozenMs += ms;
    await clock.advance(5 * MINUTE);
  }
  assert.deepEqual(absences.map(({ cause, ms }) => [cause, ms]), [["frozen", 90_000]]);
});

Deno.test("the heartbeat keeps its interval, pauses while the hub does not work, and is a trouble if it fails", async () => {
  const clock = new FakeClock();
  const world = { isWorking: true, ok: true, calls: [], trouble: null };
  const heartbeat = new Heartbeat({
    clock,
    isWorking: () => world.isWorking,
    get(url) {
      world.calls.push(`${url}${clock.ticks() / 1000}`);
      return Promise.resolve({ ok: world.ok, answer: "is down" });
    },
    onTrouble: (trouble) => world.trouble = trouble,
    onError: assert.ifError,
  });
  heartbeat.configure({ url: "a", everySeconds: 10 });
  await clock.advance(15_000);
  heartbeat.configure({ url: "a", everySeconds: 10 });
  world.isWorking = false;
  await clock.advance(20_500);
  Object.assign(world, { isWorking: true, ok: false });
  await clock.advance(4500);
  assert.equal(world.trouble, "The heartbeat is not getting out: its monitor is down");
  world.ok = true;
  heartbeat.configure({ url: "b", everySeconds: 60 });
  await clock.advance(30_000);
  assert.equal(world.trouble, null);
  heartbeat.configure({ url: "", everySeconds: 10, problem: "it is not set" });
  await clock.advance(2 * MINUTE);
  assert.deepEqual(world.calls, ["a0", "a10", "a36", "b40"]);
  assert.match(world.trouble, /cannot be used: it is not set$/);
});

Deno.test("a record of presence that gets damaged is a trouble, and a stop is its last word", async () => {
  const clock = new FakeClock();
  const path = Deno.makeTempDirSync();
  let trouble;
  const presence = new Presence(
    clock,
    { path, onTrouble: (_, text) => trouble = text },
    1000,
    () => {},
  );
  Deno.writeTextFileSync(`${path}/presence.json`, "{");
  await clock.advance(2000);
  assert.match(trouble, /damaged/);
  presence.stop();
  await clock.advance(5 * MINUTE);
  assert.equal(JSON.parse(Deno.readTextFileSync(`${path}/presence.json`)).isRunning, false);
  Deno.removeSync(path, { recursive: true });
});
