import assert from "node:assert/strict";
import { imported, rowsOf, workbook } from "../support/importing.ts";

const A = "192.0.2.10";
const B = "192.0.2.11";

Deno.test("lists of many shapes give the same two projectors", async () => {
  const texts = [
    `North\nName,IP\nHall A,${A}\n\nSouth\nNotes,IP Address,Name\nnew,${B},Foyer\n`,
    `Name,IP,,Name,IP\nHall A,${A},,Foyer,${B}\n`,
    `,Switch,,Projector\nName,IP,Port,IP\nHall A,192.0.2.2,7,${A}\nFoyer,192.0.2.3,8,${B}\n`,
    `Name,Hall A,Foyer\nIP,${A},${B}\n`,
    `Name: Hall A\nIP: ${A}\nName: Foyer\nIP: ${B}\n`,
    `[Hall A]\nip = ${A}\n\n[Foyer]\nip = ${B}\n`,
    `Hall A\n  IP address: ${A}\n  Gateway: 192.0.2.1\n\nFoyer\n  IP address: ${B}\n`,
    "```json\n" + JSON.stringify({ "Hall A": A, Foyer: B }) + "\n```",
    `Hall A: ${A}\nFoyer: ${B}\n`,
    `1. Hall A - ${A}\n2. Foyer (${B})\n`,
    `Name      IP Address    Model\nHall A    ${A}    PX 100\nFoyer     ${B}\n`,
    `| Name   | IP |\n|---|---|\n| Hall A | ${A} |\n| Foyer | ${B} |\n`,
    `Room,Switch IP,Projector IP\nHall A,192.0.2.2,${A}\nFoyer,192.0.2.3,${B}\n`,
    `Room,Projector\nHall A,${A}\nFoyer,${B}\n`,
    `Name,Address,IP\nHall A,1 High Street,${A}\nFoyer,2 Low Road,${B}\n`,
    `Hall A,192.0.2.1,${A},255.255.255.0\nFoyer,192.0.2.1,${B},255.255.255.0\n`,
    `Name,IP,Switch,Port\nHall A,${A},sw1,12\nFoyer,${B},sw1,13\n`,
    `Name,IP,Port,Web password\nHall A,${A}/24,-,x\nFoyer,${B}\u200b (static),４３５２,y\n`,
    `Name,Type,IP\nHall A,Ceiling projector with speaker,${A}\nFoyer,Short throw,${B}\n`,
  ];
  for (const text of texts) {
    assert.deepEqual(await rowsOf(text), [`Hall A|${A}`, `Foyer|${B}`], text);
  }
});

Deno.test("a password is PJLink's own, without its column's padding", async () => {
  for (
    const text of [
      `Name,IP,Password (web),Password (PJLink)\nA,${A},web,pj#1`,
      `Name,IP,Admin password,Password\nA,${A},web,pj#1`,
      `| Name | IP | Password |\n| A | ${A} | pj#1     |`,
      `Name   IP           Password\nA      ${A}   pj#1`,
      `Name: A\nIP: ${A}\nPassword: pj#1\n`,
    ]
  ) assert.deepEqual(await rowsOf(text), [`A|${A}|pj#1`], text);
  // In a line without headings, what follows the name and the address may be a password.
  assert.deepEqual(await rowsOf(`Hall A ${A} hunter2\n`), [`Hall A|${A}`]);
});

