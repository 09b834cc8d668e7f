import assert from "node:assert/strict";
import { BINDINGS } from "../../src/console/input/bindings.ts";
import { consoleRig } from "../support/console_rig.ts";

const lit = (name, groups = []) => ({ power: "on", config: { name, groups } });
const HALL = [lit("Hall 10", ["hall"]), lit("Hall 2", ["hall"]), lit("Foyer")];
const names = (rig) => rig.model.rows.map((row) => rig.model.roster.list[row].name);
const kinds = (rig) => rig.effects.map(({ kind }) => kind);

Deno.test("every key of the table changes the next frame", async () => {
  for (
    const key of [
      ...BINDINGS.filter(({ focus }) => focus !== "log").flatMap(({ keys }) => keys),
      "z",
    ]
  ) {
    const rig = await consoleRig(HALL);
    const before = rig.text();
    rig.press(key);
    assert.ok(rig.text() !== before || ["quit", "suspend", "repaint"].includes(kinds(rig)[0]), key);
  }
});

Deno.test("keys act on the marks that are shown, never on hidden ones", async () => {
  const rig = await consoleRig(HALL);
  rig.press("*", "/", ..."@hall", "enter", "b");
  assert.deepEqual(rig.orders()[0].projectors, ["Hall 10", "Hall 2"]);
  assert.match(rig.text(), /2 marked \(\+1 hidden\)/);
  rig.press("escape", "escape", "G", "r");
  assert.deepEqual([rig.model.filter, rig.model.marks.size, rig.effects.at(-1).projectors], [
    "",
    0,
    ["Foyer"],
  ]);
});

Deno.test("power off names its targets, and takes only a y that was typed after seeing them", async () => {
  const rig = await consoleRig(HALL);
  rig.press(" ", "j", " ");
  rig.burst("x", "y");
  assert.match(rig.text(), /Power off 2 projectors\?.*\n +Hall 10, Hall 2/);
  rig.press("enter");
  assert.deepEqual(rig.orders(), []);
  rig.press("x", "y");
  assert.deepEqual(rig.orders(), [{
    projectors: ["Hall 10", "Hall 2"],
    action: { kind: "power", on: false },
  }]);
});

Deno.test("pasted text runs no hotkey, and never submits", async () => {
  const rig = await consoleRig(HALL);
  const paste = (text) => rig.send({ kind: "input", inputs: [{ kind: "paste", text }] });
  paste("ob");
  rig.burst(..."oh, a note from before");
  rig.press("x");
  paste("y");
  rig.press("escape", ":");
  paste("%1POWR 0\r%1POWR 1\r");
  assert.deepEqual(rig.effects, []);
  assert.match(rig.text(), /Hall 10 :%1POWR 0\n/);
});

Deno.test("a toggle over mixed states turns all on, and a quick second press undoes the first", async () => {
  const rig = await consoleRig([...HALL, { config: { name: "Off" } }]);
  rig.press("b");
  await rig.wait(500);
  rig.press("*", "b");
  await rig.wait(500);
  rig.press("b");
  await rig.clock.advance(8);
  rig.press("b");
  assert.deepEqual(rig.orders().map(({ action }) => action.on), [true, true, false, true]);
});

Deno.test("the cursor stays on its projector when rows move or stop matching", async () => {
  const rig = await consoleRig([{}, {}, { errors: "100000" }]);
  rig.press("/", ..."standby", "enter", "j", "t", "t", "o");
  await rig.wait(500);
  rig.press("i", "enter");
  assert.deepEqual(names(rig), ["P2", "P1", "P3"]);
  assert.deepEqual(rig.orders().map(({ projectors }) => projectors), [["P2"], ["P2"]]);
});

