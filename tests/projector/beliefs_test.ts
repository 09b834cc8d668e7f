import assert from "node:assert/strict";
import { reword, swallow } from "../support/bad_wires.ts";
import { BLANK, memoryInMap, OFF, ON, rig } from "../support/rig.ts";

const LIT = { power: "on" };

Deno.test("one reading of standby while lit, or of on while cooling, is never shown", async () => {
  const { fleet, unit, run, clock } = await rig([{
    ...LIT,
    latencyMs: 100,
    quirks: ["on-while-cooling"],
  }], { settleMs: 10_000 });
  const shown = [];
  fleet.subscribe(({ patches = [] }) => shown.push(...patches.flatMap(({ power }) => power ?? [])));
  reword(unit, /POWR=1/, "%1POWR=0", 1);
  await clock.advance(20_000);
  await run(OFF);
  await clock.advance(20_000);
  assert.deepEqual(shown, ["cooling", "standby"]);
});

Deno.test("a projector that comes back is asked who it is before anything but its power", async () => {
  const { unit, clock } = await rig([LIT]);
  unit.wire = "refuse";
  await clock.advance(60_000);
  unit.wire = undefined;
  unit.log.length = 0;
  await clock.advance(60_000);
  assert.deepEqual(unit.log.slice(0, 3).map(({ line }) => line), [
    "%1POWR ?",
    "%1CLSS ?",
    "%2SNUM ?",
  ]);
});

Deno.test("a query that met silence is asked again of new firmware", async () => {
  for (const [firmware, lampModels] of [["1.20", null], ["2.00", ["LMP-100"]]]) {
    const { unit, read, restart, state } = await rig([LIT], {
      polling: false,
      memory: memoryInMap(),
    });
    swallow(unit, /RLMP/);
    await read("info");
    await restart();
    unit.wire = undefined;
    unit.device.firmware = firmware;
    await read("info");
    assert.deepEqual(state().lampModels, lampModels);
  }
});

Deno.test("names are read again for another encoding, and for no other edit", async () => {
  const { unit, fleet, inventory, clock } = await rig([LIT]);
  for (const [change, readings] of [[{ notes: "x" }, 1], [{ encoding: "shift_jis" }, 2]]) {
    fleet.reconfigure({ ...inventory, projectors: [{ ...inventory.projectors[0], ...change }] });
    await clock.advance(10_000);
    assert.equal(unit.count("%1NAME ?"), readings);
  }
});

Deno.test("a power-on excuses silence, and no refusal of the password", async () => {
  const { unit, run, clock, state } = await rig([{ password: "old" }]);
  await run(ON);
  unit.device.password = "new";
  await clock.advance(3000);
  assert.equal(state().link, "auth-failed");
});

Deno.test("a lost command is not sent again where nothing could show that it is needed", async () => {
  const { unit, run } = await rig([LIT], { polling: false });
  reword(unit, /AVMT=\d/, "%1AVMT=ERR1");
  swallow(unit, /AVMT 31/, 1);
  assert.deepEqual([(await run(BLANK)).state, unit.sets()], ["unknown", []]);
});
