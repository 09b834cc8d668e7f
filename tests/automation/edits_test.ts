import assert from "node:assert/strict";
import { HOUR, MINUTE } from "../support/hub_rig.ts";
import { hoursWith, hubAt, LIT, timesOf } from "../support/opening_hours.ts";
import { OFF } from "../support/rig.ts";

const setSpan = (hub, span) => hub.edit(({ hours }) => hours[0].week.daily = span);
const warnings = (hub) => hub.site.fleet.info.warnings;

Deno.test("a reload sends nothing, whatever it does to the hours, and says what would", async () => {
  await using hub = await hubAt("09:00", [{}, LIT]);
  const said = [];
  for (const span of ["08:00-12:00", "08:00-09:01", "08:30-12:00"]) {
    await hub.clock.advance(2 * MINUTE);
    setSpan(hub, span);
    await hub.clock.advance(10_000);
    said.push(...warnings(hub));
  }
  const toLight =
    'P1 should now be on. Editing the file switches nothing. To do that, run "pjconsole release" with its name, or press u.';
  assert.deepEqual(said, [
    toLight,
    'P2 should now be off. Editing the file switches nothing. To do that, run "pjconsole close".',
    toLight,
  ]);
  await hub.clock.advance(4 * MINUTE);
  assert.equal(hub.state().expected.isOverdue, false);
  await hub.clock.advance(6 * MINUTE);
  assert.deepEqual(hub.units.flatMap((unit) => unit.sets()), []);
  assert.equal(hub.state().expected.isOverdue, true);
  await hub.open("12:00");
  await hub.clock.advance(MINUTE);
  assert.deepEqual([hub.powers(), warnings(hub)], ["on on", []]);
});

Deno.test("a projector that is added by day is not lit, and has its five minutes", async () => {
  await using hub = await hubAt("09:49", [{}, { config: { enabled: false } }]);
  await hub.until("11:00");
  hub.edit(({ projectors }) => projectors[1].enabled = true);
  await hub.until("11:04:55");
  assert.deepEqual(hub.news(), []);
  await hub.until("11:05:30");
  assert.deepEqual([hub.powers(), hub.news()], ["on standby", [
    "begin P2: should be on (Galleries)",
  ]]);
  assert.match(hub.messages.at(-1).alerts[0].since, /T11:00:0/);
});

Deno.test("an edit that changes nothing about the hours gives nobody another five minutes", async () => {
  await using hub = await hubAt("09:49");
  await hub.until("10:00");
  hub.units[0].device.switchPower(false);
  await hub.until("10:04");
  hub.edit(({ projectors }) => projectors[0].notes = "new");
  await hub.until("10:06");
  assert.deepEqual([hub.news().length, warnings(hub)], [1, []]);
});

Deno.test("a span whose lead time has already begun opens at its own start, also after a restart", async () => {
  await using hub = await hubAt("14:54");
  await hub.until("14:55");
  setSpan(hub, ["10:00-12:00", "15:00-16:00"]);
  await hub.until("14:57");
  assert.equal(hub.state().expected.why, "Galleries, closed until 15:00");
  await hub.restart();
  await hub.until("16:01");
  assert.deepEqual(["1", "0"].map((on) => timesOf(hub.units[0], `%1POWR ${on}`)), [["15:00:00"], [
    "16:00:00",
  ]]);
});

Deno.test("an opening that was put off goes with the span that it was for", async () => {
  await using hub = await hubAt("14:54");
  await hub.until("14:55");
  setSpan(hub, "15:00-16:00");
  await hub.until("14:56");
  setSpan(hub, "14:58-16:00");
  await hub.until("15:01");
  assert.deepEqual(timesOf(hub.units[0], "%1POWR 1"), ["14:58:00"]);
});

Deno.test("hours that are edited while the hub is stopped owe nothing for the past", async () => {
  await using hub = await hubAt("09:49", [{}, {}]);
  await hub.until("10:10");
  await hub.give(OFF, "P1");
  for (const [time, span] of [["10:40", "10:35-12:00"], ["11:00", "10:00-10:59"]]) {
    await hub.until(time);
    await hub.stop();
    setSpan(hub, span);
    await hub.boot();
    await hub.clock.advance(MINUTE);
    assert.deepEqual([hub.powers(), hub.news(), hub.history("schedule").length], [
      "standby on",
      [],
      1,
    ]);
  }
});

Deno.test("a boundary that the old hours had too counts, though they were edited meanwhile", async () => {
  await using hub = await hubAt("11:58", [LIT]);
  await hub.until("11:59");
  await hub.stop();
  setSpan(hub, "09:00-12:00");
  await hub.until("12:01");
  await hub.boot();
  await hub.until("12:02");
  assert.equal(hub.powers(), "standby");
});

Deno.test("an edit that closes takes back what an opening still owed", async () => {
  await using hub = await hubAt("09:49", [{ wire: "refuse" }]);
  await hub.until("10:00");
  setSpan(hub, "11:00-12:00");
  await hub.until("10:01");
  hub.units[0].wire = undefined;
  await hub.until("10:10");
  assert.deepEqual(hub.units[0].sets(), []);
});

Deno.test("a day that is taken out of except owes nothing, whether or not the hub is running", async () => {
  for (const isRunning of [true, false]) {
    const schedule = [{ cron: "0 7 * * *", scene: "open", timezone: "UTC", except: ["06-02"] }];
    await using hub = await hubAt("06:58", [{}], { schedule, hours: undefined });
    await hub.until("07:02");
    if (!isRunning) await hub.stop();
    hub.edit(({ schedule }) => schedule[0].except = []);
    if (!isRunning) await hub.boot();
    await hub.clock.advance(MINUTE);
    assert.deepEqual([hub.powers(), hub.history("schedule")], ["standby", []]);
    await hub.restart(24 * HOUR);
    await hub.clock.advance(MINUTE);
    assert.equal(hub.powers(), "on");
  }
});

Deno.test("hours that are taken away leave nothing behind", async () => {
  await using hub = await hubAt("10:00", [{ quirks: ["ignores-commands"] }], hoursWith({}));
  await hub.until("10:06");
  hub.news();
  hub.edit((inventory) => delete inventory.hours);
  await hub.until("10:07");
  assert.deepEqual([hub.state().expected, hub.news()], [null, [
    "no longer applies P1: should be on (Galleries)",
  ]]);
  assert.partialDeepStrictEqual(
    JSON.parse(Deno.readTextFileSync(hub.fileOf("hours.json"))).owed.length,
    0,
  );
});

Deno.test("an edit that leaves the hours alone warns of no lamp that was lit before it", async () => {
  await using hub = await hubAt("13:00", [LIT]);
  await hub.clock.advance(MINUTE);
  hub.edit(({ projectors }) => projectors[0].notes = "x");
  await hub.clock.advance(MINUTE);
  assert.deepEqual([hub.powers(), warnings(hub)], ["on", []]);
});