Deno.test("filters and sorts", async () => {
  const rig = await consoleRig([...HALL, { errors: "000001", lampHours: [9000] }, {
    wire: "refuse",
  }], { settleMs: 3000 });
  for (
    const [filter, expected] of [["hall 2", "Hall 2"], ["fault", "P4"], ["offline", "P5"], [
      "@ha on",
      "Hall 10,Hall 2",
    ], ["0.1:3", "Foyer"]]
  ) {
    rig.press("/", ...filter);
    assert.equal(names(rig).join(), expected);
    rig.press("escape");
  }
  const next = () => (rig.press("t"), names(rig).slice(0, 3).join());
  assert.deepEqual([next(), next(), next(), next()], [
    "Foyer,Hall 2,Hall 10",
    "Hall 10,Hall 2,Foyer",
    "P5,P4,Hall 10",
    "P4,Hall 10,Hall 2",
  ]);
});

Deno.test("a failure stays until it is read", async () => {
  const rig = await consoleRig([{}, {}]);
  rig.press("b");
  await rig.wait(600_000);
  rig.press("j");
  assert.match(rig.text(), /! Cannot blank "P1": projector is in standby/);
  rig.press("!", "escape");
  assert.doesNotMatch(rig.text(), /Cannot/);
});

Deno.test("a new fault rings once, also across a time when it cannot be read", async () => {
  const rig = await consoleRig([{}]);
  const rings = [];
  for (const errors of ["010000", "010000", "ERR3", "010000", "020000", "000000", "010000"]) {
    rig.unit.device.errors = errors;
    await rig.wait(6000);
    rings.push(kinds(rig).length);
  }
  assert.deepEqual(rings, [1, 1, 1, 1, 2, 2, 3]);
});

Deno.test("an operator's command stays in the log through any number of polls", async () => {
  const rig = await consoleRig(Array(30).fill({ power: "on" }), {
    size: { width: 100, height: 40 },
  });
  rig.press("b", "l");
  await rig.wait(120_000);
  assert.ok(rig.traffic.length > 10_000 && rig.model.log.live.polls.length <= 3000);
  assert.match(rig.text(), /more lines went by/);
  rig.press("tab", "h");
  assert.match(rig.text(), /P1 +> %1AVMT 31\n.*P1 +< %1AVMT=OK +10 ms/);
  rig.press("h", "n");
  await rig.wait(30_000);
  assert.deepEqual([...new Set(rig.text().match(/(?<=\d{3} {2})P\d+/g))], ["P1"]);
  rig.press("k");
  const held = rig.rows().slice(-10, -2);
  await rig.wait(30_000);
  assert.deepEqual(rig.rows().slice(-10, -2), held);
});

Deno.test("the command line checks a line, shows its reply, and recalls it", async () => {
  const rig = await consoleRig([{ name: "Nave" }]);
  rig.press(":", ..."hello", "enter");
  assert.match(rig.text(), /not a PJLink line/);
  rig.press("ctrl-u", ..."%1NAME ?", "enter");
  await rig.wait(500);
  assert.match(rig.text(), /P1: %1NAME=Nave/);
  rig.press(":", "up");
  assert.match(rig.text(), /P1 :%1NAME \?/);
});

Deno.test("the picker takes a code where a projector lists no inputs in standby", async () => {
  const rig = await consoleRig([{ quirks: ["standby-busy"] }]);
  rig.press("o", "i");
  assert.match(rig.text(), /Digital 1 +31 {2}not listed yet/);
  rig.press(..."HDMI2", "enter");
  await rig.wait(8000);
  assert.equal(rig.unit.device.input, "32");
});

Deno.test("quitting asks while commands are queued, and Esc never quits", async () => {
  const rig = await consoleRig([{}]);
  rig.press("escape", "escape", "o", "b");
  await rig.wait(200);
  rig.press("ctrl-z", "q");
  assert.match(rig.text(), /Quit, and cancel 1 queued command\?/);
  assert.deepEqual(kinds(rig), ["submit", "submit"]);
  rig.press("n", "c");
  await rig.wait(200);
  rig.press("q");
  assert.equal(kinds(rig).at(-1), "quit");
});

