import assert from "node:assert/strict";
import { initialModel, update } from "../../src/console/update.ts";
import { view } from "../../src/console/views/view.ts";
import { Screen } from "../../src/terminal/mod.ts";
import { timeOfDay } from "../../src/text/phrases.ts";
import { HubRig, MINUTE } from "../support/hub_rig.ts";

const at = (time) => timeOfDay(Date.parse(`2026-06-02T${time}Z`)).slice(0, 5);

/** A hub that has watched a night in which the switch of the galleries failed. */
async function night(count = 4) {
  const members = Array.from({ length: count }, (_, index) => (
    { power: "on", config: { groups: index > 0 && index < 4 ? ["museum", "gallery"] : ["museum"] } }
  ));
  const inventory = { defaults: { pollSeconds: 60 } };
  const hub = await new HubRig("2026-06-02T00:00Z", members, inventory, { beatMs: MINUTE }).boot();
  await hub.until("00:30");
  for (const unit of hub.units.slice(1, 4)) unit.wire = "refuse";
  await hub.until("01:15");
  for (const unit of hub.units) unit.wire = undefined;
  await hub.until("02:20");
  hub.units[1].device.errors = "002000";
  await hub.until("02:30");
  return hub;
}

/** The console on a hub. `press` waits for what history has to say. */
function consoleOn(hub, size = { width: 80, height: 24 }) {
  const { fleet } = hub.site;
  const self = { asked: [] };
  let model = initialModel(fleet.snapshot(), size, hub.clock.now(), {
    kiosk: false,
    canEdit: false,
  });
  self.send = async (message) => {
    const { effects = [], ...next } = update(model, message, hub.clock.now());
    model = next.model;
    for (const { kind, scale, key, query, own, others } of effects) {
      if (kind === "timeline") {
        self.asked.push(query.projectors);
        await self.send({ kind, scale, stories: await fleet.services.stories(query) });
      }
      if (kind === "moment") {
        await self.send({
          kind,
          key,
          own: await fleet.history(own),
          others: await fleet.history(others),
        });
      }
    }
  };
  self.press = async (...keys) => {
    for (const key of keys) await self.send({ kind: "input", inputs: [{ kind: "key", key }] });
  };
  self.text = () => new Screen(model.size, view(model), true).rows().join("\n");
  return self;
}

Deno.test("the timeline opens on last night's outage, and tells it as one event", async () => {
  await using hub = await night();
  const { press, text } = consoleOn(hub);
  const event = new RegExp(
    `${at("00:31").slice(0, 4)}\\d to \\S+  3 projectors of @gallery were offline together`,
  );
  await press("T");
  assert.match(text(), /Timeline - last 24 h/);
  assert.match(text(), /^ > P1 +\.{32}#{4} +0% +0 ms +0 ms/m);
  assert.match(text(), /^ {3}P2 +\.{32}#XX! +\d\d% /m);
  assert.match(text(), /P1 was on/);
  assert.match(text(), event);
  await press("down");
  assert.match(text(), event);
  assert.match(text(), /link offline \(connection refused/);
  await press("right", "right");
  assert.match(text(), /since \S+ {2}P2 reported temperature error/);
  await press("n");
  assert.match(text(), event);
  await press("+");
  assert.match(text(), /last hour[^]*P2 +#+!+ /);
  await press("-", "-");
  assert.match(text(), /last 7 days[^]*(Mon|Tue|Wed) +\w{3} /);
  await press("enter");
  assert.match(text(), /History of P2 until/);
  await press("escape");
  assert.match(text(), /last 7 days/);
  await press("escape");
  assert.match(text(), /NAME +POWER/);
});

Deno.test("it follows the filter, and still counts those that the filter hides", async () => {
  await using hub = await night();
  const { press, text } = consoleOn(hub);
  await press("/", "p", "3", "enter", "T");
  assert.deepEqual(text().match(/^.. P\d +\./gm).map((row) => row.slice(3, 5)), ["P3"]);
  assert.match(text(), /3 projectors of @gallery were offline together/);
});

Deno.test("it asks only for the rows in view, fits any window, and moves on with the time", async () => {
  await using hub = await night(20);
  const { press, send, text, asked } = consoleOn(hub);
  await press("T", "G", "g");
  assert.deepEqual(asked.map((names) => names.length), [15, 5]);
  for (const [width, height] of [[40, 10], [63, 12], [64, 30], [200, 60]]) {
    await send({ kind: "resize", size: { width, height } });
    assert.match(text(), /> P1 +\.+#/, `${width}x${height}`);
    assert.match(text(), /offline tog|P1 was on/);
    assert.equal(text().includes("SLOWEST"), width >= 64);
  }
  hub.units[0].wire = "refuse";
  await hub.clock.advance(5 * MINUTE);
  await send({ kind: "tick" });
  assert.match(text(), /> P1 +\.+#+X /);
});

Deno.test("one that was back before the others went did not fail with them", async () => {
  const members = [["yard"], ["hall"], ["hall"], []].map((groups) => ({ config: { groups } }));
  await using hub = await new HubRig("2026-06-02T00:00Z", members, {}).boot();
  for (const [units, seconds] of [[[], 30], [[0], 15], [[], 30], [[1, 2], 60], [[], 60]]) {
    hub.units.forEach((unit, index) => unit.wire = units.includes(index) ? "refuse" : undefined);
    await hub.clock.advance(seconds * 1000);
  }
  const { press, text } = consoleOn(hub);
  await press("T");
  assert.match(text(), /P1 was offline/);
  assert.doesNotMatch(text(), /together/);
  for (const key of ["down", "G"]) {
    await press(key);
    assert.match(text(), / 2 projectors of @hall were offline together/);
  }
});
