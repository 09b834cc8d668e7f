import assert from "node:assert/strict";
import { Schedule } from "../../src/automation/schedule.ts";
import { FakeClock } from "../support/fake_clock.ts";
import { Workspace } from "../support/workspace.ts";

const DAILY = [{ cron: "30 8 * * *", scene: "open", timezone: "UTC", except: [] }];

/** Runs a hub's schedule from `start` for a minute, and returns what it did. */
async function hubAt(path, start, entries = DAILY, meanwhile = () => {}) {
  const clock = new FakeClock(start);
  const events = [];
  const note = (what) => (_scene, at) =>
    events.push(`${what} ${new Date(at).toISOString().slice(8, 16)}`);
  const onTrouble = (_, text) => text && !events.includes("warned") && events.push("warned");
  const schedule = new Schedule({
    clock,
    folder: { path, onTrouble },
    scope: "f",
    run: note("run"),
    missed: note("missed"),
    onAhead: () => events.push("ahead"),
    onNext() {},
  });
  schedule.configure(entries);
  for (let second = 0; second < 60; second++, await clock.advance(1000)) {
    if (second === 45) meanwhile(clock, schedule);
    schedule.look();
  }
  return events;
}

Deno.test("a run is made once across restarts, late by five minutes at most", async () => {
  await using work = new Workspace();
  const path = work.dir;
  assert.deepEqual(await hubAt(path, "2026-01-01T08:31Z"), [], "a new entry owes nothing");
  assert.deepEqual(await hubAt(path, "2026-01-02T08:29:30Z"), ["run 02T08:30"]);
  assert.deepEqual(await hubAt(path, "2026-01-02T08:30:10Z"), []);
  assert.deepEqual(await hubAt(path, "2026-01-03T08:34Z"), ["run 03T08:30"]);
  assert.deepEqual(await hubAt(path, "2026-01-05T08:36Z"), ["missed 04T08:30", "missed 05T08:30"]);
  assert.deepEqual(await hubAt(path, "2026-01-05T08:37Z"), []);
});

Deno.test("neither a reload nor a clock set back repeats a run", async () => {
  await using work = new Workspace();
  const events = await hubAt(
    work.dir,
    "2026-01-02T08:29:30Z",
    DAILY,
    (clock, schedule) => {
      clock.epoch -= 20_000;
      schedule.configure(DAILY);
    },
  );
  assert.deepEqual(events, ["run 02T08:30"]);
});

Deno.test("after a long absence, a frequent entry reports few misses and runs once", async () => {
  await using work = new Workspace();
  const entries = [{ ...DAILY[0], cron: "*/2 * * * *" }];
  await hubAt(work.dir, "2026-01-01T00:00:10Z", entries);
  const events = await hubAt(work.dir, "2026-06-01T00:00:10Z", entries);
  assert.deepEqual([events.length, events.filter((event) => event.startsWith("run"))], [20, [
    "run 01T00:00",
  ]]);
});

Deno.test("a file that cannot be written warns, and the schedule still runs", async () => {
  await using work = new Workspace();
  assert.deepEqual(await hubAt(work.write("file", ""), "2026-01-02T08:29:30Z"), [
    "warned",
    "run 02T08:30",
  ]);
});

Deno.test("hubs that share the file keep each other's memory", async () => {
  await using work = new Workspace();
  work.write("schedule.json", { version: 1, done: { other: { key: 5 } } });
  await hubAt(work.dir, "2026-01-02T08:29:30Z");
  const { done } = JSON.parse(work.read("schedule.json"));
  assert.deepEqual([done.other, Object.keys(done)], [{ key: 5 }, ["other", "f"]]);
});

Deno.test("a memory that can be read but not written is not caught up from", async () => {
  await using work = new Workspace();
  // The draft's name is longer than a file's name may be.
  const real = work.write("s".repeat(250), {
    version: 1,
    done: { f: { "30 8 * * *|UTC|open": Date.parse("2026-01-02T08:00Z") } },
  });
  Deno.symlinkSync(real, work.path("schedule.json"));
  assert.deepEqual(await hubAt(work.dir, "2026-01-02T08:31Z"), ["warned"]);
});
