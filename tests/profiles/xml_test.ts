import assert from "node:assert/strict";
import { basename } from "node:path";
import { loadProfiles } from "../../src/profiles/mod.ts";
import { parseManufacturerFile, readManufacturerFile } from "../../src/profiles/read_xml.ts";
import { writeProfiles } from "../../src/profiles/write_xml.ts";
import { Workspace } from "../support/workspace.ts";

const SLIPPED = `<?xml version="1.0" encoding="utf-8"?>
<pjlink version="1.0">
  <manufacturer name="North Light">
    <!-- from the manual -->
    <model name="N1" pjlink_class="1">
      <lamp model="N1 Lamp" count="2" />
      <input>
        <installed list="22 23" />
        <input_22 type="Video">R&amp;D &#233;</input_22>
        <input_23 type="Video">S-Video</input_22>
      </input>
    </model>
  </manufacturer>
</pjlink>`;

const N1 = {
  manufacturer: "North Light",
  model: "N1",
  class: 1,
  lamp: { model: "N1 Lamp", count: 2 },
  filter: null,
  installed: ["22", "23"],
  inputNames: { "22": "R&D é", "23": "S-Video" },
};

Deno.test("an input closed by the wrong tag imports, with a warning that names the line", () => {
  const { models, warnings } = parseManufacturerFile(SLIPPED, "f.xml");
  assert.deepEqual(models.map(({ profile }) => profile), [N1]);
  assert.deepEqual(warnings, [
    "f.xml:10:41: <input_23> is closed by </input_22>; read as <input_23>",
  ]);
});

Deno.test("other broken XML gets file, line and cause", async () => {
  await using work = new Workspace();
  for (
    const [text, cause] of [
      [SLIPPED.replace("</model>", "</modle>"), /f.xml:12:\d+: Expected closing tag 'model'/],
      [SLIPPED.slice(0, -30), /f.xml:12:\d+: /],
      [SLIPPED.replace("<pjlink", '<!DOCTYPE x [<!ENTITY a "b">]>\n<pjlink'), /f.xml:2:1: DOCTYPE/],
      [SLIPPED.replace("&amp;", "&xxe;"), /f.xml:9:\d+: the entity &xxe; is not accepted/],
      [SLIPPED.replace(' name="N1"', ""), /f.xml:5:5: <model> needs a name/],
      ["<html></html>", /f.xml:1:1: the root element must be <pjlink>/],
      [SLIPPED.padEnd(2 ** 20 + 1), /larger than 1 MiB/],
    ]
  ) assert.throws(() => readManufacturerFile(work.write("f.xml", text)), cause);
});

Deno.test("export, then import, loses nothing, and no name leads out of the folder", async () => {
  await using work = new Workspace();
  const makers = ["Ricoh International", "../../etc/x", "\"><&'/\\", "..", "講堂"];
  const profiles = makers.map((manufacturer) => ({
    ...N1,
    manufacturer,
    model: "<]]>&amp;",
    filter: { model: "", count: null },
  }));
  const paths = writeProfiles(work.path("out"), profiles);
  assert.deepEqual(paths.map((path) => basename(path)).slice(0, 2), [
    "ricoh_international.xml",
    "%2e.%2f..%2fetc%2fx.xml",
  ]);
  const loaded = await loadProfiles(work.path("out"));
  assert.deepEqual(
    makers.map((maker) => loaded.profiles.find(maker.toUpperCase(), "<]]>&amp;")),
    profiles,
  );
});

Deno.test("writing keeps other models, comments, and names that the new reading lacks", async () => {
  await using work = new Workspace();
  work.write("north_light.xml", SLIPPED);
  const bare = { ...N1, lamp: { model: "", count: 2 }, inputNames: {} };
  writeProfiles(work.dir, [{ ...N1, model: "N2" }]);
  writeProfiles(work.dir, [bare, bare]);
  assert.deepEqual(
    readManufacturerFile(work.path("north_light.xml")).models.map((m) => m.profile),
    [N1, { ...N1, model: "N2" }],
  );
  assert.match(work.read("north_light.xml"), /<!-- from the manual -->/);
});
