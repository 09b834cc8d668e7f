import * as fc from "fast-check";
import { hasEnded } from "../../src/fleet/mod.ts";
import { QUIRKS } from "../../src/simulator/mod.ts";
import { Judge } from "../support/judge.ts";
import { BLANK, FREEZE, input, LOUDER, memoryInMap, OFF, ON, rig } from "../support/rig.ts";

// `RUNS=20000 SEED=7 deno task test tests/projector/generated_test.ts` is the long run.
const RUNS = Number(Deno.env.get("RUNS") ?? 1500);
const SEED = Number(Deno.env.get("SEED") ?? 4352);

/** Those that only change a name or the meaning of a code tell nothing new about outcomes. */
const LEFT_OUT = ["latin1-name", "shift-jis-name", "button-inputs", "empty-password"];
const ABOUT_TIME = [
  "slow-start",
  "slow-stop",
  "slow-input",
  "ok-while-busy",
  "early-on",
  "no-transitions",
  "lamp-fails",
  "deaf-after-power",
  "deaf-after-input",
  "refuses-repeat",
];

const projector = fc.record({
  quirks: fc.tuple(
    fc.subarray(ABOUT_TIME, { maxLength: 3 }),
    fc.subarray(Object.keys(QUIRKS).filter((quirk) => !LEFT_OUT.includes(quirk)), { maxLength: 3 }),
  ).map((both) => [...new Set(both.flat())]),
  class: fc.constantFrom(2, 2, 1),
  power: fc.constantFrom("standby", "on"),
  password: fc.constantFrom(undefined, "pw"),
  auth: fc.constantFrom(["md5"], ["sha256"]),
  latencyMs: fc.constantFrom(10, 1, 150, 600),
  warmUpMs: fc.constantFrom(4000, 1500, 25_000, 70_000),
  coolDownMs: fc.constantFrom(3000, 1500, 20_000, 90_000),
  config: fc.record({ staggerSeconds: fc.constantFrom(0, 0, 5) }),
});

const action = fc.constantFrom(
  ON,
  OFF,
  { ...ON, settle: true },
  { ...OFF, settle: true },
  input("31"),
  input("11"),
  input("32"),
  input("HDMI1"),
  BLANK,
  { ...BLANK, on: false },
  { ...BLANK, part: "audio" },
  FREEZE,
  LOUDER,
);

const event = fc.record({
  afterMs: fc.constantFrom(0, 15, 200, 1000, 3000, 9000, 40_000),
  what: fc.oneof(
    { weight: 10, arbitrary: fc.record({ action }) },
    { weight: 5, arbitrary: fc.record({ action: fc.constantFrom(ON, OFF) }) },
    fc.constant({ cancel: true }),
    fc.constant({ nextRun: true }),
    fc.record({ loseReplies: fc.constantFrom(1, 2), byHangUp: fc.boolean() }),
    fc.record({ remote: fc.constantFrom("on", "off", "input") }),
  ),
});

async function play(spec, polling, events) {
  const options = { polling, memory: memoryInMap(), settleMs: 0, keepsNews: false };
  const world = await rig([spec], options);
  const { unit, clock } = world;
  const judge = new Judge(unit, clock, { polling });
  const watch = () =>
    world.fleet.subscribe(({ commands = [] }) => commands.forEach((one) => judge.note(one)));
  const queue = () => world.state().queue;
  let toLose = 0;
  watch();
  for (const { afterMs, what } of events) {
    await clock.advance(afterMs);
    if (what.action) await world.give(what.action);
    if (what.cancel) await world.fleet.cancel(queue().slice(0, 1).map(({ id }) => id));
    if (what.remote) judge.useRemote(what.remote);
    if (what.nextRun) (await world.restart(), judge.nextRun(), watch());
    if (!what.loseReplies) continue;
    toLose = what.loseReplies;
    unit.tamper = (reply) => {
      if (!reply.endsWith("=OK") || toLose-- <= 0) return undefined;
      return what.byHangUp ? Promise.reject() : Promise.resolve();
    };
  }
  for (let seconds = 0; seconds < 400 && !queue().every(hasEnded); seconds++) {
    await clock.advance(1000);
  }
  await clock.until(world.fleet.close());
  await clock.advance(200_000);
  judge.check();
}

Deno.test("any run of commands on any projector ends in outcomes that are true", async () => {
  const events = fc.array(event, { minLength: 1, maxLength: 8 });
  await fc.assert(fc.asyncProperty(projector, fc.boolean(), events, play), {
    seed: SEED,
    numRuns: RUNS,
    includeErrorInReport: true,
  });
});
