import assert from "node:assert/strict";
import {
  FOUR_DIGITS,
  imported,
  rowsOf,
  STRUCK,
  THOUSANDS,
  workbook,
} from "../support/importing.ts";

const HEADINGS = ["Name", "IP", "PIN"];
const list = (...hosts) => [HEADINGS, ...hosts.map((host) => [`P${host}`, `192.0.2.${host}`])];

Deno.test("a cell is read as it is shown", async () => {
  const replaced =
    ' t="inlineStr"><is><r><rPr><strike/></rPr><t>192.0.2.99</t></r><r><t> 192.0.2.5</t></r></is>';
  const withReading = ' t="inlineStr"><is><t>講堂</t><rPh><t>コウドウ</t></rPh></is>';
  const rows = [
    ["Room", ...HEADINGS],
    ["Hall", "Left", "192.0.2.1", { value: 123, style: FOUR_DIGITS }],
    ["", "Right", "192.0.2.2", 123456789012],
    ["Old", { value: "Gone", style: STRUCK }, "192.0.2.3"],
    ["Lab", "Filtered", "192.0.2.4"],
    ["", { xml: withReading }, { xml: replaced }, { value: "old", style: STRUCK }],
    ["", "Number", { value: 192000002110, style: THOUSANDS }],
    ["", "Formula", { xml: "><f>A1</f><v></v>" }],
    ["", "Error", "192.0.2.6", { xml: ' t="e"><v>#N/A</v>' }],
  ];
  const after = '<mergeCells><mergeCell ref="A2:A3"/></mergeCells>';
  const { lines, leftOut } = await imported(workbook({ rows, hiddenRows: [5], after }));
  assert.deepEqual(lines, [
    "Left|192.0.2.1|0123|Hall",
    "Right|192.0.2.2|123456789012|Hall",
    "row 4: it is struck out (192.0.2.3)",
    "row 5: it is hidden (192.0.2.4)",
    "講堂|192.0.2.5",
    'row 7: "192,000,002,110" is a number. If it means 192.0.2.110, type it in as text',
    'row 8: "IP" is a formula whose value is not in the file. Open the file in a spreadsheet, and save it',
    'row 9: "PIN" is the error #N/A (192.0.2.6)',
  ]);
  assert.deepEqual(leftOut, ["row 6: 192.0.2.99 is struck out"]);
});

Deno.test("a hidden column loses to one that is shown, and a far cell costs nothing", async () => {
  const rows = [["Name", "IP", "IP"], ["A", "192.0.2.1", "192.0.2.2"]];
  const before = '<cols><col min="2" max="2" hidden="1"/></cols>';
  const more = '<row r="1048576"><c r="XFD1048576" t="str"><v>192.0.2.9</v></c></row>';
  const { lines, leftOut } = await imported(workbook({ rows, before, more }));
  assert.deepEqual(lines, ["A|192.0.2.2"]);
  assert.deepEqual(leftOut, [
    'row 2: 192.0.2.1 is under "IP"',
    "row 1048576: 192.0.2.9 is too far to the right",
  ]);
});

Deno.test("sheets of projectors are taken, and the addresses on others are listed", async () => {
  const file = workbook(
    { name: "Read me", rows: [["Ask the office"]] },
    { name: "2019", state: "hidden", rows: list(9) },
    { name: "North", rows: list(1) },
    { name: "Chart", kind: "chartsheet" },
    { name: "South", rows: [["Foyer", "192.0.2.2"]] },
    { name: "Switches", rows: list(8) },
  );
  const { lines, leftOut, guesses } = await imported(file);
  assert.deepEqual([lines, guesses[0]], [
    ["P1|192.0.2.1", "Foyer|192.0.2.2"],
    "sheets: North, South",
  ]);
  assert.deepEqual(leftOut, [
    'sheet "2019", row 2: 192.0.2.9 is on a sheet that is hidden (--sheet takes it)',
    'sheet "Switches", row 2: 192.0.2.8 is on a sheet that seems to list other things (--sheet takes it)',
  ]);
  assert.deepEqual((await imported(file, { sheets: ["2019", "switches"] })).lines, [
    "P9|192.0.2.9",
    "P8|192.0.2.8",
  ]);
  await assert.rejects(
    imported(file, { sheets: ["Nort"] }),
    /no sheet "Nort". Did you mean "North"/,
  );
  await assert.rejects(rowsOf(file.subarray(0, 300)), /damaged/);
});

