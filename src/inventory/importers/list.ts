import { parseInputCode } from "../../pjlink/mod.ts";
import { InputError } from "../../platform/errors.ts";
import type { NewProjector } from "../edits.ts";
import { layoutOf, looksLikeAddress, projectorIn, refuseOtherDevice, typeTest } from "./columns.ts";
import { type Imported, rowAt } from "./row.ts";
import { type Entry, isEntry, textOf } from "./structure.ts";

const MOST_DEPTH = 3;

/** The items of a list, or of an object that has names for keys. A bare text is an address. */
function itemsOf(list: unknown[] | Entry): Entry[] {
  return Object.entries(list).map(([name, item]) => {
    const entry = isEntry(item) ? item : { host: item };
    return Array.isArray(list) || layoutOf(Object.keys(entry)).name !== undefined
      ? entry
      : { name, ...entry };
  });
}

function hasAddress(item: unknown): boolean {
  return isEntry(item)
    ? !!textOf(Object.values(item)[layoutOf(Object.keys(item)).host ?? -1])
    : looksLikeAddress(textOf(item) ?? "");
}

/** The list of projectors in some data: one that is called so, else the first near the top. */
function findList(data: unknown, depth = 0): Entry[] | undefined {
  if (!isEntry(data) && !Array.isArray(data)) return undefined;
  if (depth === 0 && isEntry(data) && hasAddress(data)) return [data];
  const own = Object.entries(data).find(([key]) => /^projectors$/i.test(key))?.[1];
  if (own) return findList(own, depth + 1);
  const values = Object.values(data);
  const share = values.filter(hasAddress).length / values.length;
  if (Array.isArray(data) ? share > 0 : share === 1 && !hasAddress(data)) return itemsOf(data);
  if (depth >= MOST_DEPTH) return undefined;
  const lists = values.flatMap((value) => findList(value, depth + 1) ?? []);
  return lists.length > 0 ? lists : undefined;
}

/** What only another inventory of ours has. */
function ownKeys(
  { passwordEnv, passwordFile, inputs, lampLifeHours, enabled }: Entry,
): Partial<NewProjector> {
  const names = Object.entries(isEntry(inputs) ? inputs : {})
    .flatMap(([code, name]) => parseInputCode(code) && textOf(name) ? [[code, textOf(name)]] : []);
  return {
    passwordEnv: textOf(passwordEnv),
    passwordFile: textOf(passwordFile),
    inputs: Object.fromEntries(names),
    lampLifeHours: Number(textOf(lampLifeHours)) || undefined,
    ...textOf(enabled) === "false" && { enabled: false },
  };
}

/** Reads a list in JSON or YAML, whose keys are taken as a table's headings are; undefined if there is none. */
export function importList(data: unknown): Imported | undefined {
  const items = findList(data);
  if (!items) return undefined;
  const cellOf = (value: unknown): string =>
    Array.isArray(value)
      ? value.flatMap((one) => textOf(one) ?? []).join(",")
      : textOf(value) ?? "";
  const records = items.map((item) => ({
    item,
    cells: Object.values(item).map(cellOf),
    layout: layoutOf(Object.keys(item)),
  }));
  const isOther = typeTest(records.map(({ cells, layout }) => cells[layout.type ?? -1]));
  const rows = records.map(({ item, cells, layout }, index) =>
    rowAt(`entry ${index + 1}`, () => {
      refuseOtherDevice(cells, layout, isOther);
      if (isEntry(Object.values(item)[layout.password ?? -1])) {
        throw new InputError("its password is not text");
      }
      return { ...projectorIn(cells, layout), ...ownKeys(item) };
    })
  );
  const skipped = isEntry(data)
    ? ["defaults", "scenes", "schedule", "hours", "hotkeys", "gateways", "alerts"].filter((key) =>
      key in data
    )
    : [];
  return {
    rows,
    warnings: skipped.length > 0
      ? [`only projectors are imported, and not: ${skipped.join(", ")}`]
      : [],
  };
}
