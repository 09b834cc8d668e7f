import assert from "node:assert/strict";
import { withKeyTables } from "../../scripts/key_list.ts";
import { consoleRig } from "../support/console_rig.ts";

const config = (name, rest) => ({
  name,
  lampLifeHours: 3000,
  inputs: { "32": "Lectern" },
  ...rest,
});
const MUSEUM = [
  { power: "on", input: "32", lampHours: [1310], config: config("Hall A left") },
  { power: "on", input: "32", lampHours: [2840], errors: "010020", config: config("Hall A right") },
  { lampHours: [402], warmUpMs: 60_000, config: config("講堂") },
  { quirks: ["no-lamp"], config: config("Foyer") },
  { wire: "refuse", config: config("Studio") },
];

async function museum(size) {
  const rig = await consoleRig(MUSEUM, { size, settleMs: 2000 });
  rig.press("j", "b", "j", "o", "i", ..."hdmi1", "enter", "k", " ", "k", "l", "l");
  await rig.wait(12_100);
  return rig;
}

const screen = (text) => text.split("\n").slice(1, -1);

Deno.test("the screen at 100 columns", async () => {
  assert.deepEqual(
    (await museum({ width: 100, height: 16 })).rows().filter(Boolean),
    screen(`
 pjconsole  museum.json  direct  5 projectors  2 on  1 warming  1 standby  1 offline  1 fault
   NAME         POWER       INPUT          MUTE  F L T C A O        LAMP            QUEUE
 > Hall A left  ON          Lectern              ▁ ▁ ▁ ▁ ▁ ▁ ok     ███░░░░░  1310h
  *Hall A right ON          Lectern        BLANK ▁ ▄ ▁ ▁ █ ▁ FILTER ███████░  2840h
   講堂         WARMING 12s -                    ▁ ▁ ▁ ▁ ▁ ▁ ok     █░░░░░░░   402h HDMI1 waits
   Foyer        STANDBY     -                    ▁ ▁ ▁ ▁ ▁ ▁ ok     ?
   Studio       OFFLINE 12s connection refused: PJLink may be switched off, or another controller i…
 ─ Hall A left ─ Acme PX 100, class 2, 127.0.0.1:1 ────────────────────────────────────────────────
   fan ▁ ok   lamp ▁ ok   temperature ▁ ok   cover ▁ ok   filter ▁ ok 321h   other ▁ ok
                                                                                           1 marked
 o on  x off  i input  b blank  space mark  / filter  w view  : command  ? help  q quit
`),
  );
});

Deno.test("columns give way in a narrow window, and below the minimum there is a notice", async () => {
  const rig = await museum({ width: 50, height: 10 });
  assert.deepEqual(
    rig.rows().filter(Boolean),
    screen(`
 2 on  1 warming  1 standby  1 offline  1 fault
   NAME         POWER       INPUT     FAULT  QUEUE
 > Hall A left  ON          Lectern   ok
  *Hall A right ON          Lectern   FILTER BLANK
   講堂         WARMING 12s -         ok     HDMI…
   Foyer        STANDBY     -         ok
   Studio       OFFLINE 12s connection refused: P…
                                         1 marked
 o on  x off  i input  b blank  ? help  q quit
`),
  );
  rig.send({ kind: "resize", size: { width: 30, height: 5 } });
  rig.effects.length = 0;
  rig.press("o", "b");
  assert.deepEqual([rig.rows()[0], rig.effects], ["Window too small: 40x10", []]);
});

Deno.test("every dialog draws in every size, and keeps its footer", async () => {
  const rig = await museum({ width: 80, height: 24 });
  rig.send({ kind: "failed", text: "A failure\nof two lines" });
  for (const key of ["l", "tab", "x", "i", "/", ":", "?", "!", "enter", "h", "a", "e", "d"]) {
    rig.send({ kind: "resize", size: { width: 80, height: 24 } });
    rig.press(key);
    for (const width of [0, 1, 39, 40, 61, 200]) {
      for (const height of [0, 1, 10, 11, 16, 60]) {
        rig.send({ kind: "resize", size: { width, height } });
        const rows = rig.rows();
        if (width >= 40 && height >= 10) {
          assert.match(rows.at(-1), /quit|esc|no$/, `${key} ${width}x${height}`);
        }
      }
    }
    rig.press("escape");
  }
});

