import assert from "node:assert/strict";
import { HOUR, HubRig, MINUTE } from "../support/hub_rig.ts";
import { hoursWith, hubAt, LIT } from "../support/opening_hours.ts";
import { BLANK, ON, rig } from "../support/rig.ts";

const SLOW = { defaults: { pollSeconds: 20 } };
const hubOf = (members, inventory = SLOW) =>
  new HubRig("2026-06-02T10:00Z", members, inventory, { beatMs: 5000 }).boot();

async function drop(hub, unit, ms) {
  unit.wire = "refuse";
  await hub.clock.advance(ms);
  unit.wire = undefined;
}

Deno.test("polls, failures by cause and times are counted, and forgotten after an hour", async () => {
  const config = { pollSeconds: 30 };
  const { fleet, clock, unit } = await rig([{ latencyMs: 40, config }], { keepsNews: false });
  const lastHour = () => fleet.linkCounterOf("P1").lastHour();
  await clock.advance(5 * MINUTE);
  for (const wire of ["refuse", "drop"]) {
    unit.wire = (unit.dials = [], wire);
    while (unit.dials.length === 0) await clock.advance(100);
    unit.wire = undefined;
    await clock.advance(MINUTE);
  }
  unit.device.spec.latencyMs = 900;
  await clock.advance(MINUTE);
  unit.device.spec.latencyMs = 40;
  const { polls, ...rest } = lastHour();
  assert.ok(polls >= 16 && polls <= 19, String(polls));
  assert.deepEqual(rest, {
    failedPolls: 2,
    drops: 0,
    failures: { refused: 1, timeout: 1, hangUp: 0, silence: 0, garbled: 0, password: 0 },
    medianMs: 40,
    slowestMs: 900,
    connectMedianMs: 40,
    connectSlowestMs: 900,
  });
  await clock.advance(75 * MINUTE);
  assert.deepEqual([lastHour().failedPolls, lastHour().slowestMs], [0, 40]);
  assert.ok(lastHour().polls >= 120 && lastHour().polls <= 141);
  assert.equal(fleet.linkCounterOf("P1").totals.failedPolls, 2);
});

Deno.test("a projector's own habits are no loss of its link", async () => {
  const quirks = ["silent-class2", "closes-after-reply", "deaf-after-power", "digest-each-time"];
  const world = await rig(quirks.map((quirk) => ({ quirks: [quirk] })), { settleMs: MINUTE });
  await world.give(ON);
  await world.clock.advance(5 * MINUTE);
  const failed = quirks.map((_, index) =>
    world.fleet.linkCounterOf(`P${index + 1}`).totals.failedPolls
  );
  assert.deepEqual(failed, [0, 0, 0, 0]);
});

Deno.test("a link that drops for half a minute at a time is told once, across a restart", async () => {
  await using hub = await hubOf([{}, {}]);
  const dropTwice = async () => {
    for (let count = 0; count < 2; count++) {
      await hub.clock.advance(5 * MINUTE);
      await drop(hub, hub.units[0], 30_000);
    }
    await hub.clock.advance(MINUTE);
  };
  await dropTwice();
  assert.deepEqual(hub.news(), []);
  await dropTwice();
  assert.deepEqual(hub.news(), [
    "begin P1: its link keeps failing: it dropped 3 times or more within an hour",
  ]);
  await hub.restart();
  await dropTwice();
  await dropTwice();
  await hub.clock.advance(50 * MINUTE);
  assert.deepEqual(hub.news(), []);
  await hub.clock.advance(25 * MINUTE);
  assert.match(hub.news().join(), /^clear P1: its link keeps failing[^,]*$/);
});

Deno.test("a link that loses polls is flaky, and one long outage is not", async () => {
  await using hub = await hubOf([{}, {}]);
  hub.units[0].losesOneIn = 5;
  await hub.clock.advance(MINUTE);
  await drop(hub, hub.units[1], 40 * MINUTE);
  await hub.clock.advance(25 * MINUTE);
  const { polls, failedPolls } = hub.site.fleet.linkCounterOf("P2").totals;
  assert.equal(Math.round(10 * failedPolls / polls), 6, "40 of 66 minutes were lost");
  const told = hub.news().filter((text) => text.includes("keeps failing"));
  assert.match(told.join(), /^begin P1: its link keeps failing: it lost 2\d% of its polls$/);
});

Deno.test("history keeps a summary an hour, through a restart and a new name", async () => {
  await using hub = await hubOf([{ latencyMs: 30 }]);
  const startAt = hub.clock.now();
  const linkIn = async (name, from, to) => {
    const query = { projectors: [name], since: startAt + from * HOUR, until: startAt + to * HOUR };
    return (await hub.site.fleet.services.stories(query))[0].link;
  };
  await hub.until("11:10");
  await drop(hub, hub.units[0], 2 * MINUTE);
  await hub.until("11:30");
  await hub.stop();
  hub.edit(({ projectors }) => projectors[0].name = "Hall");
  await hub.boot();
  await hub.until("12:30");
  const hours = [
    await linkIn("Hall", 0, 1),
    await linkIn("Hall", 1, 2),
    await linkIn("Hall", 2, 3),
  ];
  assert.deepEqual(hours.map(({ polls }) => Math.round(polls / 30)), [6, 6, 3]);
  assert.deepEqual(hours.map(({ failedPolls }) => failedPolls > 0), [false, true, false]);
  assert.deepEqual([hours[1].replyMs, hours[1].slowestMs, await linkIn("Hall", 3, 4)], [
    30,
    30,
    null,
  ]);
});

Deno.test("no signal is told after five minutes of opening hours, unless it is blanked", async () => {
  const dark = { ...LIT, deadInputs: ["31"] };
  await using hub = await hubAt("10:30", [dark, dark, LIT], hoursWith({ closed: undefined }));
  await hub.give(BLANK, "P2");
  await hub.until("10:34:50");
  assert.deepEqual(hub.news(), []);
  await hub.until("10:37");
  assert.deepEqual(hub.news(), ["begin P1: no signal during opening hours"]);
  // A blank neither ends it nor has it told again.
  await hub.give(BLANK, "P1");
  await hub.until("10:40");
  await hub.give({ ...BLANK, on: false }, "P1", "P2");
  await hub.until("10:47");
  assert.deepEqual(hub.news(), ["begin P2: no signal during opening hours"]);
  hub.units[0].device.spec.deadInputs = [];
  await hub.until("10:50");
  assert.deepEqual(hub.news(), ["clear P1: no signal during opening hours"]);
  await hub.until("12:10");
  const aboutSignal = hub.news().filter((text) => text.includes("signal"));
  assert.deepEqual(aboutSignal, ["no longer applies P2: no signal during opening hours"]);
});
