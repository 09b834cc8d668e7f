import assert from "node:assert/strict";
import { InventoryFile } from "../../src/inventory/mod.ts";
import { Site } from "../../src/site/site.ts";
import { startDirect } from "../../src/site/site_parts.ts";
import { HOUR, MINUTE } from "../support/hub_rig.ts";
import { cutMains, hoursWith, hubAt, LIT, SCENES } from "../support/opening_hours.ts";
import { BLANK, input, OFF, ON } from "../support/rig.ts";

const raw = (line) => ({ kind: "raw", line });

Deno.test("only a change of power overrides, until a release or the next boundary, across restarts", async () => {
  await using hub = await hubAt("10:00", Array(5).fill(LIT));
  await hub.clock.advance(MINUTE);
  await hub.give(OFF, "P1");
  hub.units[1].device.switchPower(false);
  await hub.give(raw("%1POWR 0"), "P3");
  await hub.give(BLANK, "P4");
  await hub.give(raw("%1POWR ?"), "P5");
  await hub.clock.advance(MINUTE);
  await cutMains(hub, ...hub.units);
  await hub.restart();
  await hub.clock.advance(10 * MINUTE);
  assert.equal(hub.powers(), "standby standby standby on on");
  assert.partialDeepStrictEqual(hub.state(0).expected, {
    excuse: "switched off by stage",
    why: "switched off by stage at 10:01",
  });
  assert.partialDeepStrictEqual(hub.told.filter(({ kind }) => kind === "hours"), [{
    subject: "P2",
    why: "switched off by a remote control, or by itself, at 10:01",
  }]);
  assert.equal(hub.news().filter((text) => /should be/.test(text)).length, 1);
  await hub.mark("release", 0, "P1");
  await hub.clock.advance(MINUTE);
  assert.equal(hub.powers(), "on standby standby on on");
  await hub.restart(23 * HOUR);
  await hub.until("09:52");
  assert.equal(hub.powers(), "on on on on on");
});

Deno.test("a projector that is relit gets the input that a person last chose, until the next boundary", async () => {
  await using hub = await hubAt("10:00", Array(3).fill(LIT));
  await hub.clock.advance(MINUTE);
  await hub.give(input("HDMI2"), "P1");
  hub.units[1].device.selectInput("51");
  await hub.give(input("no such input"), "P3");
  await hub.clock.advance(MINUTE);
  await hub.restart();
  for (const unit of hub.units) hub.mains(unit, false), unit.device.input = "11";
  await cutMains(hub, ...hub.units);
  const inputs = () => hub.units.map(({ device }) => device.input);
  assert.deepEqual(inputs(), ["32", "51", "31"]);
  await hub.until("12:01");
  await hub.restart(21 * HOUR);
  await hub.until("09:52");
  assert.deepEqual(inputs(), ["31", "31", "31"]);
});

Deno.test("an input that a projector picks as it starts is nobody's choice", async () => {
  await using hub = await hubAt("09:49", [{}], { defaults: { pollSeconds: 1 } });
  await hub.until("09:50:08");
  hub.units[0].device.selectInput("51");
  await hub.until("09:56");
  assert.deepEqual(hub.news(), ["begin P1: should show HDMI1 (Galleries)"]);
});

Deno.test("an override ends when the power is again as the hours want it", async () => {
  const schedule = [
    { cron: "10 10 * * *", scene: "pause", timezone: "UTC" },
    { cron: "20 10 * * *", scene: "resume", timezone: "UTC" },
  ];
  const scenes = {
    ...SCENES,
    pause: { target: "P1", power: "off" },
    resume: { target: "P1", power: "on" },
  };
  await using hub = await hubAt("10:09", Array(4).fill(LIT), { schedule, scenes });
  await hub.until("10:10");
  for (const name of ["P2", "P3", "P4"]) await hub.give(OFF, name);
  await hub.until("10:19");
  assert.deepEqual([hub.state().expected.why, hub.news()], [
    "switched off by schedule at 10:10",
    [],
  ]);
  await hub.give(ON, "P2");
  hub.units[2].device.switchPower(true);
  await hub.until("10:21");
  await hub.crash();
  hub.units[3].device.power = "on";
  await hub.boot();
  await hub.until("10:22");
  await cutMains(hub, ...hub.units);
  assert.equal(hub.powers(), "on on on on");
});

Deno.test("a command that fails is no override, and leaves one that stood", async () => {
  await using hub = await hubAt("10:00", [LIT, LIT]);
  await hub.clock.advance(MINUTE);
  await hub.give(OFF, "P2");
  await hub.clock.advance(MINUTE);
  for (const unit of hub.units) hub.mains(unit, false);
  await hub.give(OFF, "P1");
  await hub.give(ON, "P2");
  await hub.clock.advance(MINUTE);
  await hub.give(OFF, "P2");
  await cutMains(hub, ...hub.units);
  assert.deepEqual([hub.powers(), hub.state(1).expected.why], [
    "on standby",
    "switched off by stage at 10:01",
  ]);
});

