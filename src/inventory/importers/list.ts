import { parseInputCode } from "../../pjlink/mod.ts";
import { LIMITS } from "../inventory.ts";
import { looksLikeAddress } from "./addresses.ts";
import type { ImportChoices } from "./choices.ts";
import { type Reading, tooLarge } from "./row.ts";
import { type Entry, isEntry, textOf } from "./structure.ts";
import { isTitleOfOthers } from "./tables/devices.ts";
import { meaningOf } from "./tables/headings.ts";
import { readTables } from "./tables/read_tables.ts";
import type { Table, TableRow } from "./tables/table.ts";
import { Tagged } from "./yaml.ts";

// A list in JSON or YAML is read as a table, with its keys for headings.

const MOST_DEPTH = 3;
const MOST_KEYS = 200;
const INVENTORY_KEYS = ["defaults", "scenes", "schedule", "hours", "hotkeys", "gateways", "alerts"];

/** An entry's values by their keys. Those of an object within it have its key in front of theirs. */
function flattened(entry: Entry): [key: string, value: unknown][] {
  return Object.entries(entry).slice(0, MOST_KEYS).flatMap(([key, value]) => {
    if (key === "inputs") return [];
    if (!isEntry(value) || meaningOf(key).field === "password") return [[key, value]];
    return Object.entries(value).slice(0, MOST_KEYS).map((
      [inner, one],
    ) => [`${key}.${inner}`, one]);
  }) as [string, unknown][];
}

/** Whether an item is an address, or has a key for one. With `isDeep`, also in an object within it. */
function hasAddress(item: unknown, isDeep: boolean): boolean {
  if (!isEntry(item)) return looksLikeAddress(textOf(item) ?? "");
  return (isDeep ? flattened(item) : Object.entries(item)).some(([key, value]) =>
    textOf(value) && meaningOf(key).field === "host" && meaningOf(key).owner !== "other"
  );
}

/** The items of a list, or of an object that has names for keys. A bare text is an address. */
function itemsOf(list: unknown[] | Entry): Entry[] {
  return Object.entries(list).map(([name, item]) => {
    const entry = isEntry(item) ? item : { host: item };
    const hasName = Object.keys(entry).some((key) => meaningOf(key).field === "name");
    return Array.isArray(list) || hasName ? entry : { name, ...entry };
  });
}

/** The lists of projectors in some data: one that is called so, else those near the top. */
function findItems(data: unknown, seen: Set<unknown>, depth = 0): Entry[] {
  if ((!isEntry(data) && !Array.isArray(data)) || seen.has(data)) return [];
  seen.add(data);
  const own = isEntry(data) && Object.entries(data).find(([key]) => /^projectors$/i.test(key))?.[1];
  if (own) return findItems(own, seen, isEntry(own) && hasAddress(own, false) ? 0 : depth + 1);
  if (depth === 0 && isEntry(data) && hasAddress(data, false)) return [data];
  const values = Object.values(data);
  const isList = Array.isArray(data)
    ? values.some((item) => hasAddress(item, true))
    : values.filter((item) => hasAddress(item, false)).length > values.length / 2 &&
      !hasAddress(data, false);
  if (isList) return itemsOf(data);
  if (depth >= MOST_DEPTH) return [];
  return Object.entries(data).filter(([key]) => !isTitleOfOthers(key))
    .flatMap(([, value]) => findItems(value, seen, depth + 1));
}

function tableOf(items: readonly Entry[]): Table {
  const columns = new Map<string, number>();
  const rows = items.map((item, index): TableRow => {
    const row: TableRow = { place: `entry ${index + 1}`, cells: [] };
    for (const [given, value] of flattened(item)) {
      const isVariable = value instanceof Tagged && value.tag === "!env_var" &&
        meaningOf(given).field === "password";
      const key = isVariable ? "passwordEnv" : given;
      if (columns.size >= MOST_KEYS && !columns.has(key)) continue;
      const column = columns.getOrInsert(key, columns.size);
      const texts = [value].flat().slice(0, MOST_KEYS).map(textOf);
      row.cells[column] = isVariable
        ? value.text.trim().split(/\s/)[0]!
        : texts.filter(Boolean).join(",");
      if (!isVariable && (isEntry(value) || value instanceof Tagged)) {
        row.flaws ??= new Map();
        row.flaws.set(column, "is not text");
        row.cells[column] = "?";
      }
    }
    return { ...row, cells: Array.from(row.cells, (cell) => cell ?? "") };
  });
  return { headings: [...columns.keys()], rows, place: "entry 1" };
}

/** The names of inputs, which only another inventory of ours has. */
function inputNamesOf({ inputs }: Entry): Record<string, string> {
  return Object.fromEntries(
    Object.entries(isEntry(inputs) ? inputs : {}).slice(0, MOST_KEYS)
      .flatMap(([code, name]) =>
        parseInputCode(code) && textOf(name) ? [[code, textOf(name)!]] : []
      ),
  );
}

/** Reads a list in JSON or YAML; undefined if there is none. */
export function importList(
  data: unknown,
  choices: ImportChoices,
  path: string,
): Reading | undefined {
  const items = findItems(data, new Set());
  if (items.length === 0) return undefined;
  if (items.length > LIMITS.projectors) throw tooLarge(path, LIMITS.projectors, "rows");
  const { rows, warnings, guesses } = readTables([tableOf(items)], choices, path);
  for (const [index, row] of rows.entries()) {
    if ("projector" in row) row.projector.inputs = inputNamesOf(items[index]!);
  }
  const skipped = isEntry(data) ? INVENTORY_KEYS.filter((key) => key in data) : [];
  if (skipped.length > 0) {
    warnings.push(`only projectors are imported, and not: ${skipped.join(", ")}`);
  }
  // Its addresses are found by their lines in the text, which entries do not know.
  return { rows, warnings, guesses };
}
