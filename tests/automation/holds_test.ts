import assert from "node:assert/strict";
import { HOUR, MINUTE } from "../support/hub_rig.ts";
import { hubAt, LIT } from "../support/opening_hours.ts";

const held = (hub) =>
  hub.site.fleet.snapshot().projectors.filter(({ hold }) => hold).map(({ port }) => port);

Deno.test("a hold keeps hours and schedule away, survives a restart and a rename, and is in history", async () => {
  const schedule = [{ cron: "58 11 * * *", scene: "close", timezone: "UTC" }];
  await using hub = await hubAt("11:50", [LIT, LIT], { schedule });
  await hub.mark("hold", HOUR, "P1");
  hub.edit(({ projectors }) => projectors[0].name = "Stage");
  await hub.clock.advance(MINUTE);
  await hub.restart();
  await hub.until("12:45");
  assert.deepEqual([hub.powers(), hub.news(), hub.state().hold.note], ["on standby", [], "show"]);
  assert.equal(hub.state().expected.why, "held by stage until 12:50: show");
  assert.match(hub.history("hold")[0], /^hold until .* by stage \(show\)$/);
  assert.equal(hub.history("schedule")[0], "scheduled scene close: done (left alone: Stage)");
  await hub.until("13:00");
  assert.deepEqual([hub.powers(), hub.state().hold], ["on standby", null]);
  assert.deepEqual(hub.news(), ["begin Stage: should be off (Galleries)"]);
});

Deno.test("a hold stops an automatic command that waits its turn, and its end switches on", async () => {
  await using hub = await hubAt("09:49", [{}, {}], { defaults: { staggerSeconds: 60 } });
  await hub.until("09:50:10");
  await hub.mark("hold", 10 * MINUTE, "P2");
  await hub.until("10:00");
  assert.equal(hub.powers(), "on standby");
  await hub.until("10:01");
  assert.deepEqual([hub.powers(), hub.units[1].device.input], ["on on", "31"]);
});

Deno.test("a run that finds every projector held is cancelled, and nobody is told", async () => {
  await using hub = await hubAt("09:49");
  await hub.mark("hold", HOUR, "P1");
  await hub.until("10:00");
  assert.deepEqual([hub.history("schedule"), hub.news()], [[
    "scene open by hours: cancelled (left alone: P1)",
  ], []]);
});

Deno.test("a hold that cannot be meant is refused", async () => {
  await using hub = await hubAt("09:49");
  const hold = (request) =>
    hub.site.fleet.services.mark({
      kind: "hold",
      projectors: ["P1"],
      forMs: 1000,
      note: null,
      ...request,
    });
  await assert.rejects(hold({ forMs: 0 }), /between a second and a year/);
  await assert.rejects(hold({ forMs: 400 * 24 * HOUR }), /between a second and a year/);
  await assert.rejects(hold({ note: "x".repeat(501) }), /500 characters/);
  await assert.rejects(hold({ projectors: ["P1", "Gone"] }), /no longer in the inventory/);
  assert.deepEqual(held(hub), []);
});

const pointAt = (hub, name) => {
  Deno.removeSync(hub.path);
  Deno.symlinkSync(`${hub.folder}/${name}`, hub.path);
};
const copyTo = (hub, name) => Deno.copyFileSync(hub.path, `${hub.folder}/${name}`);
const CHANGES = {
  "two names are swapped": (hub) =>
    hub.edit(({ projectors: [a, b] }) => [a.name, b.name] = [b.name, a.name]),
  "the file is moved, with a link in its place": (
    hub,
  ) => (copyTo(hub, "moved.json"), pointAt(hub, "moved.json")),
  "the link is pointed elsewhere": (
    hub,
  ) => (copyTo(hub, "winter.json"), pointAt(hub, "winter.json")),
};

for (const isRunning of [true, false]) {
  Deno.test(`a hold stays with its projector through changes under a ${isRunning ? "running" : "stopped"} hub`, async () => {
    await using hub = await hubAt("10:00", [{}, {}]);
    await hub.mark("hold", HOUR, "P1");
    for (const [what, change] of Object.entries(CHANGES)) {
      if (!isRunning) await hub.stop();
      change(hub);
      if (!isRunning) await hub.boot();
      await hub.clock.advance(MINUTE);
      assert.equal(hub.site.fleet.info.inventoryPath, Deno.realPathSync(hub.path));
      await hub.restart();
      await hub.clock.advance(MINUTE);
      assert.deepEqual([held(hub), hub.powers()], [[1], "standby on"], what);
    }
  });
}

Deno.test("a hold follows a new address, and after that a new name", async () => {
  await using hub = await hubAt("10:00", [{}, {}]);
  await hub.mark("hold", HOUR, "P1");
  hub.edit(({ projectors }) => projectors[0].host = "127.0.0.2");
  await hub.clock.advance(MINUTE);
  hub.edit(({ projectors }) => projectors[0].name = "Stage");
  await hub.clock.advance(MINUTE);
  assert.deepEqual([held(hub), hub.powers()], [[1], "standby on"]);
});

Deno.test("a hold counts under a copy of the inventory, and a release there ends it for both", async () => {
  await using hub = await hubAt("10:00", [{}, {}]);
  await hub.mark("hold", HOUR, "P1");
  await hub.mark("silence", HOUR, "P1");
  const first = hub.path;
  const restartOn = async (path) => {
    await hub.stop();
    hub.path = path;
    await hub.boot();
    await hub.clock.advance(MINUTE);
  };
  copyTo(hub, "copy.json");
  await restartOn(`${hub.folder}/copy.json`);
  assert.deepEqual([held(hub), hub.powers()], [[1], "standby on"]);
  await hub.mark("hold", 5 * MINUTE, "P1");
  assert.equal(hub.state().hold.until, hub.clock.now() + 5 * MINUTE);
  assert.ok(hub.state().silence);
  await hub.mark("release", 0, "P1");
  await restartOn(first);
  assert.deepEqual([held(hub), hub.state().silence ?? null], [[], null]);
});

Deno.test("all that a hub has stored goes along with an inventory that is moved", async () => {
  await using hub = await hubAt("11:00", [{ ...LIT, errors: "010000" }]);
  await hub.open("23:00");
  await hub.until("11:01");
  await hub.stop();
  hub.news();
  Deno.renameSync(hub.path, hub.path = `${hub.folder}/elsewhere.json`);
  await hub.boot();
  await hub.until("12:05");
  assert.deepEqual([hub.powers(), hub.news()], ["on", []]);
});
