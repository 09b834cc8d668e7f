import assert from "node:assert/strict";
import { wallOf } from "../../src/console/model/layout.ts";
import { view } from "../../src/console/views/view.ts";
import { consoleRig } from "../support/console_rig.ts";

const member = (name, groups, spec) => ({ ...spec, config: { name, groups } });
const LIT = { power: "on", input: "31" };
const SITE = [
  member("Hall left", ["hall"], LIT),
  member("Hall right", ["hall", "Stage"], { ...LIT, errors: "010000" }),
  member("Gallery 1", ["gallery"], { ...LIT, deadInputs: ["31"] }),
  member("Gallery 2", ["gallery"], {}),
  member("Studio", [], { wire: "refuse" }),
];
const campus = (count) =>
  Array.from(
    { length: count },
    (_, index) =>
      member(`Room ${index + 1}`, [`floor${Math.floor(index / 50) + 1}`], {
        power: index % 3 ? "standby" : "on",
        ...index % 70 === 5 && { errors: "000020" },
      }),
  );
const site = (view, options) =>
  consoleRig(SITE, { view, size: { width: 80, height: 18 }, settleMs: 8000, ...options });
const screen = (text) => text.split("\n").slice(1, -1);
const targets = (rig) => rig.orders().map(({ projectors }) => projectors.join());

Deno.test("the groups view rolls up what needs a look", async () => {
  const rig = await site("groups");
  rig.press("j", "j", "j", "j", "j", "left");
  assert.deepEqual(
    rig.rows().slice(1, 10),
    screen(`
   GROUP / NAME   POWER                INPUT     NEEDS A LOOK
   - hall (2)     2 on                 HDMI1     1 lamp
       Hall left  ON                   HDMI1
       Hall right ON                   HDMI1     lamp
   - Stage (1)    1 on                 HDMI1     1 lamp
       Hall right ON                   HDMI1     lamp
 > + gallery (2)  1 on  1 standby      HDMI1     1 no signal
   - no group (1) -                    -         1 offline
       Studio     OFFLINE 6s                     connection refused: PJLink may…
`),
  );
});

Deno.test("a key on a group's line acts on its shown members, and asks first when it is folded", async () => {
  const rig = await site("groups");
  rig.press("k", "b", "left", "b");
  assert.match(rig.text(), /Unblank 2 projectors\?.*\n +Hall left, Hall right/);
  assert.deepEqual(targets(rig), ["Hall left,Hall right"]);
  rig.press("n", "/", ..."right", "enter", "k", "o");
  assert.deepEqual(targets(rig), ["Hall left,Hall right", "Hall right"]);
  rig.press("e");
  assert.match(rig.text(), /That is a group/);
});

Deno.test("marks in a folded group, the picker and a hold all ask first", async () => {
  const rig = await site("groups");
  rig.press(" ", "left", "G");
  for (const keys of [["o"], ["i", "enter"], ["p", "enter"], [":", ..."mute", "enter"]]) {
    rig.press(...keys);
    assert.match(rig.text(), /Hall left[^\n]*\? ─[^]*Press y/);
    rig.press("n");
  }
  assert.deepEqual(rig.effects.filter(({ kind }) => kind !== "bell"), []);
});

Deno.test("the wall has boxes for a few, in ASCII too", async () => {
  assert.deepEqual(
    (await site("wall", { ascii: true })).rows().slice(2, 12),
    screen(`
 + >Hall left -----------+ + Hall right -----------+ + Gallery 1 ------------+
 | O ON  HDMI1           | | ! ON  HDMI1           | | ! ON  HDMI1           |
 | ______  1234h         | | lamp                  | | no signal             |
 |                       | | _=____  1234h         | | ______  1234h         |
 +-----------------------+ +-----------------------+ +-----------------------+
 + Gallery 2 ------------+ + Studio ---------------+
 | . STANDBY             | | X OFFLINE 6s          |
 | ______  1234h         | | connection refused: ~ |
 |                       | |                       |
 +-----------------------+ +-----------------------+
`),
  );
});

Deno.test("the wall has a cell each for hundreds, and names what needs a look", async () => {
  const rig = await consoleRig(campus(200), {
    view: "wall",
    size: { width: 80, height: 16 },
    settleMs: 8000,
  });
  assert.deepEqual(
    rig.rows().slice(1, 10),
    screen(`
  ● on  · standby  ◐ warming  ! look  × offline     │ NEEDS A LOOK (3)
 >floor1 ●··●·!●··●··●··●··●··●··●··●··●··●··●··●·· │ Room 6   FILTER
         ●··●··●·                                   │ Room 76  FILTER
  floor2 ·●··●··●··●··●··●··●··●··!··●··●··●··●··●· │ Room 146 FILTER
         ·●··●··●                                   │
  floor3 ··●··●··●··●··●··●··●··●··●··●··●··●··●··● │
         ··●!·●··                                   │
  floor4 ●··●··●··●··●··●··●··●··●··●··●··●··●··●·· │
         ●··●··●·                                   │
`),
  );
  rig.press("down", "down", "right", "o", "G", "left", "o");
  assert.deepEqual(targets(rig), ["Room 52", "Room 199"]);
});

