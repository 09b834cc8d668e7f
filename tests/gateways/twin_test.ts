import assert from "node:assert/strict";
import * as fc from "fast-check";
import { serve } from "../../src/gateways/pjlink/session.ts";
import { linesFrom } from "../../src/pjlink/projector_side.ts";
import { SimulatedProjector } from "../../src/simulator/mod.ts";
import { gatewayTo } from "../support/gateway_rig.ts";
import { socketPair } from "../support/memory_socket.ts";
import { rig } from "../support/rig.ts";

// One run of lines goes to a projector, and to its twin through the hub. Both must answer alike, and
// end alike. `RUNS=20000 SEED=7 deno task test tests/gateways/twin_test.ts` is the long run.
const RUNS = Number(Deno.env.get("RUNS") ?? 300);
const SEED = Number(Deno.env.get("SEED") ?? 4352);
const ENDS = {
  localAddr: { hostname: "127.0.0.2", port: 1 },
  remoteAddr: { hostname: "127.0.0.1", port: 2 },
};
const CHANGE_MS = 10_000;

const QUERIES = [
  ..."POWR INPT AVMT ERST LAMP INST NAME INF1 INF2 INFO CLSS XYZZ".split(" ").map((name) =>
    `%1${name} ?`
  ),
  ..."INPT INST SNUM SVER IRES RRES FILT RLMP RFIL FREZ POWR".split(" ").map((name) =>
    `%2${name} ?`
  ),
  "%2INNM ?31",
  "%2INNM ?59",
];
const SETTINGS = [
  ..."11 31 32 59 3A 0".split(" ").map((code) => `%1INPT ${code}`),
  ..."10 11 20 21 30 31 41".split(" ").map((code) => `%1AVMT ${code}`),
  "%2INPT 61",
  "%2FREZ 0",
  "%2FREZ 1",
  "%2FREZ 2",
  "%2SVOL 1",
  "%2MVOL 0",
  "%1POWR 2",
];
const READ_BACKS = ["%1AVMT ?", "%2INPT ?", "%2FREZ ?", "%1POWR ?"];

const query = fc.constantFrom(...QUERIES, ...READ_BACKS, ...READ_BACKS);
/** Lines that are sent together, without waiting for replies, and the pause after them. */
const burst = fc.oneof(
  {
    weight: 4,
    arbitrary: fc.record({
      lines: fc.array(fc.oneof(query, fc.constantFrom(...SETTINGS)), {
        minLength: 1,
        maxLength: 6,
      }),
      pauseMs: fc.constantFrom(0, 0, 30, 2000),
    }),
  },
  // The hub takes commands during a change of power, and the projector does not, so there are none.
  fc.record({
    lines: fc.tuple(fc.constantFrom("%1POWR 0", "%1POWR 1"), fc.array(query, { maxLength: 3 }))
      .map((parts) => parts.flat()),
    pauseMs: fc.constant(CHANGE_MS),
  }),
);
const projector = fc.record({
  class: fc.constantFrom(2, 2, 1),
  power: fc.constantFrom("on", "on", "standby"),
  latencyMs: fc.constantFrom(1, 10, 50),
  quirks: fc.subarray(["no-lamp", "unknown-signal"], { maxLength: 1 }),
});

/** Connects a controller, and returns what sends lines and gives their replies. */
async function controllerOf(clock, accept) {
  const [ours, theirs] = socketPair();
  accept(Object.assign(theirs, ENDS));
  const replies = linesFrom(ours, false);
  await clock.until(replies.next());
  return (lines) => {
    ours.write(new TextEncoder().encode(lines.map((line) => `${line}\r`).join("")));
    return Array.fromAsync(lines, async () => (await replies.next()).value);
  };
}

const stateOf = ({ device: { power, input, mute, frozen, volume } }) =>
  power === "on" ? { power, input, mute, frozen, volume } : { power };

async function play(spec, bursts) {
  const world = await rig([spec], { settleMs: 5000, keepsNews: false });
  const { clock, unit } = world;
  const twin = new SimulatedProjector({
    ...spec,
    latencyMs: 1,
    quirks: [...spec.quirks, "takes-early-lines"],
  }, clock);
  const gateway = gatewayTo(world, "pjlink");
  const direct = await controllerOf(clock, (peer) => twin.accept(peer));
  const through = await controllerOf(
    clock,
    (peer) => serve(peer, "panel", { targets: ["P1"] }, gateway),
  );
  for (const { lines, pauseMs } of bursts) {
    // What is queued behind a change of power would be dropped by it, or outlast it.
    if (pauseMs === CHANGE_MS) await clock.advance(5000);
    const [expected, actual] = await clock.until(Promise.all([direct(lines), through(lines)]));
    // The specification leaves open which comes first, a wrong parameter or the wrong time.
    const isEither = (reply, index) =>
      reply.endsWith("ERR3") && !lines[index].includes("?") && actual[index].endsWith("ERR2");
    assert.deepEqual(
      actual,
      expected.map((reply, index) => isEither(reply, index) ? actual[index] : reply),
    );
    await clock.advance(pauseMs);
  }
  await clock.advance(CHANGE_MS);
  assert.deepEqual(stateOf(unit), stateOf(twin));
  await clock.until(world.fleet.close());
}

Deno.test("the pass-through answers any run of lines as the projector does, to the same effect", async () => {
  await fc.assert(
    fc.asyncProperty(projector, fc.array(burst, { minLength: 1, maxLength: 8 }), play),
    {
      seed: SEED,
      numRuns: RUNS,
      includeErrorInReport: true,
    },
  );
});

Deno.test("a controller never reads the freeze that its new input has just ended", async () => {
  for (const latencyMs of [1, 10, 50]) {
    for (const pauseMs of [0, 20, 50, 100, 200]) {
      await play({ class: 2, power: "on", latencyMs, quirks: [] }, [
        { lines: ["%2FREZ 1"], pauseMs: 2000 },
        { lines: ["%1INPT 31"], pauseMs },
        { lines: ["%2FREZ ?"], pauseMs: 0 },
      ]);
    }
  }
});

Deno.test("a controller that connects as the hub starts waits for true answers", async () => {
  const world = await rig([{ power: "on", latencyMs: 200, name: "Own name" }], { settleMs: 0 });
  const gateway = gatewayTo(world, "pjlink");
  const ask = await controllerOf(
    world.clock,
    (peer) => serve(peer, "panel", { targets: ["P1"] }, gateway),
  );
  const replies = await world.clock.until(
    ask(["%1CLSS ?", "%1POWR ?", "%2INPT ?", "%1NAME ?", "%1INF2 ?"]),
  );
  assert.deepEqual(replies.map((reply) => reply.slice(7)), ["2", "1", "11", "Own name", "PX 100"]);
  await world.clock.until(world.fleet.close());
});
