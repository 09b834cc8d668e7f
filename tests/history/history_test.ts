import assert from "node:assert/strict";
import { DatabaseSync } from "node:sqlite";
import { dueAt, lampTrends } from "../../src/history/lamps.ts";
import { describeEntry, History, record } from "../../src/history/mod.ts";
import { FakeClock } from "../support/fake_clock.ts";
import { input, ON, rig } from "../support/rig.ts";
import { Workspace } from "../support/workspace.ts";

const DAY = 86_400_000;
const item = (at, projector = "A", what = "x") => ({
  entry: { at, projector, kind: "power", what, by: null, outcome: null, detail: null },
});

Deno.test("commands and changes are recorded, polls are not, and hours once a day", async () => {
  const { fleet, clock, run, unit } = await rig([{ config: { pollSeconds: 3000 } }], {
    settleMs: 0,
    user: "tester",
  });
  const history = new History({ clock });
  record(fleet, history, clock);
  await clock.advance(1000);
  await run(ON);
  await run(input("HDMI1"));
  unit.device.errors = "000010";
  await clock.advance(DAY);
  const entries = history.query({ limit: 100 });
  assert.deepEqual(
    entries.filter(({ kind }) => !["lamp", "filter", "input"].includes(kind)).map(describeEntry),
    [
      "power standby",
      "power on by tester: confirmed",
      "power warming",
      "input HDMI1 by tester: confirmed",
      "power on",
      "faults filter warning",
    ],
  );
  assert.equal(describeEntry(entries.findLast(({ kind }) => kind === "input")), "input 31 (HDMI1)");
  assert.equal(history.query({ kind: "lamp", limit: 100 }).length, 2);
});

const daily = (now, projector) =>
  Array.from({ length: 40 }, (_, day) => item(now - day * DAY - 1, projector));

Deno.test("old entries go, but not those of another inventory; text stays text", async () => {
  const clock = new FakeClock();
  const history = new History({ clock });
  const name = "'); DROP TABLE entries; --";
  history.keep([name], 30);
  history.add([...daily(clock.now(), name), ...daily(clock.now(), "Other")]);
  assert.equal(history.query({ projectors: [name], limit: 99 }).length, 30);
  assert.equal(history.query({ limit: 99 }).length, 70);
  await history.close();
});

Deno.test("a clock that is years ahead for days loses nothing but those days", async () => {
  const clock = new FakeClock();
  const history = new History({ clock });
  history.keep(["A"], 45);
  history.add(daily(clock.now(), "A"));
  clock.epoch += 730 * DAY;
  for (let day = 0; day < 4; day++, await clock.advance(DAY + 1)) history.add([item(clock.now())]);
  assert.equal(history.query({ limit: 99 }).length, 44);
  await history.close();
});

Deno.test("entries follow a rename, but not a move, nor a name that another inventory has", async () => {
  const history = new History({ clock: new FakeClock() });
  const at = (...names) => names.map((name, port) => ({ name, host: "h", port, groups: [] }));
  const whats = (target, listed) =>
    history.query({ projectors: history.resolve([target], listed), limit: 9 }).map(describeEntry);
  history.follow("other", at("C"));
  history.add([item(1, "A", "a"), item(2, "B", "b"), item(3, "C", "c")]);
  for (const names of [["A", "B", "C"], ["B", "A", "C"], ["B", "New", "D"]]) {
    history.follow("own", at(...names));
    history.names();
  }
  const listed = at("B", "New", "D");
  assert.deepEqual(["new", "A", "B", "C", "D"].map((name) => whats(name, listed)), [
    ["power a", "renamed from A"],
    ["power a", "renamed from A"],
    ["power b"],
    ["power c"],
    [],
  ]);
  await history.close();
});

Deno.test("a damaged or newer file gives a warning, and is left as it is", async () => {
  await using work = new Workspace();
  const makers = {
    "not a database": () => work.write("history.sqlite", "precious ".repeat(200)),
    "newer pjconsole": () => {
      using database = new DatabaseSync(work.path("history.sqlite"));
      database.exec("PRAGMA user_version = 2");
    },
  };
  for (const [cause, make] of Object.entries(makers)) {
    make();
    const before = Deno.readFileSync(work.path("history.sqlite"));
    const clock = new FakeClock();
    const warnings = [];
    const history = new History({
      folder: work.dir,
      clock,
      onTrouble: (text) => warnings.push(text),
    });
    history.add([item(1)]);
    assert.ok(warnings[0].includes(cause), warnings[0]);
    assert.deepEqual(Deno.readFileSync(work.path("history.sqlite")), before);
    Deno.removeSync(work.path("history.sqlite"));
    await clock.advance(31_000);
    assert.deepEqual([warnings.at(-1), history.query({ limit: 9 }).length], [null, 1]);
    await history.close();
    Deno.removeSync(work.path("history.sqlite"));
  }
});

Deno.test("what cannot be written while another process writes is written later", async () => {
  await using work = new Workspace();
  const clock = new FakeClock();
  const history = new History({ folder: work.dir, clock });
  history.add([item(1)]);
  using other = new DatabaseSync(history.path);
  other.exec("BEGIN IMMEDIATE");
  history.add([item(2)]);
  other.exec("COMMIT");
  await clock.advance(200);
  assert.equal(history.query({ limit: 9 }).length, 2);
  await history.close();
});

Deno.test("a lamp's end is estimated from a week of use of the present lamp", () => {
  const readings = (...hours) => hours.map((what, day) => ({ at: day * DAY, what: String(what) }));
  const week = [0, 10, 20, 30, 40, 50, 60, 70];
  const estimateLampEnd = (all, life) => dueAt(lampTrends(all)[0], life);
  assert.equal(estimateLampEnd(readings(...week), 1070), 107 * DAY);
  assert.equal(estimateLampEnd(readings(2990, 3000, ...week), 1070), 109 * DAY);
  assert.equal(estimateLampEnd(readings(...week.slice(1)), 1070), undefined);
  assert.equal(estimateLampEnd(readings(...Array(9).fill(5)), 1070), undefined);
});

Deno.test("a long search lets other work run, and finds the newest in order", async () => {
  const clock = new FakeClock();
  const history = new History({ clock });
  const all = Array.from({ length: 20_000 }, (_, n) => item(n >> 2, `P${n % 40}`, String(n)));
  history.add(all);
  const many = Array.from({ length: 20 }, (_, n) => `P${n}`);
  for (const projectors of [undefined, ["P1", "P2"], many]) {
    const query = { projectors, since: 100, limit: 9000 };
    const expected = all.map(({ entry }) => entry)
      .filter(({ at, projector }) => at >= 100 && projectors?.includes(projector) !== false);
    assert.deepEqual(await clock.until(history.find(query)), expected.slice(-9000));
  }
  const order = [];
  const search = history.find({ kind: "lamp", limit: 1 }).then(() => order.push("search"));
  clock.after(0, () => order.push("other work"));
  await clock.until(search);
  assert.deepEqual(order, ["other work", "search"]);
  await history.close();
});
