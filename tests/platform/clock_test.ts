import assert from "node:assert/strict";
import { sleep, systemClock } from "../../src/platform/clock.ts";

Deno.test("timers that end together are each called or cancelled by themselves", async () => {
  const called = [];
  const same = () => called.push("same");
  const [first, second] = [systemClock.after(200, same), systemClock.after(200, same)];
  systemClock.after(200, () => (called.push("cancels"), cancelLast()));
  const cancelLast = systemClock.after(200, () => called.push("last"));
  first();
  first();
  // With every timer of a beat cancelled, a new one on that beat still rings.
  systemClock.after(240, () => called.push("gone"))();
  await sleep(systemClock, 240);
  second();
  assert.deepEqual(called, ["same", "cancels"]);
});