Deno.test("2,000 fit on 160x45, and a frame reads no more of them than it shows", async () => {
  const rig = await consoleRig(campus(2000), {
    view: "wall",
    size: { width: 160, height: 45 },
    settleMs: 9000,
    keepsNews: false,
  });
  assert.equal(rig.rows().slice(2, -4).join("").match(/[●·!]/g).length, 2000);
  rig.send({ kind: "resize", size: { width: 40, height: 12 } });
  let reads = 0;
  const list = new Proxy(rig.model.roster.list, { get: (all, key) => (reads++, all[key]) });
  rig.model = { ...rig.model, roster: { ...rig.model.roster, list } };
  rig.press("G", " ", "g");
  for (const _ of ["table", "groups", "wall"]) {
    rig.press("w");
    view(rig.model);
    reads = 0;
    rig.press("j");
    view(rig.model);
    assert.ok(reads < 400, `${rig.model.view}: ${reads}`);
  }
});

Deno.test("cursor, marks and filter are the same in every view, and n goes round what needs a look", async () => {
  const rig = await site("table");
  rig.press("n", "w", "r", "n", "w", "r", "n", "w", "r", "n", "r", " ", "w", "G", "r");
  assert.deepEqual(
    rig.effects.flatMap(({ projectors }) => projectors ?? []),
    ["Hall right", "Gallery 1", "Studio", "Hall right", "Hall right"],
  );
  rig.press("/", ..."left", "enter", "w", "n");
  assert.match(rig.text(), /Nothing that is shown needs a look/);
});

Deno.test("every view draws at every size, with any keys", async () => {
  const keys = [
    "w",
    "j",
    "G",
    "left",
    "right",
    "n",
    " ",
    "pagedown",
    "t",
    "g",
    "l",
    "k",
    "w",
    "i",
    "escape",
  ];
  for (const members of [[], SITE, campus(120)]) {
    const rig = await consoleRig(members);
    for (let step = 0; step < 600; step++) {
      const size = { width: 40 + step * 7 % 170, height: 10 + step * 5 % 53 };
      rig.send({ kind: "resize", size });
      rig.press(keys[step * step % 31 % keys.length]);
      assert.equal(view(rig.model).length, size.height);
    }
  }
});

Deno.test("a click finds its own cell on a wall of one cell each, also when that is sorted", async () => {
  const size = { width: 60, height: 16 };
  const rig = await consoleRig(campus(240), { view: "wall", size, settleMs: 3000 });
  for (const keys of [[], ["t"]]) {
    rig.press(...keys);
    assert.equal(wallOf(rig.model).tile.width, 1);
    const cells = rig.rows().slice(2, 5).flatMap((row, y) =>
      [...row.slice(0, row.indexOf("│")).matchAll(/[●·!]/g)].map(({ index }) => [index, y + 2])
    );
    const cursors = cells.map(([x, y]) => {
      rig.send({ kind: "input", inputs: [{ kind: "key", key: "click", at: { x, y } }] });
      return rig.model.cursor;
    });
    assert.ok(cursors.length > 40);
    assert.deepEqual(cursors, wallOf(rig.model).shelves.slice(0, 3).flatMap(({ rows }) => rows));
  }
});

Deno.test("a click selects and never commands, in every view", async () => {
  for (const name of ["table", "groups", "wall"]) {
    const rig = await site(name);
    rig.press("l", "l");
    rig.click("Gallery 2");
    await rig.wait(10);
    rig.click("STANDBY");
    assert.deepEqual(rig.orders(), []);
    rig.click("o on");
    assert.deepEqual(targets(rig), ["Gallery 2"]);
  }
});

Deno.test("a click on a row beside a dialog does not move the cursor", async () => {
  const rig = await site("table");
  rig.press("l", "l", "i");
  rig.click("Gallery 2");
  await rig.wait(1000);
  rig.press("escape");
  rig.click("o on");
  assert.deepEqual(targets(rig), ["Hall left"]);
});

Deno.test("a dialog's choices are buttons, but a finger that bounces confirms nothing", async () => {
  const hotkeys = [{ key: "F3", label: "Off", step: { targets: ["@hall"], power: "off" } }];
  const rig = await site("table", { hotkeys });
  rig.click("i input");
  rig.click("HDMI2");
  assert.deepEqual(rig.orders(), [{
    projectors: ["Hall left"],
    action: { kind: "input", input: "HDMI2" },
  }]);
  const tap = (x) =>
    rig.send({ kind: "input", inputs: [{ kind: "key", key: "click", at: { x, y: 17 } }] });
  tap(7);
  tap(5);
  assert.match(rig.text(), /Power off Hall left\?/);
  rig.click("any other key");
  rig.click("F3 Off");
  await rig.wait(600);
  rig.click("y yes");
  assert.deepEqual(targets(rig), ["Hall left", "Hall left,Hall right"]);
});

Deno.test("the wheel scrolls what it is over, and takes the cursor along only at the edge", async () => {
  const rig = await consoleRig(campus(60));
  rig.press(..."jjjj");
  rig.click("NAME", "wheel-down");
  assert.deepEqual([rig.model.top, rig.model.cursor], [3, 4]);
  rig.click(" > Room 5 ", "wheel-down");
  assert.deepEqual([rig.model.top, rig.model.cursor], [6, 6]);
  await rig.wait(2000);
  rig.click("Traffic", "wheel-up");
  assert.deepEqual([rig.model.top, rig.model.log.back], [6, 3]);
});
