import { foldLabel } from "../../../text/names.ts";
import { ipAddressesIn, looksLikeAddress } from "../addresses.ts";
import { type Meaning, meaningOf } from "./headings.ts";
import { filled, isBlank, type Table, type TableRow } from "./table.ts";
import { withUpperRow } from "./upper_headings.ts";

// Cuts the rows of a sheet or a text into tables. Each row of headings begins a new one.

const MOST_HEADINGS = 200;

function hasAddress({ cells }: TableRow): boolean {
  return cells.some((cell) => !isBlank(cell) && looksLikeAddress(cell));
}

function hasIpAddress({ cells }: TableRow): boolean {
  return cells.some((cell) => ipAddressesIn(cell).length > 0);
}

/** A row that only draws a line, as under the headings of a Markdown table. */
function isRule({ cells }: TableRow): boolean {
  return cells.every((cell) => /^[-=+:_|─\s]*$/.test(cell));
}

/** How much a row looks like headings: 0 not at all, 1 if no table has begun, and 2 or more surely. */
export function headingScore(row: TableRow, named: ReadonlySet<string> = new Set()): number {
  if (hasIpAddress(row)) return 0;
  const cells = filled(row).slice(0, MOST_HEADINGS);
  if (cells.some((cell) => named.has(foldLabel(cell)))) return 2 + cells.length;
  // A row of data with a host name has no heading such as "IP" or "Host" in it.
  const known = cells.map(meaningOf).filter(({ field }) => field !== undefined);
  const sure = known.filter(({ owner }) => owner !== "unknown");
  const isHost = ({ field }: Meaning): boolean => field === "host";
  if (cells.length === 1) return sure.some((one) => isHost(one) && one.owner !== "other") ? 2 : 0;
  if (sure.some(isHost) || (known.some(isHost) && known.length > 1)) return 1 + known.length;
  if (hasAddress(row)) return 0;
  const plain = sure.filter(({ owner }) => owner === "plain");
  return plain.length > 0 ? Math.min(2, plain.length) : Number(known.some(isHost));
}

/** A table as one, or as several that stand side by side with the same headings. */
function sideBySide(table: Table): Table[] {
  const labels = table.headings.map(foldLabel);
  const starts = labels.flatMap((label, column) => label === labels.find(Boolean) ? column : []);
  const parts = starts.map((offset, index): Table => {
    const end = starts[index + 1];
    const rows = table.rows.map((row) => ({
      ...row,
      cells: row.cells.slice(offset, end),
      flaws: row.flaws && new Map([...row.flaws].map(([column, flaw]) => [column - offset, flaw])),
    }));
    const headings = table.headings.slice(offset, end);
    return {
      ...table,
      title: table.titles?.slice(offset, end).find((cell) => !isBlank(cell)) ?? table.title,
      offset,
      headings,
      rows: rows.filter((row) => filled(row).length > 0),
      hiddenColumns: undefined,
    };
  });
  const isWhole = ({ headings }: Table): boolean =>
    headings.filter(Boolean).length > 1 && headings.some((one) => meaningOf(one).field === "host");
  return parts.length > 1 && parts.every(isWhole) ? parts : [table];
}

