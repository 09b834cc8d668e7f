import assert from "node:assert/strict";
import * as fc from "fast-check";
import { BLANK, FREEZE, input, memoryInMap, OFF, ON, rig } from "../support/rig.ts";

// Projectors that change in mid-run and now and then answer wrongly, met by runs that share a cache.
// `RUNS=20000 SEED=7 deno task test tests/projector/changing_test.ts` is the long run.
const RUNS = Number(Deno.env.get("RUNS") ?? 300);
const SEED = Number(Deno.env.get("SEED") ?? 4352);
const MINUTE = 60_000;

/** What can become of a projector. `turn` makes each change differ from the last. */
const CHANGES = {
  "another unit"({ unit: { device } }, turn) {
    Object.assign(device.spec, { serial: `S${turn}`, name: `Unit ${turn}`, lampHours: [7 + turn] });
  },
  "another model"({ unit: { device } }, turn) {
    const other = { serial: `M${turn}`, model: `PX ${turn}`, class: 3 - device.spec.class };
    Object.assign(device.spec, other);
    device.quirks.clear();
  },
  "new firmware"({ unit: { device } }, turn) {
    device.firmware = `2.${turn}`;
    device.quirks.clear();
  },
  "renamed inputs"({ unit: { device } }) {
    device.inputs = { ...device.inputs, 31: device.inputs[32], 32: device.inputs[31] };
  },
  "new password"({ unit, inventory, fleet }, turn) {
    unit.device.password = `password ${turn}`;
    inventory.projectors = [{ ...inventory.projectors[0], password: unit.device.password }];
    fleet.reconfigure({ ...inventory });
  },
};

const projector = fc.record({
  quirks: fc.subarray(
    ["partial-class2", "silent-class2", "standby-busy", "closes-after-reply", "digest-each-time"],
    { maxLength: 1 },
  ),
  class: fc.constantFrom(2, 2, 1),
  power: fc.constantFrom("on", "standby"),
  password: fc.constantFrom("pw"),
  config: fc.constant({ pollSeconds: 60 }),
});

const event = fc.record({
  afterMs: fc.constantFrom(0, 1000, 20_000, 3 * MINUTE),
  what: fc.oneof(
    fc.record({ change: fc.constantFrom(...Object.keys(CHANGES)) }),
    fc.record({
      wrong: fc.constantFrom("ERR1", "ERR2", "ERR3", "ERR4", "?!", "1", "silence"),
      to: fc.constantFrom(..."POWR ERST AVMT INPT CLSS INST INNM LAMP SNUM FREZ NAME".split(" ")),
    }),
    fc.record({ action: fc.constantFrom(ON, OFF, BLANK, FREEZE, input("HDMI1"), input("32")) }),
    fc.record({ read: fc.constantFrom("status", "info") }),
    fc.constant({ nextRun: true }),
  ),
});

/** Spoils the next answer to one query. */
function answerWrongly(unit, { wrong, to }) {
  unit.tamper = (reply, peer) => {
    if (reply.slice(2, 6) !== to || !unit.log.at(-1).line.includes("?")) return undefined;
    unit.tamper = undefined;
    if (wrong === "silence") return Promise.resolve();
    return peer.write(new TextEncoder().encode(`${reply.slice(0, 7)}${wrong}\r`));
  };
}

/** Whether the projector, as it stands, would carry out an action. */
function wouldTake({ power, spec, quirks }, action) {
  if (action.kind === "power") return true;
  if (power !== "on") return false;
  const hasClass2 = spec.class === 2 && !quirks.has("silent-class2");
  if (action.kind === "freeze") return hasClass2;
  return action.input !== "HDMI1" || (hasClass2 && !quirks.has("partial-class2"));
}

async function checkCommand({ run, unit }, action) {
  const { device } = unit;
  const mustWork = !device.isChanging && wouldTake(device, action);
  const { state, sent, detail } = await run(action);
  if (mustWork) assert.ok(sent || state === "confirmed", `${state} unsent: ${detail}`);
  if (action.input === "HDMI1" && sent) assert.equal(device.inputs[device.input], "HDMI1");
}

/** All that a projector offers, in the form in which it is shown. */
function offeredBy({ spec, power, quirks, inputs, input, mute, frozen, firmware }) {
  if (power !== "on" && quirks.has("standby-busy")) return { power };
  const hasClass2 = spec.class === 2 && !quirks.has("silent-class2") &&
    !quirks.has("partial-class2");
  return {
    power,
    errors: { lamp: "ok" },
    lamps: [{ hours: spec.lampHours[0] }],
    class: spec.class,
    model: spec.model,
    deviceName: spec.name,
    ...power === "on" && { mute, input: { code: input } },
    ...hasClass2 && { serial: spec.serial, firmware },
    ...hasClass2 && { inputs: Object.entries(inputs).map(([code, name]) => ({ code, name })) },
    ...hasClass2 && power === "on" && { frozen },
  };
}

async function play(spec, polling, events) {
  const world = await rig([spec], { polling, memory: memoryInMap(), keepsNews: false });
  const { clock, unit } = world;
  for (const [turn, { afterMs, what }] of events.entries()) {
    await clock.advance(afterMs);
    if (what.change) CHANGES[what.change](world, turn);
    if (what.wrong) answerWrongly(unit, what);
    if (what.read) await world.read(what.read);
    if (what.nextRun) await world.restart();
    if (what.action) await checkCommand(world, what.action);
  }
  unit.tamper = undefined;
  // Once an hour a run that polls reads everything anew. A run that does not is the next one.
  await clock.advance(125 * MINUTE);
  if (!polling) (await world.restart(), await world.read("info"));
  assert.partialDeepStrictEqual(world.state(), offeredBy(unit.device));
  await clock.until(world.fleet.close());
}

Deno.test("whatever became of a projector, no command fails for a belief, and all comes right", async () => {
  const events = fc.array(event, { minLength: 2, maxLength: 10 });
  await fc.assert(fc.asyncProperty(projector, fc.boolean(), events, play), {
    seed: SEED,
    numRuns: RUNS,
    includeErrorInReport: true,
  });
});
