import assert from "node:assert/strict";
import * as fc from "fast-check";
import { hasEnded } from "../../src/fleet/mod.ts";
import { sleep } from "../../src/platform/clock.ts";
import { BLANK, input, LOUDER, ON, rig } from "../support/rig.ts";

const encode = (text) => new TextEncoder().encode(text);
const value = fc.oneof(
  fc.constantFrom("OK", "ERR1", "ERR2", "ERR3", "ERR4", "ERRA", "", "0", "1", "3"),
  fc.string({ unit: "binary" }),
);
const move = fc.oneof(
  { weight: 6, arbitrary: fc.record({ honest: fc.constant(true) }) },
  { weight: 3, arbitrary: fc.record({ value }) },
  fc.record({ bytes: fc.uint8Array({ maxLength: 2000, size: "max" }) }),
  fc.record({ line: fc.constantFrom("PJLINK 0", "PJLINK 1 x", "PJLINK ERRA", "%1POWR=1", "%1") }),
  fc.record({ delay: fc.nat(8000) }),
  fc.record({ hangUp: fc.constant(true) }),
);

Deno.test("arbitrary bytes, delays and hang-ups neither crash, hang nor leak", async () => {
  const property = fc.asyncProperty(
    fc.array(move, { minLength: 1, maxLength: 30 }),
    fc.boolean(),
    async (moves, locked) => {
      const member = { password: locked ? "pw" : undefined };
      const { unit, clock, give, fleet, commands, openSockets } = await rig([member], {
        settleMs: 0,
      });
      let turn = 0;
      unit.tamper = async (reply, peer) => {
        const { value, bytes, line, delay, hangUp } = moves[turn++ % moves.length];
        if (delay) await sleep(clock, delay);
        if (hangUp) throw new Error("hang up");
        const text = line ?? (value === undefined ? reply : reply.slice(0, 7) + value);
        await peer.write(bytes ?? encode(`${text}\r`));
      };
      for (const action of [ON, input("HDMI1"), BLANK, LOUDER]) await give(action);
      await clock.until(fleet.read(["P1"], "info"), 900_000);
      await clock.advance(190_000);
      assert.deepEqual(commands.filter(hasEnded).map(({ id }) => id).sort(), [1, 2, 3, 4]);
      // To a digest, ERRA means that the command was ignored (5.1); this peer may lie about that.
      const mayLie = locked && /ERRA/.test(JSON.stringify(moves));
      assert.ok(mayLie || unit.count("%2SVOL 1") <= 1);
      await clock.until(fleet.close());
      await clock.advance(31_000);
      assert.deepEqual([openSockets(), clock.pending], [0, 0]);
    },
  );
  await fc.assert(property, { seed: 4352, numRuns: 150 });
});
