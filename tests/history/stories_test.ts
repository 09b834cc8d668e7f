import assert from "node:assert/strict";
import { DatabaseSync } from "node:sqlite";
import { describeEntry } from "../../src/history/mod.ts";
import { usageOf } from "../../src/history/usage.ts";
import { HOUR, HubRig, MINUTE } from "../support/hub_rig.ts";
import { OFF, ON } from "../support/rig.ts";

const START = Date.parse("2026-06-02T00:00Z");
const hubOf = (members, defaults, beatMs = MINUTE) =>
  new HubRig("2026-06-02T00:00Z", members, { defaults: { pollSeconds: 60, ...defaults } }, {
    beatMs,
  }).boot();
const servicesOf = (hub) => hub.site.fleet.usedBy("ana").services;

function storiesOf(hub, query) {
  const projectors = hub.site.inventory.projectors.map(({ name }) => name);
  return hub.clock.until(
    servicesOf(hub).stories({ projectors, since: START, until: hub.clock.now(), ...query }),
  );
}
const inHours = ({ ms }) => Object.values(ms).map((part) => Math.round(part / HOUR * 5) / 5);

Deno.test("a day is told as it was, and what nobody watched is unknown", async () => {
  await using hub = await hubOf([{}, { config: { enabled: false } }]);
  await hub.until("02:00");
  await hub.give(ON, "P1");
  await hub.until("05:00");
  await hub.restart(4 * HOUR);
  await hub.until("10:00");
  hub.units[0].device.errors = "020000";
  await hub.until("10:30");
  hub.units[0].device.errors = "000000";
  await hub.until("11:00");
  await hub.give(OFF, "P1");
  await hub.until("12:00");
  hub.mains(hub.units[0], false);
  await hub.until("14:00");
  const [story, disabled] = await storiesOf(hub, { slots: 14 });
  assert.deepEqual([inHours(story), story.starts, story.faults], [[5, 3, 2, 4], 1, 1]);
  assert.deepEqual([1, 3, 6, 9, 10, 13].map((hour) => story.strip[hour]), [
    "standby",
    "on",
    "unknown",
    "on",
    "fault",
    "offline",
  ]);
  assert.deepEqual(inHours(disabled), [0, 0, 0, 14]);
  const [part] = await storiesOf(hub, { since: START + 3 * HOUR, until: START + 6 * HOUR });
  assert.deepEqual([inHours(part), part.starts], [[2, 0, 0, 1], 0]);
});

Deno.test("a clock that jumps, and a time out of the inventory, are unknown; a rename is not", async () => {
  await using hub = await hubOf([{ power: "on" }]);
  await hub.until("01:00");
  hub.skewMs = 3 * HOUR;
  await hub.until("02:00");
  hub.edit(({ projectors }) => projectors[0].enabled = false);
  await hub.until("04:00");
  hub.edit(({ projectors }) => Object.assign(projectors[0], { enabled: true, name: "Hall" }));
  await hub.until("05:00");
  const [story] = await storiesOf(hub, { until: START + 8 * HOUR });
  assert.deepEqual(inHours(story), [3, 0, 0, 5]);
});

Deno.test("a drop in hours is a replacement, once, and each lamp falls due by its own use", async () => {
  const config = { groups: ["dome"], pollSeconds: 3600 };
  await using hub = await hubOf(
    [{ power: "on", lampHours: [1900, 1000], config }],
    { lampLifeHours: 2000 },
    HOUR,
  );
  const { device } = hub.units[0];
  for (let day = 0; day < 10; day++) {
    device.spec.lampHours = [
      day < 8 ? 1900 + day * 10 : day - 8,
      1000 + day * 10 - (day === 3 ? 11 : 0),
    ];
    if (day === 5) device.spec.filterHours = 0;
    await hub.clock.advance(24 * HOUR);
  }
  assert.deepEqual(hub.history("replacement"), [
    "filter replaced (after 321 h)",
    "lamp 1 replaced (after 1970 h)",
  ]);
  assert.equal(hub.history("lamp")[0], "lamps at 1900 h and 1000 h");
  const { projectors: [{ lamps }], groups } = usageOf(
    [{ ...hub.state(), lampModels: null }],
    await storiesOf(hub),
  );
  assert.deepEqual(lamps.map(({ due, partNumber }) => [due?.slice(0, 7), partNumber]), [[
    undefined,
    "LMP-100",
  ], ["2026-09", "LMP-100"]]);
  assert.partialDeepStrictEqual(groups, [{ name: "dome", projectors: 1, starts: 0 }]);

  const lastDay = { since: hub.clock.now() - 24 * HOUR, slots: 24 };
  const [whole] = await storiesOf(hub, lastDay);
  assert.equal(whole.lamps.length, 2);
  const [quick] = await storiesOf(hub, { ...lastDay, withoutLamps: true });
  assert.deepEqual(quick, { ...whole, lamps: [] });
});

Deno.test("events stand without first sightings and daily hours, and a note is one", async () => {
  await using hub = await hubOf([{}]);
  await hub.clock.advance(MINUTE);
  hub.units[0].device.power = "on";
  await hub.clock.advance(2 * MINUTE);
  await servicesOf(hub).note(["P1"], " Filter cleaned ");
  await assert.rejects(servicesOf(hub).note(["P1"], " "), /1 to 1000 characters/);
  await assert.rejects(servicesOf(hub).note(["P2"], "x"), /no projector "P2"/);
  const events = hub.site.history.query({ eventsOnly: true, limit: 10 });
  assert.deepEqual(events.map(describeEntry), ["power on", "note by ana: Filter cleaned"]);
});

Deno.test("a lamp that is changed during an upgrade is a replacement too", async () => {
  await using hub = await hubOf([{ power: "on", lampHours: [1900] }]);
  await hub.clock.advance(MINUTE);
  await hub.crash();
  {
    using sql = new DatabaseSync(`${hub.folder}/history.sqlite`);
    sql.exec(
      "UPDATE latest SET facts = json_remove(facts, '$.lampHours'); DROP TABLE watched; DROP TABLE watches",
    );
  }
  hub.units[0].device.spec.lampHours = [0];
  await hub.boot();
  await hub.clock.advance(MINUTE);
  assert.deepEqual(hub.history("replacement"), ["lamp replaced (after 1900 h)"]);
});
