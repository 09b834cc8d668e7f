import assert from "node:assert/strict";
import { BLANK, input, OFF, ON, rig } from "../support/rig.ts";

Deno.test("an unblank behind an input that a power-off dropped ends, also where nothing polls", async () => {
  const spec = { quirks: ["early-on"], warmUpMs: 4000, coolDownMs: 3000 };
  const { clock, give, run } = await rig([spec], { polling: false });
  await give(ON);
  await give(input("HDMI1"));
  await clock.advance(3000);
  await give(OFF);
  const { state, detail, seconds } = await run({ ...BLANK, on: false });
  assert.deepEqual([state, detail], ["failed", "projector is in standby; power it on first"]);
  assert.ok(seconds < 15, `${seconds} s`);
});
