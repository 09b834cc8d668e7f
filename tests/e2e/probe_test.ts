import assert from "node:assert/strict";
import { hubWith } from "../support/gateways.ts";
import { eventually, testWith, Workspace } from "../support/workspace.ts";

const namesIn = ({ findings }) => findings.map(({ name }) => name).sort();

Deno.test("a projector is probed and saved, and its twin gives the same findings", async () => {
  await using work = new Workspace();
  const quirks = ["closes-after-reply", "lamp-without-flag", "shift-jis-name"];
  const [unit] = work.fleet([{ name: "講堂", password: "hunter2", quirks }, { name: "Other" }]);
  const { code, out } = await work.run("probe", "講堂", "--save", "saved.json");
  assert.deepEqual([code, unit.sets()], [0, []]);
  assert.match(out, /closes-after-reply +It hangs up after each reply \(section 5\.3\)/);
  assert.match(
    out,
    /Suggested for its entry in the inventory: "serial": "AC100001", "encoding": "shift_jis"/,
  );
  assert.doesNotMatch(out + work.read("saved.json"), /hunter2|[0-9a-f]{32}/);

  const twin = work.start(["simulate", "--like", "saved.json", "--write-inventory", "twin.json"]);
  const refusals = [
    [["all"], /takes one projector/],
    [["Other", "--exercise"], /struck\s+once[^]*add --yes/],
    [["Other", "--save", "projectors.json"], /exists, and no probe made it/],
  ];
  for (const [args, cause] of refusals) {
    const refused = await work.run("probe", ...args);
    assert.deepEqual([refused.code, cause.test(refused.err)], [2, true], refused.err);
  }
  await eventually(() => twin.err.includes("Simulating"));
  assert.deepEqual(namesIn(await work.json("probe", "講堂 1", "-i", "twin.json")), quirks);
});

testWith(
  ["tmux"],
  "an exercise asks first, and is put back after its terminal has gone",
  async () => {
    await using work = new Workspace();
    const [unit] = work.fleet([{ name: "Hall", warmUpMs: 2000 }]);
    const tmux = work.tmux(`exec ${work.line("probe", "Hall", "--exercise")}`);
    await tmux.see(/struck\s+once[^]*Go on\?/);
    assert.deepEqual(unit.lines, []);
    tmux.press("y", "Enter");
    await tmux.see(/Hall: switching on/);
    tmux.run("respawn-pane", "-k", "sleep 60");
    await eventually(() => unit.sets().includes("%1POWR 0"));
  },
);

Deno.test("after Ctrl-C, an exercise waits for the warm-up and switches off again", async () => {
  await using work = new Workspace();
  const [unit] = work.fleet([{ name: "Hall", warmUpMs: 3500 }]);
  const probing = work.start(["probe", "Hall", "--exercise", "--yes"]);
  await eventually(() => unit.device.power === "warming");
  probing.kill("SIGINT");
  const { code, out, err } = await probing.ended;
  assert.deepEqual([code, unit.device.power, unit.device.strikes], [130, "standby", 1]);
  assert.match(err + out, /Putting Hall back[^]*switching off[^]*It is as it was/);
});

testWith(
  ["tmux"],
  "through a hub: P, T, link quality, and a probe of the pass-through",
  async () => {
    await using work = await hubWith((port) => ({ pjlink: { listen: { [port]: "Hall" } } }), {
      members: [{ name: "Hall", power: "on", password: "hunter2", quirks: ["wordy-class"] }],
      rest: {},
    });
    const tmux = work.console();
    await tmux.see(/Hall +ON/);
    const [{ linkQuality }] = await work.json("info");
    assert.ok(linkQuality.polls > 0 && linkQuality.failedPolls === 0 && linkQuality.medianMs >= 0);
    tmux.press("P");
    await tmux.see(/Probe of Hall[^]*wordy-class +It puts words around its class/);
    tmux.press("q", "T");
    await tmux.see(/Hall +·+█ +0% +\d+ ms/);
    const door = await work.json("probe", "--host", `127.0.0.1:${work.ports[0]}`);
    assert.deepEqual([door.stoppedAt, door.projector.model, namesIn(door)], [null, "PX 100", []]);
    assert.match(
      (await work.run("report", "--csv")).out,
      /polls,failedPolls,replyMs,slowestMs\r\n.*,[1-9]\d*,0,\d+,\d+\r/,
    );
  },
);
