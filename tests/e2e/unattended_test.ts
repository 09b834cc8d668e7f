import assert from "node:assert/strict";
import { chatServices } from "../support/services.ts";
import { eventually, testWith, Workspace } from "../support/workspace.ts";

const scenes = {
  open: [{ target: "all", power: "on", input: "HDMI1" }],
  close: [{ target: "all", power: "off" }],
};
const HOURS = { name: "Galleries", open: "open", closed: "close", week: { daily: "10:00-18:00" } };
const hours = [{ ...HOURS, timezone: "UTC" }];
const LIT = { power: "on", input: "31" };

async function end(hub, signal) {
  hub.kill(signal);
  await hub.ended;
}

Deno.test("a venue stays open late, closes in spite of a busy projector, and opens after a typo and a reboot", async () => {
  await using work = new Workspace();
  await using services = chatServices();
  const channels = [{ kind: "slack", url: services.urlOf("slack") }];
  const [foyer] = work.fleet([{ name: "Foyer", ...LIT }], {
    scenes,
    hours,
    alerts: { venue: "Museum", channels },
  });
  work.env.TZ = "UTC";
  work.setClock("2026-06-02T17:55Z");
  assert.match((await work.run("open", "--until", "23:00")).err, /only a hub keeps the hours/);
  let hub = await work.serve();
  assert.equal((await work.run("open", "--until", "23:00")).out, "Galleries: open until 23:00\n");
  assert.equal((await work.json("agenda"))[0].at, "2026-06-02T23:00:00.000Z");
  await end(hub, "SIGTERM");
  assert.equal((await work.json("status"))[0].expected.why, "opened by tester until 23:00");

  // A wall panel holds its one connection over the closing.
  const panel = await Deno.connect({ hostname: "127.0.0.1", port: foyer.address.port });
  work.setClock("2026-06-02T22:59:58Z");
  hub = await work.serve();
  await eventually(() => /power off by hours: failed/.test(hub.err));
  panel.close();
  await eventually(() => /"close": done/.test(hub.err));
  work.write("projectors.json", work.read("projectors.json").replace(",", ""));
  await end(hub, "SIGKILL");

  work.setClock("2026-06-03T09:59:58Z");
  await work.serve();
  const told = () => services.posts.map(({ text }) => text).join("\n");
  await eventually(() =>
    /Museum[^]*crashed, hung or lost its power[^]*last good inventory/.test(told())
  );
  await eventually(async () => (await work.run("verify", "open")).code === 0);
  assert.match((await work.run("check")).out, /^PJLINK WARNING - Still on the last good inventory/);
  assert.match(
    (await work.run("history")).out,
    /open Galleries until .*23:00:00 by tester[^]*was away for .*stopped[^]*close by hours: done[^]*crashed[^]*open by hours: done/,
  );
  assert.deepEqual(await work.json("close", "galleries"), [
    { name: "Galleries", open: false, until: "2026-06-04T10:00:00.000Z" },
  ]);
});

Deno.test("a running hub follows the machine into another time zone", async () => {
  await using work = new Workspace();
  const choose = (zone) => {
    Deno.symlinkSync(`/usr/share/zoneinfo/${zone}`, work.path("next"));
    Deno.renameSync(work.path("next"), work.path("localtime"));
  };
  const own = {
    ...scenes,
    talk: { target: "Hall", mute: true },
    open: { target: "Foyer", power: "on" },
  };
  const schedule = [{ cron: "0 10 * * *", scene: "talk" }];
  const [foyer, hall] = work.fleet([{ name: "Foyer" }, { name: "Hall", ...LIT }], {
    scenes: own,
    hours: [{ ...HOURS, closed: undefined }],
    schedule,
  });
  choose("Etc/UTC");
  work.env.TZ = work.path("localtime");
  work.setClock("2026-06-02T07:59:56Z");
  await work.serve();
  choose("Europe/Berlin");
  await eventually(() => foyer.device.power === "on" && hall.device.mute.video);
});

Deno.test("a hub calls its monitor, and tells systemd that it is ready and alive", async () => {
  await using work = new Workspace();
  await using monitor = chatServices();
  const calls = [];
  monitor.answer = ({ method }) => (calls.push(method), new Response(null, { status: 404 }));
  work.fleet([{ name: "Foyer" }], {
    alerts: { heartbeat: { urlEnv: "MONITOR", everySeconds: 10 } },
  });
  const systemd = Deno.listenDatagram({ transport: "unixpacket", path: work.path("notify") });
  Object.assign(work.env, {
    MONITOR: monitor.urlOf("ping"),
    NOTIFY_SOCKET: work.path("notify"),
    WATCHDOG_USEC: "2000000",
  });
  const hub = await work.serve();
  const heard = new Set();
  while (heard.size < 2) heard.add(new TextDecoder().decode((await systemd.receive())[0]));
  await eventually(() =>
    /heartbeat is not getting out: its monitor answers with status 404/.test(hub.err)
  );
  systemd.close();
  assert.deepEqual([[...heard].sort(), calls[0]], [["READY=1", "WATCHDOG=1"], "GET"]);
  assert.doesNotMatch(hub.err, /secret/);
});

