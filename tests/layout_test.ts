import assert from "node:assert/strict";
import { dirname, join, relative } from "node:path";

const SOURCE = join(import.meta.dirname, "../src");
const LAYERS =
  "main.ts cli console site hub gateways automation alerts history discovery probe fleet projector inventory profiles simulator client terminal pjlink text platform"
    .split(" ");

function filesIn(folder) {
  return [...Deno.readDirSync(folder)].flatMap(({ name, isDirectory }) =>
    isDirectory ? filesIn(join(folder, name)) : join(folder, name)
  );
}

const imports = new Map(
  filesIn(SOURCE).filter((file) => file.endsWith(".ts")).map((file) => {
    const specifiers = [
      ...Deno.readTextFileSync(file).matchAll(/(?:from |import\(|@ts-types=)"([^"]+)"/g),
    ]
      .map((found) => found[1]);
    return [
      relative(SOURCE, file),
      specifiers.map((s) => s.startsWith(".") ? relative(SOURCE, join(dirname(file), s)) : s),
    ];
  }),
);

Deno.test("imports point down the layers, and never in a circle", () => {
  const layerOf = (file) => LAYERS.indexOf(file.split("/")[0]);
  const cleared = new Set();
  const visit = (file, path) => {
    assert.ok(!path.includes(file), [...path, file].join(" > "));
    if (cleared.has(file)) return;
    for (const target of imports.get(file).filter((target) => imports.has(target))) {
      assert.ok(
        layerOf(file) >= 0 && layerOf(target) >= layerOf(file),
        `${file} imports ${target}`,
      );
      visit(target, [...path, file]);
    }
    cleared.add(file);
  };
  visit("main.ts", []);
  assert.deepEqual([...imports.keys()].filter((file) => !cleared.has(file)), [], "unused files");
});

Deno.test("the argument parser is confined to the command line", () => {
  const users = (name) =>
    [...imports].filter(([, targets]) => targets.some((t) => t.includes(name))).map(([file]) =>
      file
    );
  assert.deepEqual(users("commander").filter((file) => !file.startsWith("cli/")), []);
});

Deno.test("each folder has a README, and the files that it names exist", () => {
  for (const folder of LAYERS.filter((name) => name !== "main.ts")) {
    const text = Deno.readTextFileSync(join(SOURCE, folder, "README.md"));
    const named = [...text.matchAll(/`([\w/]+\.ts)`/g)].map(([, name]) => name);
    assert.ok(named.length > 0, `${folder} names no file to begin with`);
    const files = [...imports.keys()].filter((file) => file.startsWith(`${folder}/`));
    for (const name of named) {
      assert.ok(
        imports.has(name) || files.some((file) => file.endsWith(`/${name}`)),
        `${folder}: ${name}`,
      );
    }
  }
});