Deno.test("what is no address is listed, and a host name is one", async () => {
  const junk = [
    "192.0.2.1O",
    "192.0.2.x",
    "192.0.2.20-22",
    "spare",
    "192.0.2.0/24",
    "255.255.255.0",
    "192.0.2.300",
  ];
  const lines = await rowsOf(
    ["Name;IP", `A;${A}`, "B;pj-2", "C;pj.example.org", ...junk.map((one) => `X;${one}`)].join(
      "\n",
    ),
  );
  assert.deepEqual(lines.splice(0, 3), [`A|${A}`, "B|pj-2", "C|pj.example.org"]);
  for (const [index, text] of junk.entries()) {
    assert.ok(
      lines[index].startsWith(`line ${index + 5}: `) && lines[index].includes(text),
      lines[index],
    );
  }
  assert.deepEqual((await rowsOf(`Name;IP\nA;${A}\nB;broken\nC;192.0.2.5 / 192.0.2.6`)).slice(1), [
    "line 3: its address is neither an IP address nor a host name",
    "line 4: it has more than one address: 192.0.2.5, 192.0.2.6",
  ]);
  assert.deepEqual(await rowsOf(`Name,IP,Hostname\nA,${A},a\nB,,foyer\n`), [`A|${A}`, "B|foyer"]);
});

Deno.test("other devices are skipped by their type, their name or their title, unless the user says no", async () => {
  const text =
    `Device,IP\nProjector 1,${A}\nCore switch,192.0.2.2\nControl room,${B}\nGateway,192.0.2.1\n\nCameras\nName,IP\nStage,192.0.2.3\n`;
  assert.deepEqual(await rowsOf(text), [
    `Projector 1|${A}`,
    'line 3: "Core switch" seems to be no projector (192.0.2.2)',
    `Control room|${B}`,
    'line 5: "Gateway" seems to be no projector (192.0.2.1)',
    'line 9: "Stage" stands under "Cameras" (192.0.2.3)',
  ]);
  assert.equal(
    (await imported(text, { columns: ["type="] })).rows.filter((row) => row.projector).length,
    5,
  );
});

Deno.test("a doubt is a question, and each of its answers settles it", async () => {
  const cases = [
    [`Room,Left IP,Right IP\nA,${A},${B}`, [`A|${A}`, `A|${B}`]],
    [`Room,IP,IP\nA,${A},${B}`, [`A|${A}`, `A|${B}`]],
    [`A ${A} ${B}`, [`A|${A}`, `A|${B}`]],
    [`Name,IP,Port\nA,${A},12`, [`A|${A}:12`, `A|${A}`]],
    [`Name,IP,Password,PIN\nA,${A},hunter2,0451`, [`A|${A}|hunter2`, `A|${A}|0451`, `A|${A}`]],
    [JSON.stringify([{ name: "A", ip1: A, ip2: B }]), [`A|${A}`, `A|${B}`]],
  ];
  for (const [text, results] of cases) {
    const { question, message } = await rowsOf(text).catch((error) => error);
    assert.doesNotMatch(JSON.stringify(question) + message, /hunter2|0451/);
    const flags = [...message.matchAll(/--column (\w+=)"?([^"\n]*)/g)].map(([, field, name]) =>
      field + name
    );
    const answered = await Promise.all(flags.map((flag) => imported(text, { columns: [flag] })));
    assert.deepEqual(answered.flatMap(({ lines }) => lines), results, text);
  }
});

Deno.test("a column can be named by any heading, its number or its letter", async () => {
  const text = `Hol,Cím,Jelszó\nA,${A},pw\n`;
  const { lines, guesses } = await imported(text, { columns: ["ip=cím", "name=1", "password=C"] });
  assert.deepEqual([lines, guesses], [[`A|${A}|pw`], [
    'columns: name from "Hol", host from "Cím", password from "Jelszó"',
  ]]);
  await assert.rejects(
    imported(`Name,IP\nA,${A}`, { columns: ["host=Adress"] }),
    /no column "Adress". Its headings are "Name", "IP"/,
  );
  await assert.rejects(
    imported(text, { columns: ["hots=1"] }),
    /no field "hots". Did you mean "host"/,
  );
  const { rows, leftOut } = await imported(`Room,Switch IP\nA,${A}`);
  assert.deepEqual([rows, leftOut], [[], [
    `line 2: ${A} is under "Switch IP", which is not taken. --column host=NAME takes it`,
  ]]);
});

