import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import {
  addProjector,
  addProjectors,
  changeProjector,
  InventoryFile,
  removeProjector,
} from "../../src/inventory/mod.ts";
import { Workspace } from "../support/workspace.ts";

const HALL = { name: "Hall", host: "192.0.2.9", port: 4352 };
const WRITTEN = `// The museum
{
  "owner": "AV",
  "projectors": [
    // by the door
    { "Name": "A", "ip": "192.0.2.1", "asset": 7 }, // loud
    { "name": "B", "host": "192.0.2.2", "passwordEnv": "UNSET" } // dim
  ]
}
`;

Deno.test("edits keep comments, unknown keys, the mode and the link", async () => {
  await using work = new Workspace();
  Deno.symlinkSync(work.write("real.json", WRITTEN, 0o640), work.path("link.json"));
  const file = new InventoryFile(work.path("link.json"));
  addProjector(file, { ...HALL, groups: ["x"] });
  changeProjector(file, "a", { host: "192.0.2.3", port: 5000 });
  changeProjector(file, "B", { password: "new" });
  assert.equal(
    work.read("real.json"),
    `// The museum
{
  "owner": "AV",
  "projectors": [
    // by the door
    { "Name": "A", "ip": "192.0.2.3", "asset": 7, "port": 5000 }, // loud
    { "name": "B", "host": "192.0.2.2", "password": "new" }, // dim
    { "name": "Hall", "host": "192.0.2.9", "groups": ["x"] }
  ]
}
`,
  );
  for (const name of ["hall", "A", "B"]) removeProjector(file, name);
  assert.deepEqual(work.read("real.json").match(/\/\/.*/g), [
    "// The museum",
    "// by the door",
    "// loud",
    "// dim",
  ]);
  assert.deepEqual(file.load().inventory.projectors, []);
  assert.deepEqual([Deno.lstatSync(file.path).isSymlink, Deno.statSync(file.path).mode & 0o777], [
    true,
    0o640,
  ]);
});

Deno.test("a projector can be added to every shape of inventory, and plain JSON stays plain", async () => {
  await using work = new Workspace();
  for (
    const text of [
      "",
      "[]",
      "{}",
      '{"projectors":null}',
      '{"projectors":{"host":"a"}}',
      '[{"host":"a"}]',
      '{"defaults":{"port":1},"projectors":[\r\n]}',
    ]
  ) {
    const file = new InventoryFile(work.write("f.json", text));
    addProjector(file, HALL);
    assert.partialDeepStrictEqual(file.load().inventory.projectors.at(-1), HALL, text);
    removeProjector(file, "Hall");
    assert.equal(typeof JSON.parse(work.read("f.json")), "object");
  }
});

Deno.test("a new file is private, and nothing is added twice", async () => {
  await using work = new Workspace();
  const file = new InventoryFile(work.path("new/f.json"));
  const candidates = [HALL, HALL, { ...HALL, host: "192.0.2.8" }];
  assert.deepEqual(addProjectors(file, candidates, true).map((a) => a.name ?? a.kind), [
    "Hall",
    "known",
    "Hall (192.0.2.8)",
  ]);
  assert.deepEqual(addProjectors(file, candidates, true).map((a) => a.kind), [
    "known",
    "known",
    "known",
  ]);
  assert.throws(
    () => addProjector(file, { ...HALL, host: "b" }),
    /the name "Hall" is already taken/,
  );
  assert.equal(Deno.statSync(file.path).mode & 0o777, 0o600);
});

Deno.test("a file keeps its encoding", async () => {
  await using work = new Workspace();
  const text = '[{ "name": "Café", "host": "a" }]';
  for (
    const [bytes, encoding] of [[Buffer.from(`\ufeff${text}`, "utf16le"), "utf16le"], [
      Buffer.from(text, "latin1"),
      "latin1",
    ]]
  ) {
    const file = new InventoryFile(work.write("f.json", bytes));
    addProjector(file, { ...HALL, name: "講堂" });
    assert.deepEqual(file.load().inventory.projectors.map(({ name }) => name), ["Café", "講堂"]);
    assert.match(Buffer.from(Deno.readFileSync(file.path)).toString(encoding), /Café/);
  }
});

Deno.test("a change made meanwhile, or an edit that would break the file, writes nothing", async () => {
  await using work = new Workspace();
  const scenes = { open: [{ target: "A", power: "on" }] };
  const file = new InventoryFile(
    work.write("f.json", { projectors: [{ name: "A", host: "a" }], scenes }),
  );
  assert.throws(() => removeProjector(file, "A"), /scene "open": No projector matches "A"/);
  assert.throws(
    () => file.edit(() => (work.write("f.json", "[] // theirs"), "[]")),
    /changed meanwhile/,
  );
  assert.deepEqual([work.read("f.json"), [...Deno.readDirSync(work.dir)].length], [
    "[] // theirs",
    1,
  ]);
});
