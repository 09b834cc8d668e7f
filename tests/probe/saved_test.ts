import assert from "node:assert/strict";
import { join } from "node:path";
import { readProbeFile } from "../../src/simulator/probe_file.ts";
import { twinOf } from "../../src/simulator/twin.ts";
import { Judge } from "../support/judge.ts";
import { probed } from "../support/probing.ts";
import { BLANK, input, OFF, ON, rig } from "../support/rig.ts";

const FOLDER = join(import.meta.dirname, "../projectors");
const FILES = [...Deno.readDirSync(FOLDER)].map(({ name }) => name).sort();
/** With one of these, a command may rightly fail. Its outcome must still be true. */
const HOPELESS = ["ignores-commands", "lamp-fails", "eco-standby", "failure-on-warning"];

for (const name of FILES) {
  Deno.test(`${name} is played as it was saved, and takes the usual commands`, async () => {
    const file = readProbeFile(join(FOLDER, name));
    assert.equal(name.startsWith("simulated-"), file.source !== "hardware");
    const twin = twinOf(file, "curtain");
    const { names, settings } = await probed(twin, { exercise: file.exercised });
    assert.deepEqual(names, file.findings.toSorted());

    const world = await rig([{ ...twin, config: settings }], { settleMs: 30_000 });
    const judge = new Judge(world.unit, world.clock, { polling: true });
    world.fleet.subscribe(({ commands = [] }) => commands.forEach((one) => judge.note(one)));
    const other = Object.keys(twin.inputs).find((code) => code !== twin.input) ?? twin.input;
    const settle = true;
    const actions = [{ ...ON, settle }, input(other), BLANK, { ...BLANK, on: false }, {
      ...OFF,
      settle,
    }];
    const outcomes = [];
    for (const action of actions) outcomes.push((await world.run(action)).state);
    await world.clock.advance(200_000);
    judge.check();
    if (file.findings.some((finding) => HOPELESS.includes(finding))) return;
    assert.deepEqual(outcomes, actions.map(() => "confirmed"));
    assert.deepEqual([world.state().link, world.state().model], ["online", file.model]);
  });
}

Deno.test("a file that is no saved probe is refused with its cause", () => {
  const good = Deno.readTextFileSync(join(FOLDER, FILES[0]));
  const changed = (change) => JSON.stringify({ ...JSON.parse(good), ...change });
  const replies = (on) => changed({ replies: { standby: {}, on } });
  const many = Array.from({ length: 201 }, (_, index) => [`%1A${100 + index} ?`, "x"]);
  const cases = [
    ["", /is not JSON/],
    [good.slice(0, 200), /is not JSON/],
    ["[]", /not written by "probe --save"/],
    ["7", /not written by "probe --save"/],
    [changed({ version: 2 }), /version 2, and needs a newer pjconsole/],
    [changed({ source: "real" }), /"source": it must be one of/],
    [changed({ timings: { warmUpSeconds: 1e9 } }), /"timings.warmUpSeconds": .* 0 to 3600/],
    [changed({ timings: undefined }), /"timings": it is missing/],
    [changed({ model: "a\r%1POWR=1" }), /"model": it holds a control character/],
    [changed({ requestsPerConnection: 0 }), /cannot be 0/],
    [replies({ "%1POWR 1": "OK" }), /it is no query/],
    [replies({ "%1INF1 ?": "x".repeat(300) }), /longer than 256/],
    [replies(Object.fromEntries(many)), /more than 200/],
    [good + " ".repeat(2 ** 20), /larger than 1 MiB/],
  ];
  const path = Deno.makeTempFileSync();
  try {
    for (const [text, cause] of cases) {
      Deno.writeTextFileSync(path, text);
      assert.throws(() => readProbeFile(path), cause);
    }
    // A later release may know more findings and keys.
    Deno.writeTextFileSync(path, `\ufeff${changed({ findings: ["constructor", "new"], more: 1 })}`);
    assert.deepEqual(twinOf(readProbeFile(path), "x").quirks, []);
  } finally {
    Deno.removeSync(path);
  }
});
