import assert from "node:assert/strict";
import { agendaOf } from "../../src/automation/agenda.ts";
import { parseUntil } from "../../src/text/time/when.ts";
import { HOUR, MINUTE } from "../support/hub_rig.ts";
import { HOURS, hoursWith, hubAt, LIT, timesOf } from "../support/opening_hours.ts";
import { input, OFF, ON } from "../support/rig.ts";

const agenda = ({ site, clock }) =>
  agendaOf(site.fleet.info, clock.now(), Infinity, 2)
    .map(({ at, scene }) => `${new Date(at).toISOString().slice(8, 16)} ${scene}`);
const said = async (answers) => (await answers).map(({ text }) => text).join("; ");

Deno.test("to stay open changes no picture, lights what is off, outlasts a restart, and closes at its time", async () => {
  await using hub = await hubAt("09:49", [{}, {}]);
  await hub.until("11:00");
  await hub.give(input("32"), "P1");
  await hub.give(OFF, "P2");
  await hub.until("11:50");
  assert.equal(await said(hub.open("13:00")), "Galleries: open until 13:00");
  await hub.restart();
  assert.deepEqual(agenda(hub), ["02T13:00 close", "03T09:50 open"]);
  await hub.until("12:59");
  assert.deepEqual([hub.powers(), hub.units[0].device.input, hub.news()], ["on on", "32", []]);
  assert.equal(hub.state().expected.why, "opened by stage until 13:00");
  await hub.until("13:01");
  assert.deepEqual([hub.powers(), hub.state().expected.why], [
    "standby standby",
    "Galleries, closed until Wed 10:00",
  ]);
  assert.match(
    hub.history("open").join(),
    /^open Galleries until 2026-06-02 \d\d:\d\d:00 by stage$/,
  );
});

Deno.test("to open runs the whole scene, and joins the regular hours where it reaches them", async () => {
  await using hub = await hubAt("08:00", [{}, { power: "on" }, {}]);
  await hub.mark("hold", 5 * HOUR, "P3");
  assert.equal(await said(hub.open("11:00")), "Galleries: open until 12:00, by its regular hours");
  await hub.until("08:01");
  assert.deepEqual(hub.units.map(({ device }) => `${device.power} ${device.input}`), [
    "on 31",
    "on 31",
    "standby 11",
  ]);
  await hub.give(OFF, "P1");
  await hub.until("08:02");
  await hub.restart(3.5 * HOUR);
  await hub.until("11:40");
  assert.deepEqual([hub.powers(), hub.history("schedule").length], ["standby on standby", 1]);
});

Deno.test("to close ends overrides, and lasts until the next opening", async () => {
  await using hub = await hubAt("10:30", [LIT]);
  await hub.clock.advance(MINUTE);
  assert.equal(await said(hub.close("galleries")), "Galleries: closed until Wed 10:00");
  assert.deepEqual(agenda(hub), ["03T09:50 open", "03T12:00 close"]);
  await hub.clock.advance(MINUTE);
  await hub.restart();
  await hub.clock.advance(MINUTE);
  assert.deepEqual([hub.powers(), hub.state().expected.why], [
    "standby",
    "closed by stage until Wed 09:50",
  ]);
  await hub.give(ON, "P1");
  await hub.until("12:10");
  assert.equal(hub.powers(), "on");
  await hub.close();
  await hub.until("12:11");
  assert.equal(hub.powers(), "standby");
  await hub.restart(21 * HOUR);
  await hub.until("09:51");
  assert.deepEqual([hub.powers(), hub.news()], ["on", []]);
});

Deno.test("a venue that never closes opens again a day after it was closed", async () => {
  await using hub = await hubAt(
    "10:00",
    [LIT],
    hoursWith({ week: { daily: "00:00-24:00" }, leadMinutes: 0 }),
  );
  await hub.close();
  assert.deepEqual(agenda(hub), ["03T10:00 open"]);
});

Deno.test("each entry is opened by its name and in its own zone, also after it is renamed", async () => {
  const scenes = {
    a: { target: "P1", power: "on" },
    b: { target: "P2", power: "on" },
    z: { target: "P1", power: "off" },
  };
  const hours = [
    { ...HOURS, open: "a", closed: "z", timezone: "Asia/Tokyo" },
    { ...HOURS, name: "Café", open: "b", closed: undefined },
  ];
  await using hub = await hubAt("13:00", [{}, {}], { scenes, hours });
  await assert.rejects(
    hub.open("23:00", "Galleries", "Cafe"),
    /no hours called "Cafe". Did you mean "Café"/,
  );
  await assert.rejects(hub.open("2028-01-01 10:00"), /within a year/);
  await hub.open("23:00", "Galleries");
  hub.edit(({ hours }) => hours[0].name = "East");
  await hub.until("13:59");
  assert.equal(hub.powers(), "on standby");
  await hub.until("14:01");
  assert.deepEqual(timesOf(hub.units[0], "%1POWR 0"), ["14:00:00"]);
  assert.equal((await hub.open("1h", "all")).length, 2);
});

Deno.test("special hours that were given by a clock that was ahead do not come back", async () => {
  await using hub = await hubAt("13:00", [{}], { defaults: { pollSeconds: 60 } });
  await hub.clock.advance(MINUTE);
  hub.skewMs = HOUR;
  await hub.open("1h");
  hub.skewMs = 0;
  await hub.clock.advance(MINUTE);
  assert.deepEqual(hub.site.fleet.info.specialHours, {});
});

Deno.test("there is nothing to open without hours, or at a hub that only looks", async () => {
  await using hub = await hubAt("10:00", [{}], { hours: undefined });
  await assert.rejects(hub.open("23:00"), /the inventory has no "hours"/);
  await hub.crash();
  await hub.boot({ readOnly: true });
  await assert.rejects(hub.close(), /not keeping the hours/);
});

Deno.test("--until takes a time of day, a span, or a date and time", () => {
  const now = Date.parse("2026-06-02T17:00Z");
  const until = (text) =>
    new Date(parseUntil(text, now, "Europe/Berlin")).toISOString().slice(8, 16);
  assert.deepEqual(
    ["23:00", "11pm", "２３：３０", "01.30", "24:00", "12am", "19:00", "90m", "2026-06-04 02:00"]
      .map(until),
    [
      "02T21:00",
      "02T21:00",
      "02T21:30",
      "02T23:30",
      "02T22:00",
      "02T22:00",
      "03T17:00",
      "02T18:30",
      "04T00:00",
    ],
  );
  for (const text of ["23", "25:00", "13pm", "late", ""]) {
    assert.throws(() => until(text), /is not a time/, text);
  }
  assert.throws(() => until("2026-06-01 10:00"), /is over already/);
});

Deno.test("an edit of the hours does not make a close last longer than was said", async () => {
  await using hub = await hubAt("08:00");
  assert.equal(await said(hub.close()), "Galleries: closed until 10:00");
  hub.edit(({ hours }) => hours[0].week = { daily: "07:00-18:00" });
  await hub.until("09:00");
  assert.equal(hub.powers(), "standby");
  await hub.until("10:00");
  assert.equal(hub.powers(), "on");
});
