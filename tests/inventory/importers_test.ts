import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { DatabaseSync } from "node:sqlite";
import { gzipSync } from "node:zlib";
import { importFile } from "../../src/inventory/importers/mod.ts";
import { Workspace } from "../support/workspace.ts";

const plain = ({ rows }) =>
  JSON.parse(JSON.stringify(rows.map((row) => row.projector ?? `${row.place}: ${row.problem}`)));

Deno.test("a spreadsheet is read with any delimiter and encoding", async () => {
  await using work = new Workspace();
  const sheet = [
    ["Projectors, autumn", "", "", ""],
    ["", "", "", ""],
    ["Room", "IP Address", "Location", "PIN"],
    ["Café", " 192.000.002.010 ", "East wing", " 007"],
    ["", "", "", ""],
    ["Lab", "192.0.2.11:4353", "", ""],
    ["Store", "TBD", "", ""],
  ];
  for (const delimiter of [",", ";", "\t"]) {
    const text = sheet.map((row) =>
      row.map((cell) => cell.includes(",") ? `"${cell}"` : cell).join(delimiter)
    ).join("\r\n");
    for (
      const bytes of [
        text,
        `\ufeff${text}`,
        Buffer.from(`\ufeff${text}`, "utf16le"),
        Buffer.from(text, "latin1"),
      ]
    ) {
      assert.deepEqual(plain(importFile(work.write("f.csv", bytes))), [
        { name: "Café", host: "192.0.2.10", port: 4352, password: " 007", groups: ["East wing"] },
        { name: "Lab", host: "192.0.2.11", port: 4353, groups: [] },
        'line 7: "TBD" is not an address',
      ]);
    }
  }
});

Deno.test("a space after each delimiter is no part of a password", async () => {
  await using work = new Workspace();
  assert.equal(
    plain(importFile(work.write("f.csv", "IP, PIN\n192.0.2.1, 007")))[0].password,
    "007",
  );
});

Deno.test("Shift_JIS is read on request, and a guess is never silent", async () => {
  await using work = new Workspace();
  const path = work.write(
    "f.csv",
    Buffer.concat([
      Buffer.from("Name,IP\n"),
      Buffer.from("8d7593b0", "hex"),
      Buffer.from(",192.0.2.1"),
    ]),
  );
  assert.equal(plain(importFile(path, "shift_jis"))[0].name, "講堂");
  assert.match(importFile(path).warnings[0], /read as shift_jis; --encoding/);
});

Deno.test("what is no table gets a cause, and no cell is quoted", async () => {
  await using work = new Workspace();
  assert.throws(() => importFile(work.write("f.csv", "a,b\n1,2")), /no row has a heading/);
  assert.throws(() => importFile(work.write("f.xlsx", "PK\x03\x04")), /no .xlsx workbook/);
  assert.throws(
    () => importFile(work.write("f.csv", 'IP,PIN\na,b\nc,"hunter2\n')),
    /f.csv:3: a quote is opened and never closed$/,
  );
});

Deno.test("OpenLP's database is read whatever its columns, and left as it was", async () => {
  await using work = new Workspace();
  const make = (name, sql) => {
    using database = new DatabaseSync(work.path(name));
    database.exec(sql);
    return work.path(name);
  };
  const full = make(
    "new.sqlite",
    `
    CREATE TABLE projector (id INTEGER, ip TEXT, port TEXT, pin TEXT, name TEXT, location TEXT, notes TEXT, mac_adx TEXT);
    CREATE TABLE projectorsource (projector_id INTEGER, code TEXT, text TEXT);
    INSERT INTO projector VALUES (1, '192.000.002.001', '4353', '0042', 'Nave', 'Church', 'high up', NULL), (2, '', '', '', 'Spare', '', '', '');
    INSERT INTO projectorsource VALUES (1, '31', 'Lyrics'), (2, '11', 'Other');`,
  );
  const before = Deno.readFileSync(full);
  assert.deepEqual(plain(importFile(full)), [
    {
      name: "Nave",
      host: "192.0.2.1",
      port: 4353,
      password: "0042",
      groups: ["Church"],
      inputs: { "31": "Lyrics" },
      notes: "high up",
    },
    "projector 2: it has no address",
  ]);
  assert.deepEqual(Deno.readFileSync(full), before);
  assert.deepEqual(importFile(work.write("f.gz", gzipSync(before))), importFile(full));
  const old = make(
    "old.sqlite",
    "CREATE TABLE projector (id, IP); INSERT INTO projector VALUES (1, 'hall.example')",
  );
  assert.deepEqual(plain(importFile(old)), [{
    host: "hall.example",
    port: 4352,
    groups: [],
    inputs: {},
  }]);
  assert.throws(
    () => importFile(make("other.sqlite", "CREATE TABLE songs (id)")),
    /no table "projector"/,
  );
});
