import assert from "node:assert/strict";
import { shellWords } from "../../scripts/tmux.ts";
import { Workspace } from "../support/workspace.ts";

Deno.test("status --json is printed whole, with exit 1, when one projector is offline", async () => {
  await using work = new Workspace();
  const hall = {
    name: "Hall A",
    power: "on",
    input: "32",
    errors: "010020",
    password: "hunter2",
    entry: { inputs: { "32": "Lectern" } },
  };
  const [lit, gone] = work.fleet([hall, { name: "Studio" }, {
    name: "Spare",
    entry: { enabled: false },
  }]);
  gone.unplug();
  const { code, out, err } = await work.run("--json", "status", "--trace");
  const [first, second, third] = JSON.parse(out);
  assert.deepEqual({ ...first, seenAt: typeof first.seenAt }, {
    name: "Hall A",
    host: "127.0.0.1",
    port: lit.address.port,
    link: "online",
    power: "on",
    input: { code: "32", name: "Lectern" },
    mute: { video: false, audio: false },
    errors: {
      fan: "ok",
      lamp: "warning",
      temperature: "ok",
      cover: "ok",
      filter: "error",
      other: "ok",
    },
    lamps: [{ hours: 1234, on: true }],
    problem: null,
    seenAt: "string",
    expected: null,
    hold: null,
    silence: null,
    wrongUnit: null,
    missing: {},
  });
  assert.partialDeepStrictEqual([code, second, third], [1, {
    link: "offline",
    power: null,
    seenAt: null,
  }, { link: "disabled" }]);
  assert.match(err, /Hall A > \[digest\]%1POWR \?/);
  assert.doesNotMatch(out + err, /hunter2|[0-9a-f]{32}/);
});

Deno.test("--host takes IPv4, IPv6 or a name, and its password from the environment", async () => {
  await using work = new Workspace();
  work.env.PJLINK_PASSWORD = "pw";
  const hasV6 = Deno.networkInterfaces().some(({ address }) => address === "::1");
  for (const [host, typed] of [["127.0.0.1", "localhost"], ...hasV6 ? [["::1", "[::1]"]] : []]) {
    const { address } = work.projector({ password: "pw", auth: ["sha256"] }, { host, port: 0 });
    const [info] = await work.json("info", "--host", `${typed}:${address.port}`);
    assert.partialDeepStrictEqual(info, {
      link: "online",
      class: 2,
      serial: "AC100001",
      frozen: null,
    });
    assert.deepEqual(info.inputs[1], { code: "31", name: "HDMI1" });
  }
});

Deno.test("text from projectors stays text in the table and in CSV", async () => {
  await using work = new Workspace();
  work.fleet([{ name: '=cmd|"x"', model: "\x1b[2J;+1", entry: { name: "講堂" } }, {
    entry: { name: "-Foyer" },
  }]);
  const { out } = await work.run("info", "--csv");
  assert.ok(out.startsWith("\ufeffName,Host,Port,"));
  for (const cell of [`"'=cmd|""x"""`, `"\\x1b[2J;'+1"`, "\r\n'-Foyer,"]) {
    assert.ok(out.includes(cell), cell);
  }
  assert.ok(!(await work.run("info")).out.includes("\x1b"));
  assert.match((await work.run("status")).out, /^講堂 {4}127.*\n-Foyer {2}127/m);
});

Deno.test("check follows the plugin convention", async () => {
  await using work = new Workspace();
  work.fleet([
    { name: "Fine", entry: { lampLifeHours: 3000 } },
    { name: "Worn", entry: { lampLifeHours: 1300 } },
    { name: "Dusty", errors: "000010" },
    { name: "Hot|", errors: "002000" },
    { name: "Locked", password: "a", entry: { password: "b" } },
  ]);
  const results = await Promise.all(
    ["Fine", "Worn", "Dusty", "Hot*", "Locked", "Nope", "--bogus"].map((word) =>
      work.run("check", word)
    ),
  );
  assert.deepEqual(results.map(({ code }) => code), [0, 1, 1, 2, 2, 3, 3]);
  assert.equal(
    results[0].out,
    "PJLINK OK - 1 projector online | online=1;;;0;1 on=0;;;0;1 faults=0;;;0;1 'Fine lamp_hours'=1234;2700;;0\n",
  );
  for (const { out } of results) assert.match(out, /^PJLINK [A-Z]+ - [^|\n]*(\|[^|\n]*)?\n$/);
});

Deno.test("--timeout bounds a reading", async () => {
  await using work = new Workspace();
  work.fleet([{ quirks: ["hung"], entry: { timeoutSeconds: 100 } }]);
  assert.partialDeepStrictEqual(await work.json("status", "--timeout", "0.3"), [{
    problem: "no answer within 0.3 s",
  }]);
});

Deno.test("every projector is read with 64 descriptors, and a closed pipe is met in silence", async () => {
  await using work = new Workspace();
  work.fleet(
    Array.from(
      { length: 200 },
      (_, index) => ({ name: `P${index}`, latencyMs: 10, password: "pw" }),
    ),
  );
  const status = shellWords([...work.program, "status", "--json"]);
  const { code, out } = await work.spawn(["sh", "-c", `ulimit -n 64; ${status}`]).ended;
  assert.deepEqual([code, JSON.parse(out).filter(({ power }) => power === "standby").length], [
    0,
    200,
  ]);
  assert.deepEqual(await work.spawn(["sh", "-c", `${status} | head -1`]).ended, {
    code: 0,
    out: "[\n",
    err: "",
  });
});

Deno.test("wrong usage and bad files give exit 2 and a cause", async () => {
  await using work = new Workspace();
  work.write("bad.json", '[\n  { "host": }\n]');
  work.write("empty.json", "[]");
  await Promise.all([
    [[], /no inventory[^]*pjconsole demo/],
    [["-i", "bad.json"], /bad.json:2:13: expected a value/],
    [["-i", "empty.json"], /needs a terminal.*pjconsole status/],
    [["status", "-i", "none.json"], /Cannot read none.json: no such file/],
    [["status", "-i", "."], /it is a folder/],
    [["staus"], /Did you mean "status"/],
    [["on", "-i", "empty.json"], /Name a TARGET/],
    [["status", "--timeout", "soon"], /must be a number/],
    [["add", "A", "b", "--password=hunter2"], /unknown option '--password'/],
    [["raw", "hello", "all"], /not a PJLink line/],
    [["discover", "--scan", "127.0.0.0/19"], /widest subnet allowed is \/20/],
    [["history", "--since", "someday"], /not a span such as 2h/],
    [["status", "--socket", "none"], /Cannot attach to the hub at none/],
    [["simulate", "--quirk", "no-lmap"], /Did you mean "no-lamp"/],
    [["simulate", "--write-inventory", "bad.json"], /the simulator did not make it/],
  ].map(async ([args, cause]) => {
    const { code, out, err } = await work.run(...args);
    assert.match(err, cause);
    assert.doesNotMatch(err, /^\s+at |hunter2/m);
    assert.deepEqual([code, out], [2, ""], args.join(" "));
  }));
});
