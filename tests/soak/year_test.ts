import assert from "node:assert/strict";
import { simulateYear } from "./year.ts";

// `DAYS=365 SEED=7 deno task test tests/soak/year_test.ts` is the whole year.
const days = Number(Deno.env.get("DAYS") ?? 4);
const seed = Number(Deno.env.get("SEED") ?? 1);

Deno.test(`a venue runs unattended for ${days} days`, async () => {
  const seen = await simulateYear({ seed, days });
  if (days > 7) console.log(seen);
  const checks = ["that it is on", "that it is off", "of the input", "that a mismatch was told"];
  for (const what of checks) assert.ok(seen[`checks ${what}`] > 0, what);
});

const SPOILERS = {
  "not on in time": ({ site }) =>
    site?.fleet.services.mark({ kind: "hold", projectors: ["P2"], forMs: 3_600_000, note: null }),
  "not off in time": ({ units: [, { device }] }) =>
    device.power === "standby" && device.switchPower(true),
  "on the input": ({ units }) => units.forEach(({ device }) => device.selectInput = () => {}),
  "against its hours": ({ site, units }) =>
    units[4].device.power === "on" &&
    site?.fleet.usedBy("hours").submit({
      orders: [{ projectors: ["P5"], action: { kind: "power", on: false } }],
    }),
};

for (const [complaint, meddle] of Object.entries(SPOILERS)) {
  Deno.test(`the judge of the year notices a projector that is ${complaint}`, async () => {
    await assert.rejects(simulateYear({ seed: 1, days: 5, meddle }), new RegExp(complaint));
  });
}
