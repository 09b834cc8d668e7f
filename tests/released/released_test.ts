import assert from "node:assert/strict";
import { ROOT } from "../../scripts/build/build.ts";
import { parseInventory } from "../../src/inventory/mod.ts";
import { eventually, Workspace } from "../support/workspace.ts";
import { exchange, exportsOf, flagsOf, hubOf, outputsOf, venue } from "./surface.ts";

const FOLDER = `${ROOT}/tests/fixtures/0.1.0`;
const text = (name) => Deno.readTextFileSync(`${FOLDER}/${name}`);
const fixture = (name) => JSON.parse(text(name));
/** Values that differ from run to run, or are prose. They keep their type. */
const VARYING = /^(at|seenAt|linkSince|powerSince|port|seq|ms|inventoryPath|problem|summary)$/;

/** Asserts that `actual` has all that `released` has. It may have more keys, and no more items. */
function assertKeeps(actual, released, path = "") {
  if (typeof released !== "object" || released === null) {
    const isLoose = VARYING.test(path.split(".").at(-1));
    const seen = (value) => isLoose && value !== null ? typeof value : value;
    return assert.equal(seen(actual), seen(released), `${path}: ${actual}, not ${released}`);
  }
  if (Array.isArray(released)) assert.equal(actual?.length, released.length, `${path}.length`);
  for (const key of Object.keys(released)) {
    assertKeeps(actual?.[key], released[key], `${path}.${key}`);
  }
}

function assertHasAll(actual = [], released, what) {
  assert.deepEqual(released.filter((item) => !actual.includes(item)), [], `${what} lacks these`);
}

function place(work, name, folder) {
  Deno.mkdirSync(work.path(folder), { recursive: true });
  work.write(`${folder}/${name}`, Deno.readFileSync(`${FOLDER}/${name}`));
}

for (const [what, list] of Object.entries({ exports: exportsOf, flags: flagsOf })) {
  Deno.test(`0.1.0: all its ${what} are still there`, async () => {
    const today = await list(ROOT);
    for (const [place, names] of Object.entries(fixture(`${what}.json`))) {
      assertHasAll(today[place], names, place);
    }
  });
}

Deno.test("0.1.0: its inventory means the same", () => {
  const { inventory, warnings } = parseInventory(text("projectors.json"), "projectors.json");
  assert.partialDeepStrictEqual(inventory, fixture("inventory.json"));
  assert.deepEqual(warnings, []);
});

Deno.test("0.1.0: exit codes, JSON and CSV are kept", async () => {
  await using work = new Workspace();
  venue(work);
  const { "history --json": history, ...released } = fixture("outputs.json");
  const today = await outputsOf(work);
  for (const [line, { code, printed }] of Object.entries(released)) {
    assert.equal(today[line].code, code, line);
    if (typeof printed === "string") assert.ok(today[line].printed.startsWith(printed), line);
    else assertKeeps(today[line].printed, printed, line);
  }
  const commands = ({ printed }) => printed.filter(({ kind }) => kind === "command");
  const named = ({ projector, what }) => `${projector} ${what}`;
  const sorted = (entries) =>
    entries.map((entry) => ({ ...entry, detail: null }))
      .sort((a, b) => named(a).localeCompare(named(b)));
  assertKeeps(sorted(commands(today["history --json"])), sorted(commands(history)), "history");
});

Deno.test("0.1.0: its history and its profile open whole, and history grows", async () => {
  await using work = new Workspace();
  place(work, "history.sqlite", ".local/state/pjconsole");
  place(work, "acme.xml", ".local/share/pjconsole/profiles");
  work.fleet([{ name: "Old", class: 1, power: "on", input: "32" }]);
  const released = fixture("history.json");
  assert.deepEqual(await work.json("history"), released);
  assert.partialDeepStrictEqual(await work.json("info"), [{
    input: { name: "HDMI2" },
    lampModels: ["LMP-100"],
  }]);
  const grown = await work.json("history");
  assert.partialDeepStrictEqual(grown, released);
  assert.ok(grown.some(({ projector }) => projector === "Old"));
});

Deno.test("0.1.0: its schedule.json tells the hub what was missed", async () => {
  await using work = new Workspace();
  const schedule = [{ cron: "30 8 * * *", scene: "open", timezone: "UTC" }];
  venue(work, { schedule });
  Deno.mkdirSync(work.path(".local/state/pjconsole"), { recursive: true });
  const threeDaysAgo = String(Date.now() - 3 * 86_400_000);
  work.write(
    ".local/state/pjconsole/schedule.json",
    text("schedule.json").replace("/etc/pjconsole", work.dir).replace(/\d{13}/, threeDaysAgo),
  );
  const hub = await work.serve();
  await eventually(() => hub.err.match(/scene "open": missed/g)?.length >= 2);
});

Deno.test("0.1.0: a hub answers its client's lines, and offers its metrics", async () => {
  await using work = new Workspace();
  venue(work);
  const { socket, series } = await hubOf(work);
  assertHasAll(series, fixture("metrics.json"), "/metrics");
  const { sent, received } = fixture("wire.json");
  const today = await exchange(socket, sent);
  // Projectors answer in any order, and so does what history records of them.
  const settled = ({ commands, answers, ...rest }) => ({
    ...rest,
    commands: commands.toSorted((a, b) => a.id - b.id),
    answers: answers.map(({ id, result }) =>
      sent[id].call === "history" ? { id, result: result.map(Object.keys) } : { id, result }
    ),
  });
  assertKeeps(settled(today), settled(received), "wire");
});