Deno.test("where the sheets' names and content do not decide, it asks", async () => {
  const renamed = [HEADINGS, ["Hall", "192.0.2.1", "hunter2"]];
  const unclear = [
    [{ name: "Projectors", rows: list(1) }, { name: "Annex", rows: list(2) }],
    [{ name: "Spring", rows: list(1) }, { name: "Autumn", rows: renamed }],
    [{ name: "Network", rows: list(1) }, { name: "Cameras", rows: list(2) }],
  ];
  for (const sheets of unclear) {
    const { question, message } = await rowsOf(workbook(...sheets)).catch((error) => error);
    assert.deepEqual(question.answers.map(({ label }) => label), [
      ...sheets.map(({ name }) => name),
      "all of them",
    ]);
    assert.ok(message.includes(`--sheet "${sheets[1].name}"`));
    assert.doesNotMatch(JSON.stringify(question), /hunter2/);
  }
  assert.deepEqual(await rowsOf(workbook({ name: "Network", rows: list(1) })), ["P1|192.0.2.1"]);
});

Deno.test("a sheet with too many rows is refused for that, unless it has no addresses", async () => {
  const long = (row) => Array.from({ length: 41_000 }, () => row);
  await assert.rejects(rowsOf(workbook({ rows: long(["192.0.2.1"]) })), /more than 20000 rows/);
  const { lines, warnings } = await imported(workbook({ rows: list(1) }, { rows: long([7]) }));
  assert.deepEqual(lines, ["P1|192.0.2.1"]);
  assert.match(warnings.join(), /"S2" is not imported.*only its first 40000 rows/);
});

Deno.test("an address that only a link has is listed, without the link's password", async () => {
  const formula = ' t="str"><f>HYPERLINK("http://192.0.2.6","open")</f><v>open</v>';
  const rows = [...list(1, 2), ["C", "192.0.2.3", "", { xml: formula }]];
  const after =
    '<hyperlinks><hyperlink ref="B2" r:id="a"/><hyperlink ref="B3" r:id="b"/></hyperlinks>';
  const links = { a: "http://192.0.2.1/", b: "http://admin:hunter2@192.0.2.22/" };
  const { lines, leftOut } = await imported(workbook({ rows, after, links }));
  assert.deepEqual(lines, ["P1|192.0.2.1", "P2|192.0.2.2", "C|192.0.2.3"]);
  assert.deepEqual(leftOut, [
    "row 4: 192.0.2.6 is where a link leads",
    "row 3: 192.0.2.22 is where a link leads",
  ]);
});

Deno.test("a warning says why a password is missing, and how to take hidden rows", async () => {
  const rows = [HEADINGS, ["A", "192.0.2.1", { value: "old", style: STRUCK }], ["B", "192.0.2.2"]];
  const { warnings } = await imported(workbook({ rows, hiddenRows: [3] }));
  assert.deepEqual(warnings, [
    "row 2: it gets no password, since that cell is struck out",
    "to import hidden rows, clear the filter or show them, and save the file",
  ]);
});

Deno.test("a text that a formula makes is not shown in a number's format", async () => {
  const pin = { xml: ' t="str"><f>A1</f><v>12</v>', style: FOUR_DIGITS };
  const rows = [HEADINGS, ["A", "192.0.2.1", pin]];
  assert.deepEqual(await rowsOf(workbook({ rows })), ["A|192.0.2.1|12"]);
});

Deno.test("a workbook that LibreOffice Calc saved is read as Calc shows it", async () => {
  const file = await Deno.readFile(new URL("../fixtures/libreoffice-7.4.xlsx", import.meta.url));
  const { lines, leftOut } = await imported(file);
  const onSheet = (text) => `sheet "Projectors", ${text}`;
  assert.deepEqual(lines, [
    "Left|192.0.2.10|0123|Hall",
    "Right side|192.0.2.11|0042|Hall",
    onSheet("row 8: it is struck out (192.0.2.12)"),
    "Moved|192.0.2.14|Foyer",
    onSheet("row 10: it is hidden (192.0.2.15)"),
    onSheet('row 11: "Projector PIN" is the error #DIV/0! (192.0.2.16)'),
  ]);
  assert.deepEqual(leftOut, [
    onSheet('row 6, sheet "Projectors", row 7: 192.0.2.2 is under "Switch IP"'),
    onSheet("row 9: 192.0.2.13 is struck out"),
    onSheet("row 11: 192.0.2.17 is where a link leads"),
    'sheet "Last year", row 2: 192.0.2.60 is on a sheet that is hidden (--sheet takes it)',
  ]);
});
