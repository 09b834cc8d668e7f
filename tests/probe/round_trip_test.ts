import assert from "node:assert/strict";
import { QUIRKS } from "../../src/simulator/mod.ts";
import { twinOf } from "../../src/simulator/twin.ts";
import { probed } from "../support/probing.ts";
import { seeded } from "../support/seeded.ts";
import { isLampInDoubt, NEVER_SEEN, visibleAmong } from "./visible.ts";

const RUNS = Number(Deno.env.get("RUNS") ?? 150);
const SEED = Number(Deno.env.get("SEED") ?? 1);
/** A hung projector shows nothing else, and has no twin. */
const DRAWN = Object.keys(QUIRKS).filter((quirk) => quirk !== "hung");

/** Probes a projector and its twin, and holds both to what the simulator was given and did. */
async function roundTrip(spec, exercise) {
  const about = JSON.stringify({ ...spec, exercise });
  const result = await probed(spec, { exercise });
  const { names, unit, left, file } = result;
  const { device } = unit;
  const visible = visibleAmong(spec.quirks, { power: spec.power, exercise });
  assert.deepEqual(visible.filter((quirk) => !names.includes(quirk)), [], `missed: ${about}`);
  const allowed = [
    ...spec.quirks,
    isLampInDoubt(spec.quirks, { ...spec, exercise }) && "no-lamp-hours",
  ];
  assert.deepEqual(names.filter((name) => !allowed.includes(name)), [], `invented: ${about}`);

  if (!exercise) assert.deepEqual(unit.sets(), [], about);
  await result.clock.advance(device.spec.coolDownMs);
  const { power, input, mute, frozen } = device;
  const isAsItWas = power === spec.power && input === "11" && !mute.video && !mute.audio && !frozen;
  assert.equal(left.length === 0, isAsItWas && !device.isDeaf, `left ${left}: ${about}`);
  assert.ok(device.strikes <= 1, about);
  assert.deepEqual([device.buttons, unit.counts.overlaps, unit.counts.abruptCloses], [[], 0, 0]);
  assert.equal(result.openSockets(), 0, about);

  const twin = await probed(twinOf(JSON.parse(JSON.stringify(file)), "other"), { exercise });
  assert.deepEqual(twin.names, names, `the twin differs: ${about}`);
  assert.deepEqual(twin.projector, result.projector, `the twin differs: ${about}`);
  assert.notEqual(twin.file.source, "hardware");
  return result;
}

Deno.test("a plain projector has no finding, however it is set up", async () => {
  const setUps = [
    {},
    { class: 1, password: "curtain" },
    { auth: ["sha256"], password: "curtain", latencyMs: 400 },
    { warmUpMs: 0, coolDownMs: 0, latencyMs: 0 },
    { warmUpMs: 90_000, coolDownMs: 300_000, deadInputs: ["11", "32"] },
    { lampHours: [0], filterHours: 0, errors: "010000", secondController: "let-in" },
  ];
  for (const setUp of setUps) {
    for (const power of ["on", "standby"]) await roundTrip({ ...setUp, power, quirks: [] }, true);
  }
});

Deno.test("each quirk alone is named, but for those that the manual lists as unseen", async () => {
  const manual = Deno.readTextFileSync(new URL("../../docs/probe.md", import.meta.url));
  const unseen = manual.split("## What a probe cannot see")[1].split("\n## ")[0];
  for (const quirk of DRAWN) {
    const { names } = await roundTrip({ power: "standby", quirks: [quirk] }, true);
    assert.deepEqual(names, NEVER_SEEN.includes(quirk) ? [] : [quirk]);
    if (names.length === 0) assert.ok(unseen.includes(`\`${quirk}\``), quirk);
  }
});

Deno.test("a projector that is never heard after its OK is said to have stopped answering", async () => {
  for (const silence of ["deaf-after-power", "slow-replies"]) {
    const spec = { quirks: [silence, "lamp-fails", "eco-standby"], power: "standby" };
    const { names, left } = await probed(spec, { exercise: true });
    assert.ok(names.includes("stops-answering"), silence);
    assert.equal(left[0], "switched on, and not answering");
    const slower = await probed({ ...spec, warmUpMs: 20_000, coolDownMs: 20_000 }, {
      exercise: true,
    });
    assert.deepEqual(slower.names, spec.quirks.toSorted());
  }
});

Deno.test(`a projector with several quirks, and its twin, have those findings (seed ${SEED})`, async () => {
  const { random, pick } = seeded(SEED);
  for (let run = 0; run < RUNS; run++) {
    const quirks = [...new Set(Array.from({ length: pick([2, 3, 3, 4]) }, () => pick(DRAWN)))];
    // Its start fails while it is silent, so it is never heard again. The test above covers that.
    const isLongSilent = quirks.includes("deaf-after-power") || quirks.includes("slow-replies");
    if (isLongSilent && quirks.includes("lamp-fails") && quirks.includes("eco-standby")) continue;
    const spec = {
      quirks,
      power: pick(["on", "standby"]),
      latencyMs: pick([0, 10, 30]),
      ...random() < 0.3 && { password: "curtain" },
    };
    await roundTrip(spec, random() < 0.7);
  }
});
