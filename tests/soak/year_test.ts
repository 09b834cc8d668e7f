import assert from "node:assert/strict";
import { simulateYear } from "./year.ts";

// `DAYS=365 SEED=7 deno task test tests/soak/year_test.ts` is the whole year.
const days = Number(Deno.env.get("DAYS") ?? 7);
const seed = Number(Deno.env.get("SEED") ?? 1);

Deno.test(`a venue runs unattended for ${days} days`, async () => {
  const seen = await simulateYear({ seed, days });
  if (days > 7) console.log(seen);
  for (
    const what of ["checked", "switched on", "switched off", "minutes of mismatch", "alert: hours"]
  ) {
    assert.ok(seen[what] > 0, what);
  }
});

Deno.test("the simulation fails on a hub whose projectors are held behind everyone's back", async () => {
  const request = { kind: "hold", projectors: ["P2"], forMs: 3_600_000, note: null };
  const meddle = ({ site }) => site?.automation.mark(request, "nobody");
  await assert.rejects(simulateYear({ seed: 1, days: 7, meddle }), /P2: not on in time/);
});