/** Records that run downwards: a label in each row's first cell, and a projector in each column. */
export function recordsByLabel(rows: readonly TableRow[]): Table | undefined {
  const isHostLine = (row: TableRow): boolean => {
    const { field, owner } = meaningOf(row.cells[0] ?? "");
    return field === "host" && owner !== "other" &&
      !hasAddress({ ...row, cells: [row.cells[0]!] }) && hasAddress(row);
  };
  const withAddress = rows.filter(hasAddress);
  if (!withAddress.slice(0, 5).some(isHostLine)) return undefined;
  const columns = new Map<string, number>();
  const headings: string[] = [];
  const records: TableRow[] = [];
  let block: TableRow[] = [];
  let labels = new Set<string>();
  let title: string | undefined;
  const titles = new Map<TableRow, string>();
  for (const row of rows) {
    const [label = "", ...values] = row.cells;
    // A line by itself is the title of the next record, and its name if it has no other.
    const isTitle = values.length === 0 ||
      (values.every(isBlank) && !meaningOf(label).field && block.length === 0);
    if (isBlank(label) || isTitle || labels.has(foldLabel(label))) {
      block = [];
      labels = new Set();
    }
    if (isBlank(label)) continue;
    if (isTitle) {
      title = label;
      continue;
    }
    if (!columns.has(foldLabel(label)) && headings.length < MOST_HEADINGS) {
      columns.set(foldLabel(label), headings.push(label.trim()) - 1);
    }
    const column = columns.get(foldLabel(label));
    labels.add(foldLabel(label));
    for (const [index, value] of column === undefined ? [] : values.entries()) {
      if (!block[index]) {
        block[index] = { place: row.place, cells: [], cellPlaces: [] };
        records.push(block[index]);
      }
      const record = block[index]!;
      if (title && values.length === 1) titles.set(record, title);
      record.cells[column!] = value;
      record.cellPlaces![column!] = row.place;
    }
    title = undefined;
  }
  if (
    titles.size > 0 && !headings.some((one) => ["name", "room"].includes(meaningOf(one).field!))
  ) {
    for (const [record, title] of titles) record.cells[headings.length] = title;
    headings.push("Name");
  }
  for (const record of records) record.cells = Array.from(record.cells, (cell) => cell ?? "");
  return {
    headings,
    rows: records.filter((one) => filled(one).length > 0),
    place: records[0]!.place,
  };
}

/** The rows above the first headings are a table if most have an address, and no mere preamble. */
function isListOfAddresses({ rows }: Table, isAlone: boolean): boolean {
  const count = rows.filter(hasAddress).length;
  return count >= (isAlone ? 1 : 2) && count >= rows.length / 2;
}

/** The tables among some rows. `named` are the headings that the user has named, folded. */
export function findTables(all: readonly TableRow[], named: ReadonlySet<string>): Table[] {
  const rows = all.filter((row) => !isRule(row));
  const tables: Table[] = [{ headings: [], rows: [], place: rows[0]?.place ?? "" }];
  for (const [index, row] of rows.entries()) {
    const table = tables.at(-1)!;
    const score = headingScore(row, named);
    const hasBegun = table.headings.length > 0 || (score === 1 && table.rows.some(hasAddress));
    const next = rows[index + 1];
    if (score < (hasBegun ? 2 : 1) || (score === 1 && !(next && hasAddress(next)))) {
      table.rows.push(row);
      continue;
    }
    const upper = rows[index - 1];
    const touchesUpper = upper && !hasAddress(upper) && !row.followsGap;
    const joined = touchesUpper ? withUpperRow(row.cells, upper.cells) : undefined;
    const isTitle = upper && !joined && filled(upper).length === 1 && !hasAddress(upper);
    if ((isTitle || joined) && table.rows.at(-1) === upper) table.rows.pop();
    const title = isTitle ? filled(upper)[0] : undefined;
    const titles = upper && !hasAddress(upper) ? upper.cells : undefined;
    tables.push({ title, titles, headings: joined ?? row.cells, rows: [], place: row.place });
  }
  const [first, ...headed] = tables as [Table, ...Table[]];
  const isList = ({ headings, rows }: Table): boolean =>
    headings.some((one) => meaningOf(one).field === "host") && rows.some(hasAddress);
  if (!headed.some(isList)) {
    const records = recordsByLabel(all);
    if (records) return [records];
  }
  first.rows = first.rows.filter(({ cells }) => !cells[0]?.startsWith("#"));
  // Headings with nothing under them, at the end of a file, are an empty list and no error.
  const kept = headed.filter((table) => table.rows.length > 0 || table === headed.at(-1));
  return [
    ...isListOfAddresses(first, headed.length === 0) ? [first] : [],
    ...kept.flatMap(sideBySide),
  ];
}