Deno.test("an error that nothing catches, and metrics that cannot listen, do not end the hub", async () => {
  await using work = new Workspace();
  work.fleet([{ name: "Foyer" }]);
  const bug = 'Deno.addSignalListener("SIGUSR2", () => Promise.reject(new Error("boom")));';
  work.program = work.program.toSpliced(2, 0, `--preload=${work.write("bug.js", bug)}`);
  const squatter = Deno.listen({ hostname: "127.0.0.1", port: 0 });
  const address = `127.0.0.1:${squatter.addr.port}`;
  const hub = await work.serve("--metrics", address);
  hub.kill("SIGUSR2");
  await eventually(() => /metrics.*in use[^]*Internal error in the hub: boom/.test(hub.err));
  squatter.close();
  const metrics = () =>
    fetch(`http://${address}/metrics`).then((answer) => answer.text(), () => "");
  await eventually(async () => /pjconsole_warnings 1/.test(await metrics()));
});

Deno.test("what a hub would not see fails, and a link that is pointed elsewhere is followed", async () => {
  await using work = new Workspace();
  const [foyer] = work.fleet([{ name: "Foyer" }]);
  Deno.mkdirSync(work.path("etc"));
  for (const name of ["summer", "winter"]) {
    work.write(`etc/${name}.json`, [{ ...foyer.entry, notes: name }]);
  }
  Deno.symlinkSync("summer.json", work.path("etc/now.json"));
  const hub = await work.serve("-i", "etc/now.json");
  const before = work.read("projectors.json");
  for (
    const line of ["hold Foyer --for 1h", "note Foyer Cleaned", "add Hall 127.0.0.1:1", "history"]
  ) {
    const { code, err } = await work.run(...line.split(" "));
    assert.deepEqual(
      [code, /projectors.json is not the inventory of the hub/.test(err)],
      [2, true],
      line,
    );
  }
  assert.equal(work.read("projectors.json"), before);
  const named = await work.run("add", "Hall", "127.0.0.1:1", "-i", "projectors.json");
  assert.deepEqual([named.code, /warning: .*not the inventory of the hub/.test(named.err)], [
    0,
    true,
  ]);

  Deno.removeSync(work.path("etc/now.json"));
  Deno.symlinkSync("winter.json", work.path("etc/now.json"));
  await eventually(() => /reloaded/.test(hub.err));
  assert.equal((await work.run("hold", "Foyer", "--for", "1h", "-i", "etc/winter.json")).err, "");
  const second = await work.run("serve", "-i", "etc/winter.json", "--socket", "other.sock");
  assert.match(second.err, /another hub is already running for it/);
});

testWith(
  ["tmux"],
  "a kiosk attaches though the file is broken, reattaches, and says when the fleet is another",
  async () => {
    await using work = new Workspace();
    const [foyer] = work.fleet([{ name: "Foyer", ...LIT }]);
    const other = work.projector({ name: "Other", ...LIT });
    work.write("other.json", [other.entry]);
    let hub = await work.serve();
    work.write("projectors.json", "[");
    const tmux = work.console(["--kiosk"], { width: 120 });
    await tmux.see(/hub, 1 operator[^]*Foyer +ON/);
    await end(hub, "SIGKILL");
    await tmux.see(/HUB LOST/);
    hub = await work.serve();
    await tmux.see((screen) => /hub, 1 operator/.test(screen) && !/Lost the hub/.test(screen));
    await end(hub, "SIGKILL");
    await work.serve("-i", "other.json");
    await tmux.see(/Other +ON[^]*Another hub has this socket now/);
    tmux.press("b");
    await tmux.see(/That key did nothing/);
    assert.deepEqual([foyer.sets(), other.sets()], [[], []]);
    tmux.press("b");
    await eventually(() => other.device.mute.video);
  },
);

testWith(["tmux"], "the console opens and closes, and its details say why", async () => {
  await using work = new Workspace();
  work.fleet([{ name: "Foyer" }], { scenes, hours });
  work.setClock("2026-06-02T19:00Z");
  await work.serve();
  const tmux = work.console();
  await tmux.see(/Galleries closed until[^]*Foyer/);
  tmux.type(":open gall\t--until 11 pm\r");
  await tmux.see(/Galleries open until 23:00[^]*Foyer +ON/);
  tmux.press("Enter");
  await tmux.see(/Why +opened by tester until 23:00/);
  tmux.press("Escape");
  await tmux.see((screen) => !/Why/.test(screen));
  tmux.type(":close\r");
  await tmux.see(/Close Galleries now, until the next opening\?/);
  tmux.press("y");
  await tmux.see(/Galleries: closed until Wed 10:00/);
});
