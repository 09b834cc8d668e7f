import assert from "node:assert/strict";
import { Alerts } from "../../src/alerts/alerts.ts";
import { alertText, Webhook } from "../../src/alerts/webhook.ts";
import { rig } from "../support/rig.ts";

async function watched(members) {
  const base = await rig(members);
  const sent = [];
  const alerts = new Alerts({
    clock: base.clock,
    projectors: () => base.fleet.snapshot().projectors,
    offlineMs: () => 60_000,
    send: (batch) => sent.push(alertText(batch)),
  });
  const after = async (seconds) => (await base.clock.advance(seconds * 1000), sent.splice(0));
  return { ...base, alerts, after };
}

Deno.test("a fault is told when it lasts and when it clears, and not while it is unreadable", async () => {
  const { unit, after } = await watched([{ config: { pollSeconds: 1 } }]);
  for (
    const [errors, seconds, texts] of [
      ["001000", 3, []],
      ["000000", 30, []],
      ["000010", 30, ["pjconsole: P1: filter warning"]],
      ["ERR3", 30, []],
      ["000020", 30, ["pjconsole: P1: filter error"]],
      ["000000", 30, ["pjconsole: P1: filter error cleared"]],
    ]
  ) {
    unit.device.errors = errors;
    assert.deepEqual(await after(seconds), texts, errors);
  }
});

Deno.test("a site that drops is one alert, and a short outage none", async () => {
  const { units, after } = await watched(Array(30).fill({}));
  const wire = (wire) => units.forEach((unit) => unit.wire = wire);
  wire("refuse");
  await after(20);
  wire(undefined);
  assert.deepEqual(await after(120), []);
  wire("drop");
  const [down, ...more] = await after(120);
  assert.deepEqual([/and 20 more: offline$/.test(down), more], [true, []]);
  wire(undefined);
  assert.match((await after(120)).join("|"), /^[^|]*and 20 more: back online$/);
});

Deno.test("a refused password and a failed scene begin and clear", async () => {
  const { unit, alerts, after } = await watched([{ password: "a", config: { password: "b" } }]);
  assert.deepEqual(await after(20), ["pjconsole: P1: password refused"]);
  unit.device.password = "b";
  assert.deepEqual(await after(320), ["pjconsole: P1: password accepted again"]);
  for (const failure of [null, "<!channel>", null, null]) alerts.noteScene("open", failure);
  assert.deepEqual(await after(5), [
    "pjconsole: open: scheduled scene failed (‹!channel>)\nopen: scheduled scene works again",
  ]);
});

Deno.test("a webhook is tried a bounded number of times, and its address is kept out of the warning", async () => {
  const statuses = [500, 200, 503, 503, 503, 503, 503];
  const bodies = [];
  await using server = Deno.serve(
    { hostname: "127.0.0.1", port: 0, onListen() {} },
    async (request) => {
      bodies.push(await request.json());
      return new Response(null, { status: statuses.shift() });
    },
  );
  const warnings = [];
  const webhook = new Webhook(
    { after: (_ms, callback) => callback() },
    (text) => warnings.push(text),
  );
  const alerts = [{ kind: "offline", state: "begin", subject: "Hall", detail: "x", at: "t" }];
  for (const _ of [1, 2]) await webhook.send(`http://127.0.0.1:${server.addr.port}/secret`, alerts);
  assert.deepEqual(bodies, Array(7).fill({ text: "pjconsole: Hall: offline", alerts }));
  assert.deepEqual(warnings, [
    null,
    "An alert was not delivered: the webhook answers with status 503",
  ]);
});
