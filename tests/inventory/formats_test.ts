import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { gzipSync } from "node:zlib";
import { strToU8, zipSync } from "fflate";
import { stringify } from "yaml";
import { importFile } from "../../src/inventory/importers/mod.ts";
import { addProjector, InventoryFile } from "../../src/inventory/mod.ts";
import { decodeFile, encodeJsonLike } from "../../src/text/encoding.ts";
import { imported, rowsOf } from "../support/importing.ts";
import { Workspace } from "../support/workspace.ts";

const encoded = (text, encoding) => encodeJsonLike(text, { encoding, hasMark: false });

Deno.test("headings are known in other languages", async () => {
  for (
    const headings of [
      "Raum;IP-Adresse;Kennwort;Gruppe",
      "Nom;Adresse IP;Mot de passe;Groupe",
      "Nombre;Dirección IP;Contraseña;Grupo",
      "Название;IP-адрес;Пароль;Группа",
      "名称;IP地址;密码;分组",
    ]
  ) assert.deepEqual(await rowsOf(`${headings}\nA;192.0.2.1;pw;hall`), ["A|192.0.2.1|pw|hall"]);
});

Deno.test("a list needs no headings", async () => {
  for (
    const text of [
      "Hall A,192.0.2.1\nFoyer,pj.example.org\n",
      "192.0.2.1;Hall A;secret\r\npj.example.org;Foyer;x",
      "# rooms\n192.0.2.1  Hall A # left\n\npj.example.org Foyer",
      "1\tHall A\t192.0.2.1\t4352\n2\tFoyer\tpj.example.org\t4352",
    ]
  ) {
    assert.deepEqual(await rowsOf(text), ["Hall A|192.0.2.1", "Foyer|pj.example.org"]);
  }
  assert.deepEqual(await rowsOf("Dirección\n192.0.2.1\n[2001:db8::1]:4353"), [
    "line 1: it has no address",
    "192.0.2.1",
    "2001:db8::1:4353",
  ]);
});

Deno.test("rows keep their line after a cell of several, and other devices are listed", async () => {
  assert.deepEqual(
    await rowsOf(
      'Name,IP,Type,Notes\r\nA,TBD,projector,"one\r\ntwo"\r\n\r\nB,192.0.2.2,Video matrix,\r\nC,192.0.2.3,LCD,\r\nD,192.0.2.4,Kettle,',
    ),
    [
      'line 2: "TBD" is not an address',
      'line 5: "B" is of the type "Video matrix", and no projector (192.0.2.2)',
      "C|192.0.2.3",
      'line 7: "D" is of the type "Kettle", and no projector (192.0.2.4)',
    ],
  );
  assert.deepEqual(await rowsOf("Name,IP,Type\nA,192.0.2.1,EB-L1100U"), ["A|192.0.2.1"]);
});

Deno.test("a list in JSON or YAML is found, whatever its keys and wrapping", async () => {
  const item = { Name: "Hall", ipAddress: "192.0.2.1", pin: "007", tags: ["a", "b"] };
  for (
    const data of [[item], { projectors: [item], server: { host: "192.0.2.9" } }, {
      site: { devices: [item] },
    }, item]
  ) {
    assert.deepEqual(await rowsOf(JSON.stringify(data)), ["Hall|192.0.2.1|007|a|b"]);
    assert.deepEqual(await rowsOf(stringify(data)), ["Hall|192.0.2.1|007|a|b"]);
  }
  assert.deepEqual(await rowsOf('// rooms\n{ "Hall": "192.0.2.1", }'), ["Hall|192.0.2.1"]);
  assert.deepEqual(await rowsOf('["192.0.2.1", 5]'), [
    "192.0.2.1",
    "entry 2: its address is neither an IP address nor a host name",
  ]);
});

Deno.test("a Companion export is read as JSON, gzip or YAML, with its collections", async () => {
  const data = {
    connectionCollections: [{
      id: "x",
      label: "east",
      children: [{ id: "y", label: "hall", children: [] }],
    }],
    instances: {
      a: {
        label: "Left",
        moduleId: "generic-pjlink",
        collectionId: "y",
        config: { host: "192.0.2.1", password: "0123" },
      },
      b: { label: "Spare", instance_type: "pjlink", enabled: false, config: { host: "192.0.2.2" } },
      c: { label: "Mixer", moduleId: "bmd-atem", config: { host: "192.0.2.3" } },
      d: { label: "Bare", moduleId: "generic-pjlink" },
    },
  };
  for (const content of [JSON.stringify(data), gzipSync(JSON.stringify(data)), stringify(data)]) {
    assert.deepEqual(await rowsOf(content), [
      "Left|192.0.2.1|0123|east|hall",
      "Spare|192.0.2.2|disabled",
      'connection "Bare": it has no settings; export again, with connections',
    ]);
  }
});

