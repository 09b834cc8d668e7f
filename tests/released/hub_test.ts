import assert from "node:assert/strict";
import { cpSync } from "node:fs";
import { fingerprint } from "../../src/platform/machine_lock.ts";
import { parseMemory } from "../../src/projector/memory.ts";
import { eventually, Workspace } from "../support/workspace.ts";
import { assertHasAll, assertKeeps, release } from "./fixtures.ts";
import { gatewayAnswersOf } from "./gateway_surface.ts";
import { STATE, storedVenue, USUAL_PATH } from "./stored_venue.ts";

const { folder, text, fixture } = release("0.2.0");

Deno.test("0.2.0: its HTTP answers and OSC addresses are kept", async () => {
  await using work = new Workspace();
  const { routes, ...released } = fixture("gateways.json");
  const today = await gatewayAnswersOf(work);
  assertHasAll(today.routes, routes, "openapi.json");
  assertKeeps(today, released, "gateways");
});

Deno.test("0.2.0: every line of its cache is understood", () => {
  for (const line of text("state/projectors.cache").trim().split("\n")) {
    const stored = line.split("\t")[1];
    const memory = parseMemory(stored, Date.parse("2026-06-02T12:00Z"));
    assert.partialDeepStrictEqual(memory, JSON.parse(stored));
  }
});

Deno.test("0.2.0: a hub goes on from its holds, silences, overrides, alerts and history", async () => {
  await using work = new Workspace();
  await using stored = storedVenue(work);
  const { units, told } = stored;
  const released = fixture("state.json");
  cpSync(`${folder}/state`, work.path(STATE), { recursive: true });
  const siteOf = (path) => work.path(`${STATE}/sites/${fingerprint(path)}`);
  Deno.renameSync(siteOf(USUAL_PATH), siteOf(work.path("projectors.json")));
  for (const name of ["Switched off", "Remote"]) units[name].device.reboot();
  units.Mended.device.errors = "000000";
  work.setClock("2026-06-02T11:01Z");
  assert.deepEqual(await work.json("history"), released.history);

  const hub = await work.serve();
  await eventually(() => told().length > 0);
  assert.partialDeepStrictEqual(told(), [{ subject: "Mended", state: "clear" }]);
  assert.equal(told().length, 1);
  const marksOf = (status) => status.map(({ hold, silence }) => ({ hold, silence }));
  const status = await work.json("status");
  assert.deepEqual(marksOf(status), marksOf(released.status));
  assert.deepEqual(Object.values(units).flatMap((unit) => unit.sets()), []);
  assert.doesNotMatch(hub.err, /^warning:/m);
});