Deno.test("read-only and kiosk keys say why they do nothing; a kiosk's dialogs time out", async () => {
  const viewer = await consoleRig(HALL, { locked: true });
  for (const key of "oxibvmf+-><cs:aed") {
    viewer.press(key);
    assert.match(viewer.text(), /This console is read-only/, key);
  }
  const kiosk = await consoleRig(HALL, { kiosk: true });
  for (const key of ["q", "ctrl-c", "ctrl-z", ":", "a", "e", "d"]) {
    kiosk.press(key);
    assert.match(kiosk.text(), /switched off on a kiosk/, key);
  }
  kiosk.press("x");
  await kiosk.wait(31_000);
  kiosk.press("y");
  assert.deepEqual([viewer.effects, kiosk.effects], [[], []]);
});

Deno.test("discovery lists answers as they come, counts down, and adds the chosen", async () => {
  const rig = await consoleRig([]);
  assert.match(rig.text(), /Press a to add one, or d to discover/);
  rig.press("d");
  const found = (host, name) => ({
    host,
    port: 4352,
    mac: "02:00:00:00:00:01",
    name,
    knownAs: null,
  });
  for (const item of [found("192.0.2.1", null), found("192.0.2.2", "B"), found("192.0.2.1", "A")]) {
    rig.send({ kind: "found", found: item });
  }
  await rig.wait(4000);
  assert.match(rig.text(), /2 found, 26 s left.*\n > \[ \] 192.0.2.1 +02:00:00:00:00:01 {2}A/);
  rig.press("j", " ", "enter");
  assert.deepEqual(rig.effects.slice(1), [{ kind: "stop-search" }, {
    kind: "add-found",
    found: [found("192.0.2.2", "B")],
  }]);
});

Deno.test("bb in one read blanks and unblanks, and b unblanks a projector with no sound", async () => {
  const rig = await consoleRig([{ power: "on", quirks: ["no-sound"] }]);
  rig.burst("b", "b");
  for (let presses = 0; presses < 2; presses++) {
    await rig.wait(500);
    rig.press("b");
  }
  await rig.wait(500);
  assert.deepEqual(rig.orders().map(({ action }) => action.on), [true, false, true, false]);
  assert.deepEqual([rig.unit.device.mute.video, rig.model.ordered], [false, []]);
});

Deno.test("the traffic pane and the bell go on when the clock is set back", async () => {
  const rig = await consoleRig([{}]);
  rig.unit.device.errors = "010000";
  await rig.wait(6000);
  rig.clock.epoch -= 3_600_000;
  rig.unit.device.errors = "020000";
  await rig.wait(1000);
  await rig.wait(6000);
  assert.deepEqual(kinds(rig), ["bell", "bell"]);
  assert.match(rig.text(), /%1ERST=020000/);
});

Deno.test("* marks only the rows that are shown, and a removed projector loses its mark", async () => {
  const rig = await consoleRig(HALL);
  rig.press("/", ..."@hall", "enter", "*", "escape");
  assert.deepEqual([...rig.model.marks], ["Hall 10", "Hall 2"]);
  rig.fleet.reconfigure({ ...rig.inventory, projectors: rig.inventory.projectors.slice(1) });
  assert.deepEqual([...rig.model.marks], ["Hall 2"]);
});

Deno.test("a warning is one line, and leaves the screen when it is over", async () => {
  const rig = await consoleRig(HALL);
  rig.fleet.setTrouble("disk", "The disk is full");
  rig.fleet.setTrouble("gateways", "No token\nNo password");
  assert.deepEqual(rig.fleet.info.warnings, ["The disk is full", "No token; No password"]);
  assert.match(rig.text(), /! No token; No password +\+1 ! reads/);
  rig.fleet.setTrouble("gateways", null);
  assert.match(rig.text(), /! The disk is full +! reads/);
  rig.press("!");
  assert.match(rig.text(), /The disk is full[^]*Over: No token; No password/);
});
