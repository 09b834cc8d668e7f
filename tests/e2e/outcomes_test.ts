import assert from "node:assert/strict";
import { eventually, Workspace } from "../support/workspace.ts";

const LIT = { power: "on" };
const SCENES = {
  open: [{ target: "P", power: "on", input: "31" }],
  switch: [{ target: "P", mute: true }, { wait: 0.2 }, { target: "P", input: "31", mute: false }],
};

/** A projector, and then what each command line prints, run one after another. */
const STORIES = {
  "refuses-repeat": [{}, ["off P", "P: power off confirmed (it was so already)"]],
  "lamp-fails": [{}, ["on P --wait", /failed \(it began to light.*lamp error\)/]],
  "no-signal-busy": [LIT, ["input 32 P", /confirmed \(accepted; cannot be read back\)/]],
  "eco-standby": [
    { ...LIT, coolDownMs: 1500 },
    ["off P --wait", /confirmed \(last seen cooling; eco standby\?\)/],
    ["status --timeout 20", /offline +last seen cooling; eco standby\?/],
  ],
  "slow-start ok-while-busy": [
    {},
    ["on P --timeout 2", /unknown/],
    ["off P --wait", "P: power off confirmed"],
    ["raw %1POWR_? P", "P: %1POWR=0"],
  ],
  "hangup-on-password": [
    { password: "a", entry: { password: "b" } },
    ["off P", /failed \(hung up after the password/],
  ],
  "one-reply": [
    LIT,
    ["status", /on +Computer +off +ok +1234h/],
    ["mute P --trace", (out, err) => assert.doesNotMatch(out + err, /no reply|AVMT 31[^]*AVMT 31/)],
  ],
  "early-on": [{}, ["scene open", "P: power on confirmed, input 31 confirmed"]],
  "deaf-after-input": [LIT, [
    "scene switch",
    "P: blank confirmed, input 31 confirmed, unblank confirmed",
  ]],
  "no-sound": [LIT, ["mute P", "P: blank confirmed (picture only)"]],
  "invalid-command": [LIT, ["raw %1ABCD_? P", "P: %1ABCD ? failed (Invalid Command)"]],
  "partial-class2": [
    LIT,
    ["info", /PX 100/],
    ["info --trace", (out, err) => assert.doesNotMatch(out + err, /no reply/)],
  ],
  "drops-challenge open-greeting": [{ password: "pw" }, ["status", /standby/]],
  "empty-password no-lamp-in-standby": [{ password: "" }, ["status", /standby .* ok +\?/]],
};

Deno.test("the real program tells the truth about projectors that bend the rules", async () => {
  const results = Object.entries(STORIES).map(async ([quirks, [spec, ...steps]]) => {
    await using work = new Workspace();
    work.fleet([{ name: "P", ...spec, quirks: quirks.split(" ") }], { scenes: SCENES });
    for (const [line, expected] of steps) {
      const { out, err } = await work.run(...line.split(" ").map((word) => word.replace("_", " ")));
      if (typeof expected === "function") expected(out, err);
      else if (typeof expected === "string") {
        assert.equal(out.trim(), expected, `${quirks}: ${out}`);
      } else assert.match(out, expected);
    }
  });
  await Promise.allSettled(results);
  await Promise.all(results);
});

Deno.test("check gives the same verdict with and without a hub, which runs a scene's phases", async () => {
  await using work = new Workspace();
  const spec = { name: "P", ...LIT, input: "32", quirks: ["no-signal-failure"] };
  const [unit] = work.fleet([spec], { scenes: SCENES });
  const direct = await work.run("check");
  await work.serve();
  await eventually(() => unit.lines.includes("%2IRES ?"));
  assert.deepEqual([direct.code, await work.run("check")], [0, direct]);
  assert.equal((await work.run("scene", "switch")).code, 0);
  assert.deepEqual(unit.sets(), ["%1AVMT 31", "%1INPT 31", "%1AVMT 30"]);
});
