import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { InventoryFile, nextRun, parseInventory, Targets } from "../../src/inventory/mod.ts";
import { Workspace } from "../support/workspace.ts";

const parse = (text) =>
  parseInventory(typeof text === "string" ? text : JSON.stringify(text), "f.json");
const first = (text) => parse(text).inventory.projectors[0];
const errorsOf = (text) => {
  try {
    parse(text);
  } catch (error) {
    return error.message.split("\n");
  }
  assert.fail("it was accepted");
};

const CLEAN = '[{ "name": "Café €", "host": "192.0.2.10", "port": 4353, "groups": ["hall"] }]';

Deno.test("an entry as people type it gives what a clean one does", () => {
  for (
    const entry of [
      '{ /* c */ "Name": " Café € ", "HOST": " 192.0.2.10 ", "port": "4353", "groups": "hall", }, // c\r\n',
      '{ "name": "Café €", "ip": "192.000.002.010:4353", "group": "@hall", "password": null, "notes": "" }',
      '{ "name": "Café €", "address": "http://admin:pw@192.0.2.10:8080/x?y", "port": 4353.0, "groups": ["hall", ""] }',
      '{ "name": "Café €", "IP Address": "192.0.2.10", "port": 4353, "groups": "hall", "inputs": {}, "poll_seconds": "5" }',
    ]
  ) assert.deepEqual(first(`{ "Projectors": [${entry}] }`), first(CLEAN), entry);
  assert.partialDeepStrictEqual(first([{ host: "[0:0::1]:4352" }]), {
    name: "::1",
    host: "::1",
    port: 4352,
  });
  assert.equal(first([{ host: "http://hall.example:80/" }]).port, 4352);
});

Deno.test("a file gives the same in every encoding that editors save", async () => {
  await using work = new Workspace();
  const utf16 = (text) => Buffer.from(text, "utf16le");
  const cp1252 = Buffer.from(CLEAN.replace("€", "\x80"), "latin1");
  for (
    const bytes of [
      `\ufeff${CLEAN}`,
      utf16(`\ufeff${CLEAN}`),
      utf16(`\ufeff${CLEAN}`).swap16(),
      utf16(CLEAN),
      cp1252,
    ]
  ) {
    assert.deepEqual(new InventoryFile(work.write("f.json", bytes)).load().inventory.projectors, [
      first(CLEAN),
    ]);
  }
});

Deno.test("defaults apply, and an entry overrides them", () => {
  const defaults = { password: "shared", pollSeconds: 9, inputs: { "31": "A", "3a": "B" } };
  const { projectors } = parse({
    defaults,
    projectors: [{ host: "a" }, { host: "b", password: "own", inputs: { "31": "C" } }],
  }).inventory;
  assert.deepEqual(projectors.map((p) => [p.password, p.pollSeconds, p.inputs]), [
    ["shared", 9, { "31": "A", "3A": "B" }],
    ["own", 9, { "31": "C", "3A": "B" }],
  ]);
});

Deno.test("passwords are never trimmed or retyped", async () => {
  await using work = new Workspace();
  work.write("secret", " 007 \r\n");
  Deno.env.set("PARSE_TEST_PASSWORD", " env ");
  const path = work.write(
    "f.json",
    `[{ "host": "a", "password": " x " }, { "host": "b", "password": 1e3 },
    { "host": "c", "passwordFile": "secret" }, { "host": "d", "passwordEnv": "PARSE_TEST_PASSWORD" }]`,
  );
  const { inventory, warnings } = new InventoryFile(path).load();
  assert.deepEqual([inventory.projectors.map((p) => p.password), warnings], [[
    " x ",
    "1e3",
    " 007 ",
    " env ",
  ], []]);
  Deno.chmodSync(path, 0o644);
  assert.match(
    new InventoryFile(path).load().warnings[0],
    /holds passwords and others can read it/,
  );
});

Deno.test("all errors come at once, each with its place and its entry", () => {
  assert.deepEqual(
    errorsOf(`[
  { "name": "A", "host": "a", "port": 70000 },
  { "name": "a", "host": "b" },
  { "name": "C", "host": "c", "passwordEnv": "NOT_SET_ANYWHERE" },
  { "hots": "d" },
  { "host": "192.0.2.300" }
]`),
    [
      'f.json:2:39: projector "A": port "70000" is not a number from 1 to 65535',
      'f.json:3:13: projector "a": duplicate name "a"; it is first used at f.json:2:13',
      'f.json:4:46: projector "C": the password variable NOT_SET_ANYWHERE is not set',
      'f.json:5:3: projector 4: "host" is missing',
      'f.json:6:13: projector 5: "192.0.2.300" is not an IPv4 address: it needs four numbers from 0 to 255',
      'warning: f.json:5:5: unknown key "hots". Did you mean "host"?',
    ],
  );
});

Deno.test("a syntax error has line, column and cause, and quotes nothing", () => {
  assert.deepEqual(errorsOf('[\n  { "host": "a" "password": "x" }]'), [
    "f.json:2:17: expected a comma before this",
  ]);
  assert.doesNotMatch(errorsOf('[{ "host": "a", "password": hunter2 }]')[0], /hunter2/);
  assert.match(errorsOf("")[0], /the file is empty/);
  assert.match(errorsOf({ devices: [] })[0], /an inventory looks like/);
  assert.match(errorsOf({ version: 2, projectors: [] })[0], /needs a newer pjconsole/);
});

