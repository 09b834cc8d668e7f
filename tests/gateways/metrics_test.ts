import assert from "node:assert/strict";
import { formatMetrics } from "../../src/gateways/metrics.ts";
import { rig } from "../support/rig.ts";

Deno.test("metrics say how each projector stands, and leave out what is unknown", async () => {
  const { fleet } = await rig([
    { power: "on", errors: "010000" },
    { power: "on", deadInputs: ["11"] },
    {},
    { wire: "refuse" },
    { config: { enabled: false } },
  ], { settleMs: 10_000 });
  const text = formatMetrics(
    fleet.snapshot(),
    { confirmed: 3 },
    (name) => fleet.linkCounterOf(name),
  );
  const samples = (name) =>
    [...text.matchAll(
      new RegExp(`^pjconsole_projector_${name}\\{projector="(\\w+)"(.*)\\} (.*)`, "gm"),
    )]
      .map(([, projector, labels, value]) => `${projector}${labels} ${value}`);
  const raised = (name) => samples(name).filter((sample) => !sample.endsWith(" 0"));
  assert.deepEqual(samples("up"), ["P1 1", "P2 1", "P3 1", "P4 0"]);
  assert.deepEqual(samples("signal"), ["P1 1", "P2 0"]);
  assert.deepEqual(raised("power"), ['P1,state="on" 1', 'P2,state="on" 1', 'P3,state="standby" 1']);
  assert.deepEqual(raised("error_level"), ['P1,part="lamp" 1']);
  assert.deepEqual([raised("password_refused"), raised("muted")], [[], []]);
  assert.match(text, /^pjconsole_commands_total\{outcome="confirmed"\} 3$/m);
  assert.deepEqual(samples("reply_median_seconds"), ["P1 0.01", "P2 0.01", "P3 0.01"]);
  assert.deepEqual(raised("polls_total").length, 4);
  assert.match(raised("failed_polls_total").join(), /^P4 \d+$/);
  assert.match(raised("failures_total").join(), /^P4,cause="refused" \d+$/);
  assert.match(text, /^pjconsole_warnings 0$/m);
});
