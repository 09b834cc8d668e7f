import assert from "node:assert/strict";
import { readOnly } from "../../src/fleet/mod.ts";
import "../../src/probe/probe.ts";
import { HubRig, MINUTE } from "../support/hub_rig.ts";
import { hubAt, LIT } from "../support/opening_hours.ts";
import { BLANK, ON } from "../support/rig.ts";

async function hubOf(members, inventory = {}) {
  const hub = await new HubRig("2026-06-02T10:00Z", members, inventory).boot();
  await hub.clock.advance(3000);
  return hub;
}
const servicesOf = (hub, user = "ana") => hub.site.fleet.usedBy(user).services;
const probe = (hub, exercise, projector = "P1") => servicesOf(hub).probe({ projector, exercise });

Deno.test("a hub lends its connection, even a kept one, and goes on polling afterwards", async () => {
  await using hub = await hubOf([{
    latencyMs: 100,
    config: { keepConnection: true, pollSeconds: 1 },
  }]);
  const [unit] = hub.units;
  const probing = probe(hub, false);
  await hub.clock.advance(1500);
  assert.deepEqual(hub.state().probe, { by: "ana", step: "trying its connections" });
  await assert.rejects(probe(hub, false), /ana is probing it/);
  assert.deepEqual((await hub.clock.until(probing)).findings, []);
  // The one that was turned away is the probe's own second controller.
  assert.equal(unit.counts.turnedAway, 1);
  unit.device.errors = "100000";
  await hub.clock.advance(3000);
  assert.deepEqual([hub.state().probe, hub.state().errors.fan, unit.isConnected], [
    null,
    "warning",
    true,
  ]);
});

Deno.test("a command ends a probe at once, and the probe says how it left things", async () => {
  await using hub = await hubOf([{ power: "on", quirks: ["slow-input"] }]);
  const probing = probe(hub, true);
  await hub.clock.advance(1500);
  const following = await hub.give(BLANK, "P1");
  await hub.clock.advance(300);
  assert.equal(following.current()[0].state, "confirmed");
  const { unfinished, left } = await probing;
  assert.deepEqual([left, /A command came/.test(unfinished)], [["on input 32"], true]);
  assert.match(hub.log.join(), /P1: probe --exercise by ana: left on input 32/);
  assert.match(
    hub.history("command").join(),
    /probe --exercise by ana: failed \(left on input 32\)/,
  );
});

Deno.test("an exercise in opening hours is no override, no drop and no alert", async () => {
  await using hub = await hubAt("10:30", [{ ...LIT, warmUpMs: 40_000, coolDownMs: 400_000 }]);
  await hub.clock.advance(MINUTE);
  assert.deepEqual((await hub.clock.until(probe(hub, true), 20 * MINUTE, 1000)).left, []);
  await hub.clock.advance(10 * MINUTE);
  const { expected } = hub.state();
  assert.deepEqual([hub.news(), expected.met, expected.excuse], [[], true, null]);
  assert.equal((await servicesOf(hub).linkQuality(["P1"]))[0].failedPolls, 0);
  assert.equal(hub.units[0].device.strikes, 1);
});

Deno.test("its one strike takes its turn in the stagger", async () => {
  await using hub = await hubOf([{}, {}, {}], { defaults: { staggerSeconds: 20 } });
  await hub.give(ON, "P2");
  const probing = probe(hub, true);
  await hub.clock.advance(5000);
  await hub.give(ON, "P3");
  await hub.clock.until(probing);
  await hub.clock.advance(MINUTE);
  const [own, first, last] = hub.units.map(({ log }) =>
    log.find(({ line }) => line === "%1POWR 1").at
  );
  assert.ok(own - first >= 20_000 && last - own >= 20_000, `${[first, own, last]}`);
});

Deno.test("a held projector and a viewer may be asked, and not exercised", async () => {
  await using hub = await hubOf([{}, {}, { config: { enabled: false } }]);
  await hub.mark("hold", 10 * MINUTE, "P1");
  const viewer = readOnly(hub.site.fleet.usedBy("guest")).services;
  await assert.rejects(probe(hub, true), /it is held by stage until \d\d:\d\d: show/);
  await assert.rejects(viewer.probe({ projector: "P2", exercise: true }), /read-only/);
  await assert.rejects(probe(hub, false, "P3"), /disabled/);
  await assert.rejects(probe(hub, false, "P9"), /no such projector/);
  const asked = await hub.clock.until(viewer.probe({ projector: "P1", exercise: false }));
  assert.equal(asked.projector.model, "PX 100");
  assert.deepEqual(hub.units.flatMap((unit) => unit.sets()), []);
});

Deno.test("only its owner stops a probe, and a hub that stops says how it left things", async () => {
  await using hub = await hubOf([{ warmUpMs: 60_000 }]);
  const probing = probe(hub, true);
  await servicesOf(hub, "guest").stopProbe("P1");
  await hub.clock.advance(5000);
  // A reading does not wait for minutes.
  await hub.clock.until(hub.site.fleet.read(["P1"], "status"), 5000);
  await hub.stop();
  assert.deepEqual((await probing).left, ["starting", "perhaps blanked"]);
});