Deno.test("limits are refused by name", async () => {
  await using work = new Workspace();
  assert.deepEqual(errorsOf("[".repeat(1e6)), ["f.json:1:33: nested deeper than 32 levels"]);
  assert.match(errorsOf(Array(20_001).fill({ host: "a" }))[0], /more than 20,000 projectors/);
  assert.throws(
    () => new InventoryFile(work.write("f.json", " ".repeat(2 ** 24 + 1))).load(),
    /larger than 16 MiB/,
  );
});

Deno.test("scenes and schedule are checked on loading", () => {
  const messages = errorsOf({
    projectors: [{ name: "Hall", host: "a" }],
    scenes: {
      open: [{ target: "Hal", power: "on" }, { target: "all", power: "off", input: "31" }, {
        target: "all",
      }],
    },
    schedule: [{ cron: "61 8 * * *", scene: "opne", timezone: "Asia/Tokio", except: "2026-02-30" }],
    alerts: { webhook: "ftp://secret" },
  }).join("\n");
  for (
    const part of [
      /No projector matches "Hal". Did you mean "Hall"/,
      /switched off takes no input/,
      /a step needs/,
      /not a cron pattern/,
      /no scene "opne". Did you mean "open"/,
      /Did you mean "Asia\/Tokyo"/,
      /"2026-02-30" is not a date/,
      /"webhook" must be an http/,
    ]
  ) assert.match(messages, part);
  assert.doesNotMatch(messages, /secret/);
});

Deno.test("targets are names, globs, groups or all", () => {
  const targets = new Targets(
    [["Hall A", "hall"], ["Hall B", "Hall"], ["Lab [1]", "lab"]].map(([name, group]) => ({
      name,
      groups: [group],
    })),
  );
  const names = (...words) => targets.select(words).map(({ name }) => name).join();
  assert.equal(names("lab [1]", "HALL a", "hall a"), "Hall A,Lab [1]");
  for (const word of ["hall*", "@HALL", "Hall ?", "hall [a-b]"]) {
    assert.equal(names(word), "Hall A,Hall B");
  }
  assert.equal(names("all"), "Hall A,Hall B,Lab [1]");
  assert.throws(
    () => names("Hall A", "@hal"),
    /No projector matches "@hal". Did you mean "@hall"\?/,
  );
  const ungrouped = new Targets([{ name: "Foyer", groups: [] }]);
  assert.throws(() => ungrouped.match("@hall"), /matches "@hall". None has "groups".$/);
  assert.throws(() => ungrouped.match("@foyer"), /None has "groups". Did you mean "Foyer"\?$/);
});

Deno.test("a daily entry runs exactly once on each daylight-saving day, and not on days off", () => {
  const runs = (cron, from, except = []) => {
    let at = Date.parse(from);
    return [1, 2, 3].map(() =>
      new Date(at = nextRun({ cron, timezone: "Europe/Berlin", except }, at)).toISOString().slice(
        5,
        16,
      )
    );
  };
  assert.deepEqual(runs("30 2 * * *", "2026-03-28T00:00Z"), [
    "03-28T01:30",
    "03-29T01:30",
    "03-30T00:30",
  ]);
  assert.deepEqual(runs("30 2 * * *", "2026-03-29T01:10Z"), [
    "03-29T01:30",
    "03-30T00:30",
    "03-31T00:30",
  ]);
  assert.deepEqual(runs("30 2 * * *", "2026-10-24T00:00Z"), [
    "10-24T00:30",
    "10-25T00:30",
    "10-26T01:30",
  ]);
  assert.deepEqual(runs("30 2 * * *", "2026-10-25T01:10Z")[0], "10-26T01:30");
  assert.deepEqual(runs("0 0 * * MON-FRI", "2026-12-22T12:00Z", ["2026-12-24", "12-25"]), [
    "12-22T23:00",
    "12-27T23:00",
    "12-28T23:00",
  ]);
});

Deno.test("an empty password is the password, unless there is a default", () => {
  const passwords = (defaults) =>
    parseInventory(
      JSON.stringify({ defaults, projectors: [{ host: "a", password: "" }, { host: "b" }] }),
      "f",
    ).inventory.projectors.map(({ password }) => password);
  assert.deepEqual(passwords(undefined), ["", undefined]);
  assert.deepEqual(passwords({ password: "" }), ["", ""]);
  assert.deepEqual(passwords({ password: "x" }), ["x", "x"]);
});

Deno.test("a wait is a step of its own, and a circuit's name ignores case", () => {
  const read = (steps) =>
    parseInventory(
      JSON.stringify({ projectors: [{ host: "a", circuit: " Stage L" }], scenes: { s: steps } }),
      "f",
    ).inventory;
  const { scenes, projectors } = read([{ wait: "2.5" }, { target: "a", mute: true }]);
  assert.deepEqual([scenes[0].steps[0], projectors[0].circuit], [
    { targets: [], wait: 2.5 },
    "stage l",
  ]);
  assert.throws(
    () => read([{ wait: 2, target: "a", mute: true }]),
    /"wait" must be a step of its own/,
  );
  assert.throws(() => read([{ wait: -1 }, { target: "a", mute: true }]), /from 0 to 3600/);
  assert.throws(() => read([{ wait: 2 }]), /has no steps but "wait"/);
});