Deno.test("a text over a limit is refused before it is parsed", async () => {
  const bomb = Array.from(
    { length: 12 },
    (_, n) => `a${n + 1}: &a${n + 1} [${Array(9).fill(`*a${n}`)}]\n`,
  ).join("");
  const cases = [
    ["x\n".repeat(150_001), /more than 150000 lines/],
    [`Name,IP\n${"a,".repeat(1_000_001)}a`, /more than 1000000 cells/],
    [`${A} `.repeat(100_001), /more than 100000 addresses/],
    [`[${"[],".repeat(500_001)}0]`, /more than 1000000 values/],
    [`a:\n${"  - x\n".repeat(120_000)}`, /values in YAML/],
    [`a0: &a0 {x: y}\n${bomb}`, /YAML with no list/],
  ];
  for (const [text, cause] of cases) await assert.rejects(rowsOf(text), cause);
  assert.deepEqual(
    await rowsOf(`Name,IP${",".repeat(50)}\nA,${A}\n${`${",".repeat(51)}\n`.repeat(160_000)}`),
    [`A|${A}`],
  );
});

Deno.test("a password in the wrong cell becomes neither host nor name, and is not printed", async () => {
  const files = {
    "Name,IP,Password\nA,192.0.2.1,x\nB,Sek1pass,192.0.2.2\nC,Sek1pass": ["A|192.0.2.1|x"],
    "IP\n192.0.2.1\nB: 192.0.2.2 pw Sek1pass\n192.0.2.3 192.0.2.4 Sek1pass": ["192.0.2.1"],
    "192.0.2.1,Sek1pass,Hall A\n192.0.2.2,Sek2pass,Hall B": [
      "Hall A|192.0.2.1",
      "Hall B|192.0.2.2",
    ],
    "192.0.2.1 Foyer admin Sek1pass": ["Foyer|192.0.2.1"],
  };
  for (const [text, added] of Object.entries(files)) {
    const result = await imported(text);
    assert.deepEqual(result.lines.filter((line) => !line.startsWith("line ")), added, text);
    assert.doesNotMatch(JSON.stringify(result), /Sek\d/, text);
    for (const [address] of text.matchAll(/192[\d.]+/g)) {
      assert.ok(JSON.stringify(result).includes(address), address);
    }
  }
});

Deno.test("other devices are known by a column's content, a section, or a title at the side", async () => {
  for (
    const text of [
      "Room,Equipment,IP\nA,Projector,192.0.2.1\nA,Visualiser,192.0.2.2",
      "Raum;Gerät;IP\nA;Beamer;192.0.2.1\nA;Leinwand;192.0.2.2",
      "Name,IP\nSwitch,\nA,192.0.2.1\nCAMERAS,\nB,192.0.2.2",
      "Projectors,,,Cameras\nName,IP,,Name,IP\nA,192.0.2.1,,B,192.0.2.2",
      "Name,IP\nA,192.0.2.1\n\nAudio\nName,IP\nB,192.0.2.2",
      "Name,IP\nA,192.0.2.1\nDecommissioned,\nB,192.0.2.2",
      "Name,Type,IP\nA,Projector,192.0.2.1\nRetired projectors:,,\nB,Projector,192.0.2.2",
      "Name,Type,IP\nA,Projector ceiling mounted,192.0.2.1\nB,Projector PDU,192.0.2.2",
      "Name,Type,IP\nA,Laser projector,192.0.2.1\nB,Projector HDBaseT receiver,192.0.2.2",
    ]
  ) {
    const { lines } = await imported(text);
    assert.deepEqual(lines.filter((line) => !line.startsWith("line ")), ["A|192.0.2.1"], text);
    assert.match(lines.at(-1), /\(192.0.2.2\)$/, text);
  }
});

Deno.test("a remark is no password, a socket no port, and a retired unit is disabled", async () => {
  const { lines, warnings } = await imported(
    "Name,IP,Password,Patch panel,Port,Status\nA,192.0.2.1,n/a,P1,1012,In use\nB,192.0.2.2,****,P1,2044,Disposed",
  );
  assert.deepEqual(lines, ["A|192.0.2.1", "B|192.0.2.2|disabled"]);
  assert.equal(warnings.filter((text) => /gets no password/.test(text)).length, 2);
  await assert.rejects(
    imported("Name,IP,Password,PJLink\nA,192.0.2.1,web-one,link-one"),
    ({ question }) => String(question.rows[1]) === "A,****,****",
  );
});

