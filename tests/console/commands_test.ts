import assert from "node:assert/strict";
import { parseInventory } from "../../src/inventory/mod.ts";
import { consoleRig } from "../support/console_rig.ts";
import { BLANK, input, OFF, ON } from "../support/rig.ts";

const config = (name, groups) => ({ name, groups, inputs: { "32": "Lectern PC" } });
const HALL = [["Hall A", ["hall"]], ["Hall A 2", ["hall"]], ["Foyer", []]]
  .map((entry) => ({ power: "on", config: config(...entry) }));
const parse = (hotkeys) =>
  parseInventory(
    JSON.stringify(
      {
        projectors: HALL.map(({ config }, index) => ({ ...config, host: `192.0.2.${index + 1}` })),
        scenes: {
          "open up": { target: "@hall", mute: false },
          close: { target: "all", power: "off" },
        },
        hotkeys,
      },
      null,
      1,
    ),
    "f.json",
  ).inventory;
const { scenes, hotkeys } = parse({
  1: { input: "Lectern PC" },
  F3: { scene: "close" },
  f2: { scene: "Open Up" },
  F10: { target: "@hall", mute: true, label: "Blackout" },
});
const hall = (options) =>
  consoleRig(HALL, {
    scenes,
    hotkeys,
    size: { width: 100, height: 24 },
    settleMs: 3000,
    ...options,
  });

Deno.test("hotkeys fire at once, name their target, and stand in the footer and in help", async () => {
  const rig = await hall();
  assert.equal(rig.rows().at(-2), " F2 open up  F3 close  F10 Blackout  1 Lectern PC");
  rig.press("G", "1", "?");
  assert.match(rig.text(), /F10 +Blackout: blank @hall/);
  rig.press("f10", "escape");
  assert.deepEqual(rig.orders(), [
    { projectors: ["Foyer"], action: input("Lectern PC") },
    { projectors: ["Hall A", "Hall A 2"], action: BLANK },
  ]);
  await rig.wait(2000);
  rig.press("f10");
  assert.match(rig.text(), /Blackout: @hall \(2 projectors\): blank queued/);
  await rig.wait(1000);
  assert.match(rig.text(), /@hall \(2 projectors\): blank confirmed/);
});

Deno.test("a hotkey asks before it switches off, is text in a field, and obeys read-only", async () => {
  const rig = await hall();
  rig.press("/", "1", "escape", "f3");
  rig.press("enter");
  rig.burst(..."192.0.2.11");
  assert.deepEqual(rig.orders(), []);
  rig.press("f3", "y");
  assert.equal(rig.effects.at(-1).submission.scene, "close");
  const locked = await hall({ locked: true });
  locked.press("f10");
  assert.deepEqual(locked.orders(), []);
  assert.match(locked.text(), /This console is read-only/);
  assert.doesNotMatch(locked.text(), /Blackout/);
});

Deno.test("a wrong hotkey is an error with its place", () => {
  for (
    const [wrong, cause] of [
      [{ o: { scene: "close" } }, /f.json:\d+:3: hotkey "o" clashes with the built-in keys/],
      [{ F1: { scene: "close" } }, /"F1" clashes/],
      [{ F13: { scene: "close" } }, /Use F2 to F12, or a digit/],
      [{ F2: { scene: "clos" } }, /no scene "clos".*close/],
      [{ F2: { scene: "close", mute: true } }, /cannot stand together/],
      [{ F2: { scene: "close" }, f2: { mute: true } }, /given twice/],
      [{ F2: { target: "@hal", mute: true } }, /No projector matches "@hal"/],
      [{ F2: { label: "Nothing" } }, /it needs "scene", "power"/],
      [["F2"], /must look like/],
    ]
  ) assert.throws(() => parse(wrong), cause);
});

Deno.test("the prompt takes the command line's verbs, and names need no quotes", async () => {
  const lines = {
    "on @hall": [["Hall A", "Hall A 2"], ON],
    "ON hall a 2 foyer": [["Hall A 2", "Foyer"], ON],
    'mute --video "Hall A"': [["Hall A"], { ...BLANK, part: "video" }],
    "input lectern pc Foyer": [["Foyer"], input("lectern pc")],
    "input 31": [["Hall A"], input("31")],
    "volume up all --mic": [["Hall A", "Hall A 2", "Foyer"], {
      kind: "volume",
      channel: "microphone",
      up: true,
    }],
    "raw '%1NAME ?' Foyer": [["Foyer"], { kind: "raw", line: "%1NAME ?" }],
    "%1NAME ?": [["Hall A"], { kind: "raw", line: "%1NAME ?" }],
  };
  const rig = await hall();
  for (const [line, [projectors, action]] of Object.entries(lines)) {
    rig.press(":", ...line, "enter");
    assert.deepEqual(rig.orders().at(-1), { projectors, action }, line);
  }
  rig.press(":", ..."scene open up", "enter");
  assert.equal(rig.effects.at(-1).submission.scene, "open up");
  rig.press(":", ..."hold @hall --note gala dinner --for=2h", "enter");
  assert.deepEqual(rig.effects.at(-1).request, {
    kind: "hold",
    projectors: ["Hall A", "Hall A 2"],
    forMs: 7_200_000,
    note: "gala dinner",
  });
  rig.press(":", ..."note Foyer lamp's been changed", "enter");
  assert.deepEqual(rig.effects.at(-1), {
    kind: "note",
    projectors: ["Foyer"],
    text: "lamp's been changed",
  });
  rig.press(":", ..."off Foyer", "enter");
  assert.equal(rig.effects.at(-1).kind, "note");
  rig.press("y");
  assert.deepEqual(rig.orders().at(-1), { projectors: ["Foyer"], action: OFF });
});

Deno.test("a live line says who will get it or what is wrong, and a wrong line sends nothing", async () => {
  const rig = await hall();
  const outlook = () => rig.rows().at(-4).trim();
  rig.press(":", ..."on @hall");
  assert.equal(outlook(), "@hall (2 projectors): power on: Hall A, Hall A 2");
  for (
    const [line, cause] of Object.entries({
      "on Foyer Hal1": /No projector matches "Hal1"/,
      "onn": /nor a verb. Did you mean "on"/,
      "on --video": /on has no --video/,
      "hold Foyer --for soon": /"soon" is not a span/,
      "volume Foyer": /volume needs up or down/,
      "scene nope": /no scene "nope"/,
    })
  ) {
    rig.press("ctrl-u", ...line);
    assert.match(outlook(), cause);
    rig.press("enter");
  }
  assert.deepEqual(rig.orders(), []);
});

Deno.test("Tab completes verbs, names, groups, inputs and scenes", async () => {
  const rig = await hall();
  const after = (...keys) => (rig.press("ctrl-u", ...keys), rig.model.dialog.field.before);
  rig.press(":");
  assert.equal(after(..."inp", "tab", "l", "tab", "@", "tab"), "input Lectern PC @hall ");
  assert.equal(after(..."scene o", "tab"), "scene open up ");
  assert.equal(after(..."on f", "tab", "h", "tab"), "on Foyer Hall A");
  assert.equal(after(..."on h", "tab", "tab", "tab"), "on Hall A 2");
  assert.equal(after(..."mute --a", "tab"), "mute --audio ");
});