Deno.test("Home Assistant's YAML keeps a password's zero and finds secrets; so do its entries", async () => {
  const yaml = `default_config:
script: !include_dir_named scripts
media_player hall:
  - { platform: kodi, host: 192.0.2.9 }
  - platform: pjlink
    name: Hall
    host: 192.0.2.1
    port: 4353
    password: 0123
  - platform: pjlink
    host: !secret foyer_host
    password:
  - platform: pjlink
    host: 192.0.2.3
    password: !secret gone
`;
  assert.deepEqual(await rowsOf(yaml, { "secrets.yaml": "foyer_host: 192.0.2.2\n" }), [
    "Hall|192.0.2.1:4353|0123",
    "192.0.2.2",
    'line 14, pjlink entry 3: "gone" is in no secrets.yaml beside it (192.0.2.3)',
  ]);
  const entries = [{ domain: "cast", data: { host: "192.0.2.9" } }, {
    domain: "pjlink",
    title: "Hall",
    disabled_by: "user",
    data: { host: "192.0.2.1", password: null },
  }];
  assert.deepEqual(await rowsOf({ data: { entries } }), ["Hall|192.0.2.1|disabled"]);
  await assert.rejects(rowsOf("media_player: !include players.yaml\n"), /no pjlink entry/);
  await assert.rejects(
    rowsOf('a: 1\npassword: "hunter2\n'),
    (error) =>
      /file.txt:\d+:\d+: this is not valid YAML/.test(error.message) &&
      !error.message.includes("hunter2"),
  );
});

Deno.test("what unpacks without end is refused, and an unknown format is named", async () => {
  const huge = new Uint8Array(65 * 2 ** 20);
  await assert.rejects(rowsOf(gzipSync(huge)), /unpacks to more than 16 MiB/);
  await assert.rejects(
    rowsOf(
      zipSync({ "xl/workbook.xml": strToU8("<a>" + "<b>x</b>".padEnd(2 ** 16).repeat(1040)) }, {
        level: 1,
      }),
    ),
    /unpacks to more than 64 MiB/,
  );
  for (
    const [content, what] of [
      ["%PDF-1.7", /a PDF/],
      ["<rooms/>", /XML/],
      ['{"a": 1}', /JSON with no list/],
      ["name: x\nhosts: 3\n", /YAML with no list/],
      [zipSync({ "content.xml": strToU8("<a/>") }), /OpenDocument/],
      ["Dear all,\nsee you", /text in which/],
    ]
  ) {
    await assert.rejects(
      rowsOf(content),
      ({ message }) => what.test(message) && /Import takes CSV/.test(message),
    );
  }
});

const NAMES = {
  "shift_jis": [["大講義室", "視聴覚ホール"], ["ロビー"], ["Hall 東側", "体育館"], [
    "講堂",
    "図書館",
  ]],
  "gbk": [["第一会议室", "多功能厅"], ["报告厅左", "展厅"], ["凉即梗动凉即", "展厅"], [
    "一号教室",
    "图书馆",
  ]],
  "euc-kr": [["대강당", "제1회의실"], ["세미나실", "로비"], ["전시관 왼쪽", "강의실 101"]],
  "big5": [["第一會議室", "多功能廳"], ["國際演講廳", "教室"]],
  "windows-1251": [["Актовый зал", "Холл"], ["Ауд. №12", "Конференц-зал"], [
    "Читальна зала",
    "Фойє",
  ]],
  "windows-1252": [
    ["Café"],
    ["Größe Süd", "Hörsaal Ä"],
    ["Recepção", "Salle n°2 – été"],
    ["Pääsali", "Työhuone ½"],
    ["CAFÉ’S", "« É »"],
    ["Þjóðleikhúsið", "Ø"],
    ["5 × 3 m²", "£ €"],
  ],
};

Deno.test("a code page is told by its text, and good Windows-1252 reads as before", async () => {
  for (const [encoding, lists] of Object.entries(NAMES)) {
    for (const names of lists) {
      const lines = names.map((name, index) => `${name}|192.0.2.${index + 1}`);
      assert.deepEqual(
        await rowsOf(encoded(["Name|IP", ...lines].join("\r\n"), encoding)),
        lines,
        encoding,
      );
    }
  }
});

Deno.test("a weak guess is refused with the likely encoding, and never garbles", async () => {
  for (
    const [name, encoding] of [["大门", "gbk"], ["Αίθουσα Τελετών", "windows-1253"], [
      "אולם ראשי",
      "windows-1255",
    ], ["Большой зал", "koi8-r"]]
  ) {
    await assert.rejects(
      rowsOf(encoded(`Name,IP\n${name},192.0.2.1`, encoding)),
      /Try --encoding [\w-]+/,
      encoding,
    );
  }
});

