import assert from "node:assert/strict";
import { ROOT } from "../../scripts/build/build.ts";
import { parseInventory } from "../../src/inventory/mod.ts";
import { eventually, Workspace } from "../support/workspace.ts";
import { assertHasAll, assertKeeps, release } from "./fixtures.ts";
import { exchange, exportsOf, flagsOf, hubOf, outputsOf, venue } from "./surface.ts";

const RELEASES = [release("0.1.0"), release("0.2.0")];

for (const [what, list] of Object.entries({ exports: exportsOf, flags: flagsOf })) {
  Deno.test(`all released ${what} are still there`, async () => {
    const today = await list(ROOT);
    for (const { version, fixture } of RELEASES) {
      for (const [place, names] of Object.entries(fixture(`${what}.json`))) {
        assertHasAll(today[place], names, `${version}: ${place}`);
      }
    }
  });
}

Deno.test("released exit codes, JSON and CSV are kept", async () => {
  await using work = new Workspace();
  venue(work);
  const today = await outputsOf(work);
  const named = ({ projector, what }) => `${projector} ${what}`;
  const commandsIn = ({ printed }) =>
    printed.filter(({ kind }) => kind === "command")
      .map((entry) => ({ ...entry, detail: null }))
      .sort((a, b) => named(a).localeCompare(named(b)));
  for (const { version, fixture } of RELEASES) {
    const { "history --json": history, ...released } = fixture("outputs.json");
    for (const [line, { code, printed }] of Object.entries(released)) {
      const what = `${version}: ${line}`;
      assert.equal(today[line].code, code, what);
      if (typeof printed === "string") assert.ok(today[line].printed.startsWith(printed), what);
      else assertKeeps(today[line].printed, printed, what);
    }
    assertKeeps(commandsIn(today["history --json"]), commandsIn(history), `${version}: history`);
  }
});

for (const { version, folder, text, fixture } of RELEASES) {
  const place = (work, name, into) => {
    Deno.mkdirSync(work.path(into), { recursive: true });
    work.write(`${into}/${name}`, Deno.readFileSync(`${folder}/${name}`));
  };

  Deno.test(`${version}: its inventory means the same`, () => {
    const { inventory, warnings } = parseInventory(text("projectors.json"), "projectors.json");
    assert.partialDeepStrictEqual(inventory, fixture("inventory.json"));
    assert.deepEqual(warnings, []);
  });

  Deno.test(`${version}: its history and its profile open whole, and history grows`, async () => {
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

  Deno.test(`${version}: its schedule.json tells the hub what was missed`, async () => {
    await using work = new Workspace();
    const schedule = [{ cron: "30 8 * * *", scene: "open", timezone: "UTC" }];
    venue(work, { schedule });
    Deno.mkdirSync(work.path(".local/state/pjconsole"), { recursive: true });
    const threeDaysAgo = String(Date.now() - 3 * 86_400_000);
    work.write(
      ".local/state/pjconsole/schedule.json",
      // The time goes first, since the folder's random name may have as many digits.
      text("schedule.json").replace(/\d{13}/, threeDaysAgo).replace("/etc/pjconsole", work.dir),
    );
    const hub = await work.serve();
    await eventually(() => hub.err.match(/scene "open": missed/g)?.length >= 2);
  });

  Deno.test(`${version}: a hub answers its client's lines, and offers its metrics`, async () => {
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
}