Deno.test("a table from a wiki is read as it is shown", async () => {
  const wiki = "||Room||IP||PIN||\n|A|[192.0.2.1|http://192.0.2.1]|x|";
  assert.deepEqual((await imported(wiki)).lines, ["A|192.0.2.1|x"]);
  const markdown =
    "| Room | IP | PIN |\n|-|-|-|\n| **A** | `192.0.2.1` | x\\|y |\n| B | ~~192.0.2.2~~ | |";
  assert.deepEqual((await imported(markdown)).lines, [
    "A|192.0.2.1|x|y",
    "line 4: it is struck out (192.0.2.2)",
  ]);
});

Deno.test("a label and its value above a table are no headings, and are not printed", async () => {
  const table = [["Name", "IP", "PIN"], ["Hall", A, "1234"]];
  const remarks = [["admin", "Epson2020"], ["Web login", "admin/Epson2020"], ["VLAN", "Epson"]];
  const tops = [
    ...remarks.flatMap((row) => [[row], [row, []]]),
    [["", "admin", "Epson2020"], []],
    [["Site", "Museum", "Login", "Epson2020"]],
    [["Web", "", "Epson2020!"]],
  ];
  for (const rows of tops.map((top) => [...top, ...table])) {
    for (const file of [rows.join("\n"), workbook({ rows })]) {
      const result = await imported(file);
      assert.deepEqual(result.lines, [`Hall|${A}|1234`], rows.join("/"));
      assert.doesNotMatch(JSON.stringify(result), /Epson/);
    }
  }
});

Deno.test("words above the headings say whose columns they are", async () => {
  for (
    const headings of [
      "Room,Switch,Projector\n,Address,IP",
      ",Switch,Unit\nRoom,Address,IP",
      "Where,Switch,Unit\nRoom,IP,IP",
    ]
  ) {
    const { rows } = await imported(`${headings}\nHall,192.0.2.2,${A}\nFoyer,192.0.2.3,${B}`);
    assert.deepEqual(rows.map(({ projector }) => projector.host), [A, B], headings);
  }
});

Deno.test("a password that is a remark in any language, or a formula's error, is never taken in silence", async () => {
  const withPassword = (cell) => imported(`Name\tIP\tPassword\nHall\t${A}\t${cell}`);
  for (const cell of ["нет", "aucun", "〃", "s.o.", "无", "pas de mot de passe"]) {
    const { lines, warnings } = await withPassword(cell);
    assert.deepEqual(lines, [`Hall|${A}`], cell);
    assert.match(String(warnings), /gets no password/, cell);
  }
  for (const cell of ["ei salasanaa", "κανένας"]) {
    const { lines, warnings } = await withPassword(cell);
    assert.deepEqual(lines, [`Hall|${A}|${cell}`]);
    assert.match(String(warnings), /may be a remark/, cell);
  }
  assert.deepEqual((await withPassword("#DIV/0!")).lines, [
    `line 2: "Password" is the error #DIV/0! (${A})`,
  ]);
  assert.partialDeepStrictEqual(await withPassword("#HALL1!"), { lines: [`Hall|${A}|#HALL1!`] });
});

Deno.test("cells may be divided by single spaces, and may hold line breaks", async () => {
  assert.deepEqual(await rowsOf(`Room IP PIN\n"Hall A" ${A} 0815\nFoyer ${B} \n`), [
    `Hall A|${A}|0815`,
    `Foyer|${B}`,
  ]);
  const { rows, leftOut } = await imported(`Name,IP\n"Hall\nA",${A}\n`);
  assert.deepEqual([rows.map(({ place }) => place), leftOut], [["line 3"], []]);
});