Deno.test("an off that is slow to show is not fought by a hub that crashes before it does", async () => {
  await using hub = await hubAt("10:00", [{ ...LIT, quirks: ["slow-stop", "no-transitions"] }]);
  await hub.clock.advance(MINUTE);
  await hub.give(OFF, "P1");
  await hub.clock.advance(1000);
  await hub.restart();
  await hub.clock.advance(2 * MINUTE);
  assert.deepEqual([hub.powers(), hub.state().expected.excuse], [
    "standby",
    "switched off by stage",
  ]);
});

Deno.test("a boundary that is taken late does not undo what a person has done since", async () => {
  await using hub = await hubAt("11:58", [LIT, LIT]);
  await hub.until("11:59");
  await hub.crash();
  await hub.until("12:01");
  await hub.boot({ readOnly: true });
  await hub.give(ON, "P1");
  await hub.until("12:02");
  await hub.restart();
  await hub.until("12:03");
  assert.equal(hub.powers(), "on standby");
});

Deno.test("in a venue that never closes, an override ends after a day", async () => {
  const rest = { ...hoursWith({ week: { daily: "00:00-24:00" } }), defaults: { pollSeconds: 60 } };
  await using hub = await hubAt("10:00", [LIT], rest);
  await hub.give(OFF, "P1");
  await hub.clock.advance(MINUTE);
  await hub.restart(23.9 * HOUR);
  await hub.until("09:59");
  assert.equal(hub.powers(), "standby");
  await hub.until("10:01");
  assert.equal(hub.powers(), "on");
});

Deno.test("a remote control is not fought on a projector that goes deaf when it is switched off", async () => {
  const member = {
    ...LIT,
    quirks: ["deaf-after-power"],
    coolDownMs: 60_000,
    config: { pollSeconds: 2 },
  };
  await using hub = await hubAt("10:00", [member]);
  await hub.clock.advance(MINUTE);
  hub.units[0].device.switchPower(false);
  await hub.clock.advance(5 * MINUTE);
  assert.deepEqual(hub.units[0].sets(), []);
});

Deno.test("a refused connection or two is no loss of the mains", async () => {
  await using hub = await hubAt("10:00", [{ ...LIT, config: { pollSeconds: 1 } }]);
  const [unit] = hub.units;
  await hub.clock.advance(MINUTE);
  unit.wire = "refuse";
  unit.device.reboot();
  await hub.clock.advance(1200);
  unit.wire = undefined;
  await hub.clock.advance(MINUTE);
  assert.deepEqual(unit.sets(), []);
});

Deno.test("a console with no hub notes its own commands, and takes nothing else for a remote control", async () => {
  await using hub = await hubAt("10:00", [LIT, LIT]);
  await hub.stop();
  const { network, folder: stateFolder, path } = hub;
  const source = new InventoryFile(path);
  const site = await Site.open({
    source,
    mode: "direct",
    purpose: "watch",
    network,
    traffic: false,
    stateFolder,
  });
  await startDirect(site);
  await hub.until("10:01");
  await site.fleet.submit({ orders: [{ projectors: ["P1"], action: OFF }] }, "stage");
  hub.units[1].device.switchPower(false);
  await hub.until("10:02");
  await hub.clock.until(site.close());
  await hub.boot();
  await hub.until("10:03");
  assert.equal(hub.powers(), "standby on");
});

Deno.test("the input that a projector starts on is nobody's choice, even if it is read late", async () => {
  await using hub = await hubAt("09:49", [{ deadInputs: ["11"], quirks: ["no-signal-busy"] }]);
  const [unit] = hub.units;
  await hub.until("10:00");
  unit.device.switchPower(false);
  await hub.until("10:01");
  unit.device.input = "11";
  unit.device.switchPower(true);
  await hub.until("10:02");
  unit.device.spec.deadInputs = [];
  await hub.until("10:04");
  hub.mains(unit, false);
  await hub.until("10:05");
  hub.mains(unit, true);
  await hub.until("10:07");
  assert.deepEqual([hub.powers(), unit.device.input], ["on", "31"]);
});

Deno.test("whoever reads a projector at a hub gets the verdict on that reading, not on the one before", async () => {
  await using hub = await hubAt("10:00", [LIT]);
  await hub.clock.advance(MINUTE);
  assert.equal(hub.state(0).expected.met, true);
  hub.units[0].device.switchPower(false);
  let seen;
  hub.site.fleet.usedBy("stage").read(["P1"], "status").then(() => seen = hub.state(0));
  await hub.clock.advance(1000);
  assert.notEqual(seen.power, "on");
  assert.equal(seen.expected.met, false);
});
