import assert from "node:assert/strict";
import { follow, planScene, submissionOf } from "../../src/fleet/mod.ts";
import { refuse, reword } from "../support/bad_wires.ts";
import { LOUDER, rig } from "../support/rig.ts";

const LIT = { power: "on" };
const SWITCH = {
  name: "switch",
  steps: [
    { targets: ["all"], mute: true },
    { targets: [], wait: 2 },
    { targets: ["all"], input: "31" },
    { targets: [], wait: 300 },
    { targets: ["all"], mute: false },
  ],
};

async function running(members, scene = SWITCH) {
  const world = await rig(members, { scenes: [scene] });
  const plan = planScene(scene, world.fleet.snapshot().projectors);
  return { ...world, scene: await follow(world.fleet, submissionOf(plan, scene.name)) };
}

const statesOf = (commands, name) =>
  commands.filter(({ projector }) => projector === name).map(({ state }) => state).join();

Deno.test("a scene reaches power, input, mute and freeze in that order", async () => {
  const steps = [
    { targets: ["all"], power: "off" },
    { targets: ["P1"], power: "on", input: "HDMI2", mute: true, freeze: true },
    { targets: ["P3"], power: "on", freeze: false },
  ];
  const { scene, outcomes, units } = await running([{}, LIT, { class: 1 }], {
    name: "show",
    steps,
  });
  assert.deepEqual(
    new Set((await outcomes(scene)).map(({ state }) => state)),
    new Set(["confirmed"]),
  );
  assert.deepEqual(units[0].sets(), ["%1POWR 1", "%1INPT 32", "%1AVMT 31", "%2FREZ 1"]);
  assert.deepEqual(units.map(({ device }) => device.power), ["on", "standby", "on"]);
});

Deno.test("a phase begins so long after the slowest projector has ended the last", async () => {
  const { scene, outcomes, units } = await running([LIT, { ...LIT, quirks: ["slow-input"] }, {}]);
  const ended = await outcomes(scene);
  const sets = units[0].log.filter(({ line }) => !line.includes("?"));
  assert.deepEqual(sets.map(({ line, at }) => [line, Math.floor((at - sets[0].at) / 1000)]), [
    ["%1AVMT 31", 0],
    ["%1INPT 31", 2],
    ["%1AVMT 30", 305],
  ]);
  assert.equal(statesOf(ended, "P2"), "confirmed,confirmed,confirmed");
  assert.equal(statesOf(ended, "P3"), "failed,failed,failed");
});

Deno.test("a projector leaves a scene when it is cancelled or given another command", async () => {
  const { scene, outcomes, units, clock, give, fleet, state } = await running([LIT, LIT, LIT]);
  await clock.advance(1000);
  await give(LOUDER, ["P1"]);
  await fleet.cancel([state(1).queue[0].id]);
  await give({ kind: "raw", line: "%1NAME ?" }, ["P3"]);
  const ended = await outcomes(scene);
  assert.deepEqual(["P1", "P2", "P3"].map((name) => statesOf(ended, name)), [
    "confirmed,cancelled,cancelled",
    "confirmed,cancelled,cancelled",
    "confirmed,confirmed,confirmed",
  ]);
  assert.deepEqual(units.map(({ device }) => device.input), ["11", "11", "31"]);
});

Deno.test("a scene's later phases expire in a suspend, and leave no timer when the fleet closes", async () => {
  const asleep = await running([LIT]);
  await asleep.clock.advance(1000);
  asleep.clock.epoch += 3_600_000;
  assert.equal(statesOf(await asleep.outcomes(asleep.scene), "P1"), "confirmed,expired,expired");

  const { clock, fleet, scene } = await running([LIT]);
  await clock.advance(5000);
  await clock.until(fleet.close());
  assert.deepEqual([statesOf(scene.current(), "P1"), clock.pending], [
    "confirmed,confirmed,cancelled",
    0,
  ]);
});

Deno.test("a client that knows no phases still gets them", async () => {
  const { fleet, outcomes, unit } = await rig([LIT], { scenes: [SWITCH] });
  const orders = [{ projectors: ["P1"], action: { kind: "input", input: "31" } }];
  await outcomes(await follow(fleet, { orders, scene: "switch" }));
  assert.deepEqual(unit.sets(), ["%1AVMT 31", "%1INPT 31", "%1AVMT 30"]);
});

Deno.test("a projector that is lit and keeps refusing holds up a phase for seconds only", async () => {
  const steps = [SWITCH.steps[0], { targets: [], wait: 1 }, SWITCH.steps.at(-1)];
  const scene = { name: "dip", steps };
  const { units, fleet, clock } = await rig([LIT, LIT], { scenes: [scene] });
  refuse(units[1], /AVMT 31/, "%1AVMT=ERR3");
  await follow(fleet, submissionOf(planScene(scene, fleet.snapshot().projectors), "dip"));
  await clock.advance(8000);
  assert.deepEqual(units[0].sets(), ["%1AVMT 31", "%1AVMT 30"]);
  units[1].wire = undefined;
  await clock.advance(200_000);
  assert.equal(units[1].device.mute.video, false, "its blank does not come after the scene");
});

Deno.test("a projector that refuses its queries too holds up a phase for seconds only", async () => {
  const scene = {
    name: "dip",
    steps: [SWITCH.steps[0], { targets: [], wait: 1 }, SWITCH.steps.at(-1)],
  };
  const { units, fleet, clock } = await rig([LIT, LIT], { scenes: [scene], polling: false });
  reword(units[1], /./, "ERR3");
  await follow(fleet, submissionOf(planScene(scene, fleet.snapshot().projectors), "dip"));
  await clock.advance(8000);
  assert.deepEqual(units[0].sets(), ["%1AVMT 31", "%1AVMT 30"]);
});
