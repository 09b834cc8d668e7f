import assert from "node:assert/strict";
import { eventually, testWith, Workspace } from "../support/workspace.ts";

const UNCLEAR = "Room,Left IP,Right IP,Password\nHall,127.0.0.1:1,127.0.0.2:1,hunter2\n";

Deno.test("a script that imports an unclear file adds nothing, and is told the flag", async () => {
  await using work = new Workspace();
  work.write("rooms.csv", UNCLEAR);
  const unclear = await work.run("import", "rooms.csv");
  assert.deepEqual([unclear.code, unclear.out], [2, ""]);
  assert.match(
    unclear.err,
    /Hall +127.0.0.1:1 +127.0.0.2:1[^]*--column host="Left IP"\n {2}--column host="Right IP"/,
  );
  assert.throws(() => work.read("projectors.json"));
  const { code, out, err } = await work.run("import", "rooms.csv", "--column", "host=Right IP");
  assert.equal(code, 0);
  assert.match(err, /^columns: name from "Room", host from "Right IP", password from "Password"/);
  assert.match(
    out,
    /added "Hall" at 127.0.0.2:1\nleft out line 2: 127.0.0.1 is under "Left IP"\n1 projector added .* 1 other address left out/,
  );
  assert.doesNotMatch(unclear.err + out + err, /hunter2/);
});

testWith(["tmux"], "a terminal and the welcome show the first rows, and ask", async () => {
  await using work = new Workspace();
  work.write("rooms.csv", UNCLEAR);
  const shell = work.tmux(`${work.line("import", "rooms.csv", "-i", "other.json")}; sleep 60`);
  const welcome = work.console();
  await shell.see(/Hall +127.0.0.1:1[^]*Which column[^]*2 {2}Right IP[^]*1 to 2/);
  shell.press("7", "Enter", "2", "Enter");
  await shell.see(/added "Hall" at 127.0.0.2:1/);

  await welcome.see(/Welcome/);
  welcome.press("i");
  await welcome.see(/File:/);
  welcome.type("rooms.csv");
  welcome.press("Enter");
  await welcome.see(/Hall +127.0.0.1:1[^]*Which column[^]*> 1 {2}Left IP/);
  welcome.press("Enter");
  await welcome.see(/1 projector added/);
  await eventually(() => work.read("projectors.json").includes('"127.0.0.1"'));
});

Deno.test("validate says what an inventory means, contacts nobody, and shows no secret", async () => {
  await using work = new Workspace();
  work.setClock("2026-06-01T07:00:00Z");
  const token = "t".repeat(32);
  const [unit] = work.fleet([{ name: "Hall", password: "hunter2", entry: { groups: ["hall"] } }], {
    scenes: { open: [{ target: "@hall", power: "on" }] },
    hours: [{
      timezone: "Europe/Berlin",
      open: "open",
      week: { daily: "9:00-5:00", mon: "closed" },
      dates: { "25.12.": null },
      leadMinutes: 10,
    }],
    schedule: [{ cron: "0 12 * * *", scene: "open", timezone: "UTC" }],
    alerts: {
      channels: [{ kind: "slack", url: "https://example.org/hunter2", targets: ["@hall"] }, {
        kind: "ntfy",
        urlEnv: "UNSET",
      }],
    },
    gateways: {
      osc: { listen: "0.0.0.0:9000", allow: ["192.0.2.0/24"] },
      http: {
        listen: 8080,
        tokens: [{ name: "deck", token, access: "control", targets: ["Hall"] }],
      },
    },
  });
  const { code, out, err } = await work.run("validate");
  assert.deepEqual([code, unit.counts.connections], [0, 0]);
  assert.match(err, /^warning: projectors.json:1:\d+: .*lasts 20 hours/m);
  assert.doesNotMatch(out + err, new RegExp(`hunter2|${token}`));
  for (
    const line of [
      "1 projector, in 1 group: @hall (1).",
      "  Mon closed; Tue-Sun 09:00-05:00 next day.",
      "  Other days: 25 December closed.",
      "  It is closed now, opens Tue 2026-06-02 09:00 (its scene runs at 08:50), and closes Wed 2026-06-03 05:00.",
      'The schedule "0 12 * * *" runs the scene "open", next on Mon 2026-06-01 12:00.',
      "Alerts on @hall go to a slack channel.",
      "The OSC gateway at 0.0.0.0:9000 is open to 192.0.2.0/24, with no password, and controls all projectors.",
      "The HTTP API at 127.0.0.1:8080 is open to this machine alone, without TLS.",
      '  The token "deck" may control Hall.',
    ]
  ) assert.ok(out.split("\n").includes(line), `${line}\n${out}`);
  assert.match(out, /ntfy channel, which cannot be used: .*UNSET/);
  assert.match(err, /^warning: .*alert channel 2 cannot be used: .*UNSET/m);

  work.write("bad.json", Array.from({ length: 60 }, () => ({ port: "x" })));
  const bad = await work.run("validate", "bad.json");
  assert.deepEqual([bad.code, bad.out, bad.err.match(/"host" is missing/g).length], [2, "", 60]);
});

Deno.test("validate names the projectors that a mistyped group leaves without hours and alerts", async () => {
  await using work = new Workspace();
  work.write("projectors.json", {
    projectors: [
      { name: "A", host: "127.0.0.1", groups: ["gallery"] },
      { name: "B", host: "127.0.0.2", groups: ["galery"] },
      { name: "Spare", host: "127.0.0.3", enabled: false },
    ],
    scenes: { open: [{ target: "@gallery", power: "on" }] },
    hours: [{ name: "Galleries", open: "open", week: { daily: "10:00-18:00" } }],
    alerts: { channels: [{ kind: "slack", url: "http://127.0.0.1:1/", targets: ["@gallery"] }] },
  });
  const { out } = await work.run("validate");
  assert.match(out, /^There are no opening hours for B\.$/m);
  assert.match(out, /^Nobody gets alerts on B\.$/m);
});

Deno.test("validate names the projectors that opening leaves off, and that closing leaves on", async () => {
  await using work = new Workspace();
  work.write("projectors.json", {
    projectors: ["A", "B", "C"].map((name, index) => ({ name, host: `127.0.0.${index + 1}` })),
    scenes: {
      open: [{ target: ["A", "B"], power: "on" }],
      close: [{ target: "all", power: "off" }, { target: "B", power: "on" }],
    },
    hours: [{ open: "open", closed: "close", week: { daily: "10:00-18:00" } }],
  });
  const { out } = await work.run("validate");
  assert.match(out, /^ {2}Opening does not switch on C\.\n {2}Closing does not switch off B\.$/m);
});