Deno.test("one stray byte in UTF-8 costs that byte alone", () => {
  const bytes = Buffer.concat([Buffer.from("Café\nA"), Buffer.from([0xff]), Buffer.from("\n講堂")]);
  assert.partialDeepStrictEqual(decodeFile(bytes, "f"), {
    text: "Café\nA\ufffd\n講堂",
    remark: "f: line 2 has a byte that is not UTF-8, and is lost",
  });
});

Deno.test("an inventory in Shift_JIS is read, and stays so when it is edited", async () => {
  await using work = new Workspace();
  const name = Buffer.from("91e6" + "88ea89ef8b638eba" + "955c", "hex");
  const file = new InventoryFile(
    work.write(
      "f.json",
      Buffer.concat([Buffer.from('[{"name":"'), name, Buffer.from('","host":"192.0.2.1"}]')]),
    ),
  );
  addProjector(file, { name: "Café ホール", host: "192.0.2.2", port: 4352 });
  assert.deepEqual(file.load().inventory.projectors.map(({ name }) => name), [
    "第一会議室表",
    "Café ホール",
  ]);
  assert.ok(Buffer.from(Deno.readFileSync(file.path)).includes(name));
});

Deno.test("a packed Companion export may be large with pictures", async () => {
  const instances = { a: { label: "Left", moduleId: "pjlink", config: { host: "192.0.2.1" } } };
  const pages = Array(20).fill({ png64: "iVBORw0+/".repeat(120_000) });
  assert.deepEqual(await rowsOf(gzipSync(JSON.stringify({ pages, instances }))), [
    "Left|192.0.2.1",
  ]);
});

Deno.test("Companion's collections disable what is below them, and its version 2 is read", async () => {
  const off = {
    id: "x",
    label: "east",
    metaData: { enabled: false },
    children: [{ id: "y", label: "hall" }],
  };
  const instances = {
    a: {
      label: "Left",
      moduleId: "generic-pjlink",
      collectionId: "y",
      config: { host: "192.0.2.1" },
    },
    b: { label: "Old", instance_type: "pjlink", host: "192.0.2.2", password: "pw" },
  };
  assert.deepEqual(await rowsOf({ connectionCollections: [off], instances }), [
    "Left|192.0.2.1|east|hall|disabled",
    "Old|192.0.2.2|pw",
  ]);
});

Deno.test("Home Assistant's secrets are looked for upwards, and its tags and quotes are taken", async () => {
  await using work = new Workspace();
  Deno.mkdirSync(work.path("a/b/c/d"), { recursive: true });
  work.write("secrets.yaml", "far: from-top\nnear: wrong\n");
  work.write("a/b/c/secrets.yaml", "near: from-c\n");
  const entry = (host, rest) => `- platform: pjlink\n  host: 192.0.2.${host}\n  ${rest}\n`;
  const text = entry(1, "password: !secret far") + entry(2, "password: !secret near") +
    entry(3, "password: !env_var PJ_PW hunter2") +
    entry(4, 'name: "Long\n  name"\n  encoding: cp932') +
    entry(5, "password: !include pw.txt");
  const { rows } = importFile(work.write("a/b/c/d/players.yaml", text));
  assert.deepEqual(
    JSON.parse(
      JSON.stringify(rows.map(({ projector: { host: _, port: __, ...rest } = {} }) => rest)),
    ),
    [
      { password: "from-top" },
      { password: "from-c" },
      { passwordEnv: "PJ_PW" },
      { name: "Long name", encoding: "shift_jis" },
      {},
    ],
  );
  assert.match(rows[4].problem, /"!include pw.txt" cannot be followed/);
});

Deno.test("a list may have many aliases, nested keys, other devices, and a no for enabled", async () => {
  const many = Array.from(
    { length: 250 },
    (_, index) => `  - <<: *b\n    host: 192.0.2.${index + 1}\n`,
  );
  const rows = await rowsOf(`base: &b\n  password: x\nprojectors:\n${many.join("")}`);
  assert.deepEqual([rows.length, rows[249]], [250, "192.0.2.250|x"]);
  const list =
    "switches:\n  - ip: 192.0.2.2\nrooms:\n  - name: A\n    enabled: no\n    switch: { ip: 192.0.2.3 }\n" +
    "    network: { ip: 192.0.2.10 }\n    password: 192.0.2.77\n";
  const { lines, leftOut } = await imported(list);
  assert.deepEqual(lines, ["A|192.0.2.10|192.0.2.77|disabled"]);
  assert.deepEqual(leftOut.map((text) => text.split(" is ")[0]), [
    "line 2: 192.0.2.2",
    "line 6: 192.0.2.3",
  ]);
});