Deno.test("stale values look stale and give their age; offline ones are not shown", async () => {
  const rig = await consoleRig([MUSEUM[0]], { size: { width: 100, height: 24 } });
  rig.unit.wire = "drop";
  await rig.wait(11_000);
  assert.match(rig.rows()[2], /~ON +~Lectern +(\? ){7}.* stale 11s$/);
  await rig.wait(6000);
  assert.match(rig.rows()[2], /OFFLINE 17s last seen on; connection timed out/);
});

Deno.test("no signal and frozen show in the row, and the rest in the details", async () => {
  const rig = await consoleRig([{ power: "on", deadInputs: ["11"], name: "\x1b]0;x\x07" }], {
    size: { width: 100, height: 40 },
  });
  assert.match(rig.rows()[2], /no signal/);
  rig.press("f");
  await rig.wait(1000);
  assert.match(rig.rows()[2], /frozen.*no signal/);
  rig.press("enter");
  for (
    const part of [
      /Serial +AC100001/,
      /Lamp model +LMP-100/,
      /freeze by operator: confirmed/,
      /Device name +\\x1b\]0;x\\x07/,
    ]
  ) {
    assert.match(rig.text(), part);
  }
});

Deno.test("the next scheduled run is shown, or that no hub will make it", async () => {
  const rig = await consoleRig([{}]);
  rig.fleet.setInfo({ hasSchedule: true });
  assert.match(rig.text(), /schedule is not running: no hub/);
  rig.fleet.setInfo({
    mode: "hub",
    nextRun: { scene: "open", at: new Date(2027, 0, 4, 8, 30).getTime() },
  });
  assert.match(rig.text(), /next: open 2027-01-04 08:30/);
});

Deno.test("the details show the last day, round trips, notes and the lamp's end", async () => {
  const rig = await consoleRig([MUSEUM[0]], { size: { width: 60, height: 40 } });
  rig.press("enter");
  await rig.wait(6000);
  const at = new Date(2026, 0, 11, 6).getTime();
  const story = {
    name: "Hall A left",
    ms: { on: 9 * 3600_000, standby: 6 * 3600_000, offline: 120_000, unknown: 8 * 3600_000 },
    starts: 1,
    faults: 1,
    strip: Object.entries({ unknown: 8, standby: 6, offline: 1, on: 8, fault: 1 })
      .flatMap(([condition, slots]) => Array(slots).fill(condition)),
    lamps: [{ at, hours: 1310, hoursPerDay: 17 }],
  };
  rig.send({ kind: "story", story, until: at });
  rig.send({ kind: "history", entries: [{ at, by: "ana", what: "Filter cleaned" }] });
  assert.deepEqual(
    rig.rows().slice(8, 13),
    screen(`
   Last 24 h     ········▁▁▁▁▁▁×████████!
                 06:00       18:00    now
                 █ on 9.0 h  ▁ standby 6.0 h
                 × offline 2 min  · not watched 8.0 h
                 ! 1 new fault  1 start
`),
  );
  assert.match(rig.text(), /Round trips {3}▁+ median 10 ms/);
  assert.match(rig.text(), /Maintenance {3}2026-01-11 ana: Filter cleaned/);
  assert.match(rig.text(), /44% of 3000 h used; reaches it around\s+2026-04-20/);
});

Deno.test("the screen does not mislead: signal, warming, and names that ASCII cannot show", async () => {
  const dead = { power: "on", input: "31", deadInputs: ["31"] };
  const rig = await consoleRig([MUSEUM[2], dead], {
    size: { width: 100, height: 16 },
    ascii: true,
  });
  rig.press("o");
  await rig.wait(3000);
  const [, headings, first, second] = rig.rows();
  assert.equal(second.indexOf("no signal"), headings.indexOf("QUEUE"));
  assert.match(first, /^ > 127.0.0.1:1 WARMING/);
  assert.match(rig.text(), /power on has begun: warming/);
  rig.press("?", "G");
  assert.match(rig.text(), /! +needs a look/);
});

Deno.test("the manual's key list is the binding table", () => {
  const page = Deno.readTextFileSync(new URL("../../docs/keys.md", import.meta.url));
  const words = (text) => text.replace(/-{2,}/g, "-").replace(/\s+/g, " ");
  assert.match(page, /power off, after a confirmation/);
  assert.equal(words(page), words(withKeyTables(page)), "run: deno task keys");
});
