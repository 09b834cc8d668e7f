import assert from "node:assert/strict";
import { parseTzString } from "../../src/platform/zone_rules.ts";
import { instantOf, zoneOf } from "../../src/platform/zones.ts";
import { Workspace } from "../support/workspace.ts";

/** Every half hour around the changes of 2026, and a day in each month from 1990 to 2060. */
const INSTANTS = [
  ...["03-07", "03-28", "04-04", "10-03", "10-24", "10-31"].flatMap((day) =>
    Array.from({ length: 96 }, (_, step) => Date.parse(`2026-${day}`) + step * 1_800_000)
  ),
  ...Array.from({ length: 840 }, (_, month) => Date.UTC(1990, month, 15)),
];

async function offsetsOfDate(work, TZ, instants) {
  const stdin = instants.map((at) => `@${at / 1000}\n`).join("");
  const { out } = await work.spawn(["date", "-f", "-", "+%::z"], { env: { TZ }, stdin }).ended;
  return out.trim().split("\n").map((text) =>
    (text[0] === "-" ? -1000 : 1000) *
      text.slice(1).split(":").reduce((sum, part) => sum * 60 + +part, 0) + 0
  );
}

Deno.test("zone files and TZ strings give the offsets that date gives", async () => {
  await using work = new Workspace();
  for (
    const name of [
      "Europe/Berlin",
      "America/Vancouver",
      "Australia/Lord_Howe",
      "Europe/Dublin",
      "Asia/Kathmandu",
      "Africa/Casablanca",
      "UTC",
    ]
  ) {
    assert.deepEqual(INSTANTS.map(zoneOf(name)), await offsetsOfDate(work, name, INSTANTS), name);
  }
  for (
    const text of [
      "JST-9",
      "CET-1CEST,M3.5.0,M10.5.0/3",
      "<+1030>-10:30<+11>-11,M10.1.0,M4.1.0",
      "AAA3BBB,J67/-1,297/26",
    ]
  ) {
    assert.deepEqual(
      INSTANTS.map(parseTzString(text)),
      await offsetsOfDate(work, text, INSTANTS),
      text,
    );
  }
});

Deno.test("a reading that comes twice is the first, and one that is skipped is an hour later", () => {
  const instant = (wall) =>
    new Date(instantOf(zoneOf("europe/berlin"), Date.parse(wall))).toISOString().slice(11, 16);
  assert.deepEqual(["2026-10-25T02:30Z", "2026-03-29T02:30Z", "2026-03-29T12:00Z"].map(instant), [
    "00:30",
    "01:30",
    "10:00",
  ]);
});

Deno.test("the schedule goes by the zone that date shows, and the system's files win", async () => {
  await using work = new Workspace();
  Deno.mkdirSync(work.path("zones/America"), { recursive: true });
  Deno.copyFileSync("/usr/share/zoneinfo/Asia/Kolkata", work.path("zones/America/Vancouver"));
  const scenes = { open: [{ target: "all", power: "on" }] };
  const cases = [
    [{ TZ: "JST-9" }, "23:30"],
    [{ TZ: "" }, "08:30"],
    [{ TZ: ":/usr/share/zoneinfo/Asia/Tokyo" }, "23:30"],
    [{ TZ: "nonsense" }, "08:30"],
    [{ TZDIR: work.path("zones") }, "03:00", "America/Vancouver"],
  ];
  for (const [env, utc, timezone] of cases) {
    work.write("projectors.json", {
      projectors: [{ host: "127.0.0.1" }],
      scenes,
      schedule: [{ cron: "30 8 * * *", scene: "open", timezone }],
    });
    const { out } = await work.start(["agenda", "--json"], { env }).ended;
    assert.equal(JSON.parse(out)[0].at.slice(11, 16), utc, JSON.stringify(env));
  }
});

Deno.test("agenda names the machine's zone only where the inventory has another", async () => {
  await using work = new Workspace();
  work.write("projectors.json", {
    projectors: [{ host: "127.0.0.1" }],
    scenes: { open: [{ target: "all", power: "on" }] },
    schedule: [{ cron: "30 8 * * *", scene: "open", timezone: "Asia/Tokyo" }],
  });
  const agendaIn = (TZ) => work.start(["agenda"], { env: { TZ } }).ended;
  const [atHome, abroad] = await Promise.all([agendaIn("Asia/Tokyo"), agendaIn("Asia/Kolkata")]);
  assert.match(atHome.out, /08:30/);
  assert.equal(atHome.err, "");
  assert.match(abroad.out, /05:00/);
  assert.match(abroad.err, /These times are in Asia\/(Kolkata|Calcutta)/);
});
