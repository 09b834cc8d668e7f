import assert from "node:assert/strict";
import { stringify } from "yaml";
import { account, sightingsInText } from "../../src/inventory/importers/accounting.ts";
import { withAnswer } from "../../src/inventory/importers/choices.ts";
import { importFile } from "../../src/inventory/importers/mod.ts";
import { workbook } from "../support/importing.ts";
import { seeded } from "../support/seeded.ts";
import { Workspace } from "../support/workspace.ts";

const RUNS = Number(Deno.env.get("RUNS") ?? 400);
const SEED = Number(Deno.env.get("SEED") ?? 1);

/** Draws tables, and knows each one's projectors and all other addresses in it. */
function drawTables({ random, pick }, most) {
  let count = 0;
  const all = [];
  const address = () => (all.push(`192.0.${2 + (count >> 7)}.${1 + count++ % 128}`), all.at(-1));
  const tables = Array.from({ length: 1 + Math.floor(random() * most) }, (_, table) => {
    const host = pick([
      "IP",
      "IP Address",
      "Projector IP",
      "IP-Adresse",
      "Host",
      "ipAddress",
      "IP (projector)",
    ]);
    const hasRival = random() < 0.1;
    const columns = [
      [pick(["Name", "Room", "Projector name", "Bezeichnung"]), "name"],
      [hasRival ? "Main IP" : host, "host"],
      hasRival && ["Spare IP", address],
      random() < 0.5 && [pick(["Password", "PIN", "PJLink password"]), "password"],
      random() < 0.3 &&
      [pick(["Switch IP", "Gateway", "DNS", "Controller address", "Old IP"]), address],
      random() < 0.2 && ["Web password", () => `10.9.9.${count % 200}`],
      random() < 0.2 && ["Switch port", () => String(1 + count % 48)],
      random() < 0.2 && ["MAC address", () => "02:00:00:00:00:01"],
      random() < 0.2 && ["Notes", () => random() < 0.5 ? `was ${address()}` : "fine"],
    ].filter(Boolean).map((column) => [random(), column]).sort(([a], [b]) => a - b).map(([, one]) =>
      one
    );
    const projectors = [];
    const rows = Array.from({ length: 1 + Math.floor(random() * 6) }, (_, row) => {
      const own = {
        name: `Hall ${table}-${row}`,
        host: row > 0 && random() < 0.15 ? "TBD" : address(),
      };
      if (columns.some(([, what]) => what === "password")) own.password = `pw${count}x`;
      if (own.host !== "TBD") projectors.push(own);
      return columns.map(([, what]) => typeof what === "string" ? own[what] : what());
    });
    const title = random() < 0.4
      ? pick([`Floor ${table}`, `Floor ${table} - subnet ${address()}`])
      : undefined;
    return { title, headings: columns.map(([heading]) => heading), rows, projectors };
  });
  // A title's address may have been drawn and not used.
  return {
    tables,
    isInFile: (text) => (one) => new RegExp(`${RegExp.escape(one)}(?!\\d)`).test(text),
    all,
  };
}

const gridOf = (tables) =>
  tables.flatMap(({ title, headings, rows }) => [...title ? [[title]] : [], headings, ...rows, []]);
const delimited = (sign) => (tables) =>
  gridOf(tables).map((cells) => cells.join(sign)).join("\r\n");
const objectsOf = ([{ headings, rows }]) =>
  rows.map((cells) => Object.fromEntries(headings.map((key, at) => [key, cells[at]])));

/** Each format: how it is written, and how many tables it can hold. */
const FORMATS = {
  csv: [delimited(","), 3],
  semicolons: [delimited(";"), 3],
  tabs: [delimited("\t"), 3],
  bars: [delimited(" | "), 3],
  columns: [
    (tables) =>
      gridOf(tables).map((cells) => cells.map((cell) => cell.padEnd(22)).join("").trimEnd()).join(
        "\n",
      ),
    3,
  ],
  sheet: [(tables) => workbook({ rows: gridOf(tables) }), 3],
  sheets: [(tables) => workbook(...tables.map((table) => ({ rows: gridOf([table]) }))), 3],
  blocks: [
    (tables) =>
      objectsOf(tables).map((one) =>
        Object.entries(one).map((pair) => `${pair.join(": ")}\n`).join("")
      ).join("\n"),
    1,
  ],
  json: [(tables) => JSON.stringify(objectsOf(tables), null, 1), 1],
  yaml: [(tables) => stringify({ rooms: objectsOf(tables) }), 1],
};

/** Imports as a user would who knows that the main address is the projector's. */
function importAnswering(path, choices = {}) {
  try {
    return importFile(path, choices);
  } catch (error) {
    const answer = error.question?.answers.find(({ label }) => label === "Main IP");
    if (!answer || choices.columns) throw error;
    return importAnswering(path, withAnswer(choices, answer));
  }
}

Deno.test(`any table gives its projectors, and every other address is listed with its place (seed ${SEED})`, async () => {
  await using work = new Workspace();
  const dice = seeded(SEED);
  for (let run = 0; run < RUNS; run++) {
    const format = dice.pick(Object.keys(FORMATS));
    const [write, most] = FORMATS[format];
    const { tables, all, isInFile } = drawTables(dice, most);
    const content = write(tables);
    const text = typeof content === "string" ? content : delimited(",")(tables);
    const about = `${format}:\n${text}`;
    const { rows, leftOut, warnings, guesses } = importAnswering(work.write("file", content));

    const added = rows.flatMap(({ projector: p }) =>
      p ? `${p.name} ${p.host}:${p.port} ${p.password}` : []
    );
    const wanted = tables.flatMap(({ projectors }) => projectors);
    assert.deepEqual(added, wanted.map((p) => `${p.name} ${p.host}:4352 ${p.password}`), about);
    const listed = [
      ...rows.flatMap(({ place, problem }) => problem ? `${place}: ${problem}` : []),
      ...leftOut,
    ];
    for (const address of all.filter(isInFile(text))) {
      if (wanted.some(({ host }) => host === address)) continue;
      const line = listed.find((one) => isInFile(one)(address));
      assert.ok(line, `${address} is lost in ${about}`);
      const number = 1 + text.split("\n").findIndex((one) => isInFile(one)(address));
      if (format !== "sheets") assert.match(line, new RegExp(`(line|row) ${number}\\b`), about);
    }
    assert.doesNotMatch([...listed, ...warnings, ...guesses].join("\n"), /pw\d+x|10\.9\.9/, about);
  }
});

Deno.test("an address that a reader overlooks is still listed", () => {
  const text =
    "a\r\n192.0.2.1 and ２００１:db8::1\r\n\r\ngateway = 192.000.002.009\rpin: 192.0.2.7 at 12:30:45";
  const rows = [{ place: "line 2", projector: { host: "192.0.2.1", port: 4352 } }];
  assert.deepEqual(account({ rows, warnings: [] }, sightingsInText(text, "f")).leftOut, [
    "line 2: 2001:db8::1 is in no projector's row",
    `line 4: 192.0.2.9 is under "gateway", and was not taken for a projector`,
  ]);
});
