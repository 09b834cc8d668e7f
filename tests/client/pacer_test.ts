import assert from "node:assert/strict";
import { Pacer } from "../../src/client/pacer.ts";
import { FakeClock } from "../support/fake_clock.ts";

Deno.test("polls settle at the rate that fills 60% of a core, and ease off for a key", async () => {
  const clock = new FakeClock();
  const costMs = 0.5;
  let started = 0;
  const startAll = () => {
    while (pacer.admit()) started++;
  };
  const pacer = new Pacer(clock, () => started * costMs, startAll);
  const nextSecond = async () => {
    const before = started;
    await clock.advance(1000);
    return Math.round((started - before) / 100) * 100;
  };
  startAll();
  await clock.advance(10_000);
  assert.equal(await nextSecond(), 1200);
  pacer.ease();
  assert.deepEqual([await nextSecond(), await nextSecond()], [200, 1200]);
});
