import { gzipSync, strToU8, zipSync } from "fflate";
import { shellWords } from "../tmux.ts";
import { type Bench, environment, now } from "./harness.ts";

const CAP = { seconds: 3, mb: 300 };
const MIB = 2 ** 20;

const times = <T>(count: number, make: (index: number) => T): T[] =>
  Array.from({ length: count }, (_, index) => make(index));
const hostOf = (index: number): string =>
  `127.${1 + (index >> 16)}.${index >> 8 & 255}.${index & 255}`;

/** A workbook whose sheets have these rows, as XML. */
function workbook(...sheets: string[]): Uint8Array {
  const each = (make: (index: number) => string): string => times(sheets.length, make).join("");
  const parts = {
    "xl/workbook.xml": `<workbook><sheets>${
      each((n) => `<sheet name="S${n}" id="r${n}"/>`)
    }</sheets></workbook>`,
    "xl/_rels/workbook.xml.rels": `<Relationships>${
      each((n) => `<Relationship Id="r${n}" Type="x/worksheet" Target="${n}.xml"/>`)
    }</Relationships>`,
    ...Object.fromEntries(
      sheets.map((
        rows,
        n,
      ) => [`xl/${n}.xml`, `<worksheet><sheetData>${rows}</sheetData></worksheet>`]),
    ),
  };
  return zipSync(
    Object.fromEntries(Object.entries(parts).map(([name, xml]) => [name, strToU8(xml)])),
  );
}

function rows(count: number): string {
  const cell = (text: string): string => `<c t="inlineStr"><is><t>${text}</t></is></c>`;
  return `<row>${cell("Name")}${cell("IP")}</row>` +
    times(count, (index) => `<row>${cell(`Room ${index}`)}${cell(hostOf(index))}</row>`).join("");
}

const packed = (text: string): Uint8Array => gzipSync(strToU8(text));
const lines = (count: number, make: (index: number) => string): string =>
  times(count, make).join("\n");

const HARD_FILES: Record<string, () => Uint8Array | string> = {
  "twelve sheets, each with a far cell": () =>
    workbook(...times(12, () => `${rows(1)}<row r="1048576"><c r="D1048576"><v>1</v></c></row>`)),
  "a workbook of 200,000 rows": () => workbook(rows(200_000)),
  "a workbook of 20,000 rows": () => workbook(rows(20_000)),
  "a workbook of 60 MiB of empty cells": () =>
    workbook(`<row>${'<c r="A1" s="1"/>'.repeat(3_700_000)}</row>`),
  "gzip of 60 MiB of rows": () => packed(`Name,IP\n${"a,127.0.0.1\n".repeat(5 * MIB)}`),
  "gzip of 15 MiB of short lines": () => packed(`Name,IP\n${"a,b\n".repeat(3.75 * MIB)}`),
  "gzip of 15 MiB of empty lines": () => packed(`Name,IP\n${"\n".repeat(15 * MIB)}a,127.0.0.1`),
  "gzip of 60 MiB of JSON lists": () => packed(`{"a":[${"[],".repeat(20 * MIB)}0]}`),
  "gzip of 60 MiB of text in JSON": () => packed(`{"a":"${"x".repeat(60 * MIB)}"}`),
  "140,000 lines of prose": () =>
    lines(140_000, (index) => `some words of line ${index}, and more; yes`),
  "CSV of 20,000 rows and 40 columns": () =>
    `Name,IP,${times(38, (index) => `Extra ${index}`)}\n` +
    lines(20_000, (index) => `Room ${index},${hostOf(index)},${times(38, (at) => `v${at}`)}`),
  "YAML of 20,000 entries with aliases": () =>
    "base: &b\n  password: x\nprojectors:\n" +
    lines(20_000, (index) => `  - <<: *b\n    name: Room ${index}\n    host: ${hostOf(index)}`),
  "YAML just under its limit": () => `a:\n${lines(109_000, (index) => `  k${index}: v`)}`,
};

/** Runs the program, and measures its memory. One that takes too long is killed, with a code over 123. */
async function capped(
  bench: Bench,
  words: string[],
): Promise<{ seconds: number; mb: number; code: number }> {
  const startedAt = now();
  const run = `timeout -s KILL ${CAP.seconds} ${shellWords([bench.program, ...words])}`;
  const { code, stderr } = await new Deno.Command("sh", {
    args: ["-c", `exec /usr/bin/time -f %M ${run} >/dev/null`],
    clearEnv: true,
    env: environment(bench),
    cwd: bench.home,
  }).output();
  const kilobytes = Number(new TextDecoder().decode(stderr).trim().split("\n").at(-1));
  return { seconds: (now() - startedAt) / 1000, mb: kilobytes * 1024 / 1e6, code };
}

/** Imports files that are built to take time or memory. */
export async function hardFiles(bench: Bench): Promise<void> {
  for (const [what, make] of Object.entries(HARD_FILES)) {
    const content = make();
    Deno.writeFileSync(
      `${bench.home}/hard`,
      typeof content === "string" ? strToU8(content) : content,
    );
    const { seconds, mb, code } = await capped(bench, ["import", "hard", "--dry-run"]);
    const result = ["read", "read", "refused"][code];
    // The memory of a program that was killed is not known.
    const measured = result
      ? `${result} in ${seconds.toFixed(1)} s, ${mb.toFixed(0)} MB`
      : `killed after ${seconds.toFixed(1)} s`;
    const isMet = code <= 2 && seconds <= CAP.seconds && mb <= CAP.mb;
    bench.report(
      `import: ${what}`,
      measured,
      "3 s, 300 MB",
      isMet,
    );
  }
}

/** An inventory with `count` each of projectors, groups, scenes and dates. */
function inventoryOf(count: number): string {
  const dayOf = (index: number): string =>
    new Date(Date.UTC(2030, 0, 2 * index)).toISOString().slice(0, 10);
  return JSON.stringify({
    projectors: times(
      count,
      (index) => ({ name: `P${index}`, host: hostOf(index), groups: [`g${index}`] }),
    ),
    scenes: Object.fromEntries(
      times(count, (index) => [`s${index}`, [{ target: `@g${index}`, power: "on" }]]),
    ),
    hours: [{
      open: "s0",
      dates: Object.fromEntries(times(count, (index) => [dayOf(index), "10:00-12:00"])),
    }],
  });
}

/** How the time for an inventory grows with its dates, groups and scenes. */
export async function largeInventory(bench: Bench): Promise<void> {
  const seconds: number[] = [];
  for (const count of [1, 2000, 20_000]) {
    Deno.writeTextFileSync(`${bench.home}/large.json`, inventoryOf(count));
    const run = await capped(bench, ["validate", "large.json"]);
    seconds.push(run.code === 0 ? run.seconds : Infinity);
  }
  const [empty, small, large] = seconds as [number, number, number];
  const growth = (large - empty) / (small - empty);
  bench.report(
    "`validate`, 20,000 groups, scenes and dates, to 2,000",
    `${large.toFixed(2)} s to ${small.toFixed(2)} s: ${growth.toFixed(1)}x without the start`,
    "10x",
    growth <= 10,
  );
}
