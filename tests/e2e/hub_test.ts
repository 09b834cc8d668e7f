import assert from "node:assert/strict";
import { ROOT } from "../../scripts/build/build.ts";
import { eventually, freePort, testWith, Workspace } from "../support/workspace.ts";

const scenes = { open: [{ target: "Hall", power: "on", input: "HDMI1" }] };

testWith(
  ["tmux"],
  "three consoles share one projector, and a scene outlives the one that began it",
  async () => {
    await using work = new Workspace();
    const [hall] = work.fleet([{ name: "Hall", warmUpMs: 4000, latencyMs: 20 }], {
      scenes,
      defaults: { pollSeconds: 0.5 },
    });
    await work.serve();
    const [first, ...others] = ["one", "two", "three"].map((USER) =>
      work.console([], { env: { USER }, width: 120 })
    );
    for (const tmux of [first, ...others]) await tmux.see(/hub, 3 operators[^]*STANDBY/);
    first.press("s", "Enter");
    await first.see(/Run scene "open" on 1 projector\?.*\n +power on, input HDMI1: Hall/);
    first.press("y");
    await others[0].see(/WARMING.*\(one\)/);
    Deno.kill(Number(first.value("pane_pid")), "SIGKILL");
    for (const tmux of others) await tmux.see(/hub, 2 operators[^]*Hall +ON +HDMI1/);
    others[0].press("h");
    await others[0].see(/input HDMI1 \(scene open\) by one: confirmed/);
    assert.deepEqual([hall.counts.turnedAway, hall.counts.overlaps], [0, 0]);
  },
);

testWith(
  ["tmux"],
  "a killed hub leaves stale consoles that reattach, and an interrupted command",
  async () => {
    await using work = new Workspace();
    const [hall] = work.fleet([{ name: "Hall", warmUpMs: 600_000 }], { scenes });
    const hub = await work.serve();
    assert.match(
      (await work.run("serve", "--notify", "off")).err,
      /another hub is already running/,
    );
    const tmux = work.console([], { width: 120 });
    const scene = work.start(["scene", "open"]);
    await tmux.see(/WARMING.*HDMI1 waits/);
    hub.kill("SIGKILL");
    await tmux.see(/HUB LOST[^]*~WARMING.*stale/);
    assert.match((await scene.ended).out, /input HDMI1 unknown \(the hub went away\)/);
    tmux.press("b");
    await tmux.see(/The hub is lost; nothing was sent/);
    hall.device.power = "on";
    await work.serve();
    await tmux.see(/hub, 1 operator[^]*Hall +ON +Computer/);
    assert.match(
      (await work.run("history")).out,
      /input HDMI1 \(scene open\) by tester: interrupted/,
    );
    assert.deepEqual(hall.sets(), ["%1POWR 1"]);
  },
);

Deno.test("a hub is used by name or by default, but not for another inventory or --host", async () => {
  await using work = new Workspace();
  const [hall] = work.fleet([{ name: "Hall", power: "on" }]);
  const other = work.projector({ name: "Other" });
  work.write("other.json", [other.entry]);
  const hub = await work.serve("--view-socket", "view.sock");
  await work.run("mute", "Hall");
  await work.run("on", "Other", "-i", "other.json");
  await work.run("off", "--wait", "--host", `127.0.0.1:${other.address.port}`);
  assert.deepEqual(hub.err.match(/^\w+: .* by .*/gm), ["Hall: blank by tester: confirmed"]);
  assert.deepEqual(other.sets(), ["%1POWR 1", ...other.sets().slice(1).map(() => "%1POWR 0")]);
  Deno.removeSync(work.path("projectors.json"));
  assert.equal((await work.json("status", "--socket", "view.sock"))[0].mute.video, true);
  const refused = await work.run("unmute", "Hall", "--socket", "view.sock");
  assert.deepEqual([refused.code, /read-only/.test(refused.err), hall.device.mute.video], [
    2,
    true,
    true,
  ]);
  hub.kill("SIGTERM");
  assert.equal((await hub.ended).code, 0);
  assert.throws(() => Deno.statSync(work.path("view.sock")), Deno.errors.NotFound);
});

Deno.test("the hub runs the schedule, and tells the webhook of a run that fails", async () => {
  await using work = new Workspace();
  const texts = [];
  await using receiver = Deno.serve(
    { hostname: "127.0.0.1", port: 0, onListen() {} },
    async (request) => {
      texts.push((await request.json()).text);
      return new Response();
    },
  );
  work.fleet([{ name: "Hall" }], {
    scenes: { blank: [{ target: "Hall", mute: true }] },
    schedule: [{ cron: "*/5 * * * * *", scene: "blank" }],
    alerts: { webhook: `http://127.0.0.1:${receiver.addr.port}/secret` },
  });
  const hub = await work.serve();
  await eventually(() => texts.length > 0);
  assert.match(texts[0], /blank: scheduled scene failed \(Hall: projector is in standby/);
  assert.match((await work.run("history")).out, /scheduled scene blank: failed/);
  assert.doesNotMatch(hub.err, /secret/);
});

testWith(["promtool"], "metrics and the example rules pass promtool", async () => {
  await using work = new Workspace();
  const [, gone] = work.fleet([{
    name: 'A "b"\\\n',
    power: "on",
    errors: "010000",
    entry: { name: 'A "b"\\\nc', lampLifeHours: 3000 },
  }, { name: "Gone" }]);
  gone.unplug();
  const address = `127.0.0.1:${freePort()}`;
  await work.serve("--metrics", address);
  const text = await eventually(async () => {
    const text = await (await fetch(`http://${address}/metrics`)).text();
    return text.includes('up{projector="Gone"} 0') && text;
  });
  assert.ok(
    text.includes('pjconsole_projector_error_level{projector="A \\"b\\"\\\\\\nc",part="lamp"} 1\n'),
  );
  assert.doesNotMatch(text, /error_level\{projector="Gone"/);
  assert.deepEqual(await work.spawn(["promtool", "check", "metrics"], { stdin: text }).ended, {
    code: 0,
    out: "",
    err: "",
  });
  const rules = `${ROOT}/docs/examples/alert-rules.yml`;
  assert.equal((await work.spawn(["promtool", "check", "rules", rules]).ended).code, 0);
  for (const [name] of Deno.readTextFileSync(rules).matchAll(/pjconsole_\w+/g)) {
    assert.ok(text.includes(`\n${name}`), name);
  }
});

testWith(["systemd-analyze"], "the systemd units verify", async () => {
  await using work = new Workspace();
  for (const name of ["pjconsole-hub.service", "pjconsole-kiosk.service"]) {
    // The check wants the program to exist.
    const unit = Deno.readTextFileSync(`${ROOT}/docs/examples/${name}`).replace(
      "/usr/local/bin/pjconsole",
      "/bin/true",
    );
    const { code, out, err } = await work.spawn([
      "systemd-analyze",
      "verify",
      work.write(name, unit, 0o644),
    ]).ended;
    assert.deepEqual([code, (out + err).split("\n").filter((line) => line.includes(name))], [
      0,
      [],
    ]);
  }
});
