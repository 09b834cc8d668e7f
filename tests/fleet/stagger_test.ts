import assert from "node:assert/strict";
import { Stagger } from "../../src/projector/commands/stagger.ts";
import { FakeClock } from "../support/fake_clock.ts";
import { BLANK, input, OFF, ON, rig } from "../support/rig.ts";

const timeOf = (unit, line) => unit.log.find((a) => a.line === line && a.reply === "OK").at;
const spaced = (staggerSeconds, rest = {}) => ({ config: { staggerSeconds, ...rest } });

/** The whole seconds from the first strike to each. */
function strikes(units) {
  const times = units.map((unit) => timeOf(unit, "%1POWR 1"));
  return times.map((time) => Math.floor((time - Math.min(...times)) / 1000));
}

Deno.test("power-ons are staggered, also when a busy one is late; blanks are not", async () => {
  const { give, outcomes, run, units, clock } = await rig([
    { ...spaced(4), power: "on", coolDownMs: 3000 },
    spaced(4),
    { ...spaced(4), power: "on" },
    spaced(4),
  ]);
  await run(OFF);
  await outcomes(await give(ON));
  assert.deepEqual(strikes([units[0], units[1], units[3]]), [4, 0, 8]);
  assert.deepEqual(units[2].sets(), [], "one that is on already takes no turn");
  await clock.advance(10_000);
  await outcomes(await give(BLANK));
  const blanks = units.map((unit) => timeOf(unit, "%1AVMT 31"));
  assert.ok(Math.max(...blanks) - Math.min(...blanks) <= 20);
});

Deno.test("a stagger longer than 180 s expires nothing", async () => {
  const { give, outcomes } = await rig(Array(4).fill(spaced(200)));
  await give(ON);
  const sources = await give(input("31"));
  await outcomes(sources).catch(() => outcomes(sources));
  assert.deepEqual(sources.current().map(({ state }) => state), Array(4).fill("confirmed"));
});

Deno.test("pressing again, or a reload, does not hurry the line or change its order", async () => {
  const { give, clock, units, fleet, inventory } = await rig(Array(4).fill(spaced(10)));
  for (let presses = 0; presses < 4; presses++, await clock.advance(300)) await give(ON);
  const projectors = inventory.projectors.map((config) => ({ ...config, pollSeconds: 9 }));
  fleet.reconfigure({ ...inventory, projectors });
  await clock.advance(40_000);
  assert.deepEqual(strikes(units), [0, 10, 20, 30]);
});

Deno.test("the first in the inventory goes first, though another answers sooner", async () => {
  const { give, outcomes, units } = await rig([{ ...spaced(2), latencyMs: 30 }, spaced(2)]);
  await outcomes(await give(ON));
  assert.deepEqual(strikes(units), [0, 2]);
});

Deno.test("dead hosts cost the live one no time, also when they die in the line", async () => {
  const dead = Array(6).fill({ ...spaced(0.5), wire: "drop" });
  const { give, clock, units } = await rig([...dead, spaced(0.5)], { polling: false });
  await give(ON);
  await clock.advance(300);
  assert.equal(units[6].device.strikes, 1);

  const late = await rig(Array(3).fill(spaced(2)));
  await late.give(ON);
  await late.clock.advance(500);
  late.units[1].wire = "drop";
  await late.clock.advance(3000);
  assert.deepEqual(strikes([late.units[0], late.units[2]]), [0, 3]);
});

Deno.test("circuits do not wait for each other, and a single projector gets the next turn", async () => {
  const members = [spaced(5), spaced(5), spaced(5), spaced(5, { circuit: "b" }), spaced(5)];
  const { give, clock, units } = await rig(members);
  await give(ON, ["P1", "P2", "P3", "P4"]);
  await clock.advance(1000);
  await give(ON, ["P5"]);
  await clock.advance(20_000);
  assert.deepEqual(strikes(units), [0, 10, 15, 0, 5]);
});

Deno.test("with a stagger, waiting for a warming projector ends when it is on", async () => {
  const { run, unit } = await rig([spaced(5)]);
  await run(ON);
  const { state, sent } = await run({ ...ON, settle: true });
  assert.deepEqual([state, sent, unit.device.power], ["confirmed", false, "on"]);
});

Deno.test("lamps that are told on while they cool are struck in turn", async () => {
  const member = { ...spaced(5), power: "on", quirks: ["lights-after-cooling"] };
  const { give, outcomes, units } = await rig(Array(3).fill(member));
  await outcomes(await give(OFF));
  await outcomes(await give(ON));
  assert.deepEqual(strikes(units).sort((a, b) => a - b), [0, 5, 10]);
});

Deno.test("a power-on whose reply is lost spaces the next", async () => {
  const { give, outcomes, units } = await rig([spaced(20), spaced(20)]);
  units[0].tamper = (reply) => reply === "%1POWR=OK" ? Promise.reject() : undefined;
  await outcomes(await give(ON));
  assert.deepEqual(strikes(units), [0, 20]);
});

Deno.test("only one at a time holds the turn", () => {
  const stagger = new Stagger(new FakeClock());
  const turns = [1, 2].map(() => stagger.join({ spacingMs: 1000, isAlone: false, wake() {} }));
  assert.deepEqual(turns.map((turn) => turn.take()), [true, false]);
});
