import { InputError } from "../../../platform/errors.ts";
import { foldName } from "../../../text/names.ts";
import type { NewProjector } from "../../edits.ts";
import {
  addressIn,
  ipAddressesIn,
  isDash,
  isHostName,
  isSafeToQuote,
  looksLikeAddress,
} from "../addresses.ts";
import { type Reading, rowAt, type Sighting } from "../row.ts";
import { isRetired, isTitleOfOthers, isTitleOfRetired, nameTest, typeTest } from "./devices.ts";
import { type Field, isHostNameHeading, isSecretHeading, meaningOf } from "./headings.ts";
import type { Layout } from "./layout.ts";
import { isRemarkOnPassword, mayBeWords } from "./passwords.ts";
import { isBlank, labelOf, STRUCK_OUT, type Table, type TableRow, valuesOf } from "./table.ts";

// Makes a projector of each row of a table whose layout is known.

const YES = /^(true|yes|y|on|1|x|ja|oui|s[ií]|wahr|vrai|はい|[✓✔○])$/;
const NO = /^(false|no|n|off|0|nein|non|falsch|faux|いいえ|[✗✘×]|disabled|inactive)$/;
/** A flaw in one of these cells costs the row. In any other, it costs that cell. */
const VITAL: readonly Field[] = ["host", "name", "port", "password"];
/** What a spreadsheet writes into a text file in place of a formula that failed. */
const FORMULA_ERROR =
  /^(#(N\/A|NV|DIV\/0!|(REF|VALUE|NUM|NULL|SPILL|BEZUG|WERT|ZAHL)!|NAME\?)|Err:\d{3})$/;
const OTHER_DEVICES_TOO = "--column type= takes every row";

/** The column in which a row has its value for a field. */
function columnFor(row: TableRow, layout: Layout, field: Field): number {
  const columns = layout[field] ?? [];
  return columns.find((column) => !isBlank(row.cells[column])) ?? columns[0] ?? -1;
}

function textFor(row: TableRow, layout: Layout, field: Field): string | undefined {
  const column = columnFor(row, layout, field);
  const cell = row.flaws?.has(column) ? "" : row.cells[column] ?? "";
  // An apostrophe in front keeps a spreadsheet from running the cell, and is not part of it.
  const text = cell.replace(/\p{Cf}(?<![\u200c\u200d])/gu, "").trim()
    .replace(/^"(.*)"$|^'(?=[=+\-@])/s, "$1");
  return isDash(text) ? undefined : text || undefined;
}

function isEnabled(text: (field: Field) => string | undefined): boolean {
  return !NO.test(foldName(text("enabled") ?? "")) && !YES.test(foldName(text("disabled") ?? ""));
}

function projectorIn(
  row: TableRow,
  table: Table,
  layout: Layout,
  hasNumbers: boolean,
): NewProjector {
  const text = (field: Field): string | undefined => textFor(row, layout, field);
  const hostColumn = columnFor(row, layout, "host");
  const hostHeading = table.headings[hostColumn];
  const takesWords = hostHeading !== undefined && (isHostNameHeading(hostHeading) || !hasNumbers);
  const name = text("name");
  const groups = [...text("groups")?.split(/[,;|]/) ?? [], name && text("room"), text("location")]
    .flatMap((group) => group?.replace(/\s+/g, " ").trim() || []);
  // A password keeps its spaces, unless the headings show that they only pad the columns.
  const hasPassword = text("password") && !isRemarkOnPassword(text("password")!);
  const typed = !hasPassword ? undefined : row.cells[columnFor(row, layout, "password")];
  const isPadded = table.headings.filter((one) => !isBlank(one) && one !== one.trim()).length > 0;
  const status = row.cells[table.headings.findIndex((one) => /^\s*status\s*$/i.test(one))] ?? "";
  const lampLifeHours = Number(text("lampLifeHours"));
  return {
    name: (name ?? text("room"))?.replace(/\s+/g, " "),
    ...addressIn(text("host") ?? row.cells[hostColumn], text("port"), takesWords),
    password: isPadded ? typed?.trim() : typed,
    groups: [...new Set(groups)],
    notes: text("notes"),
    ...text("passwordEnv") && { passwordEnv: text("passwordEnv") },
    ...text("passwordFile") && { passwordFile: text("passwordFile") },
    ...lampLifeHours >= 1 && { lampLifeHours },
    ...(!isEnabled(text) || isRetired(status)) && { enabled: false },
  };
}

/** For each row that stands under a title of other devices, that title. */
function titlesOfOthers(table: Table): Map<TableRow, string> {
  const titles = new Map<TableRow, string>();
  let title = isTitleOfOthers(table.title ?? "") ? table.title : undefined;
  for (const row of table.rows) {
    const [first, second] = row.cells.filter((cell) => !isBlank(cell));
    const standsAlone = first !== undefined && second === undefined &&
      ipAddressesIn(first).length === 0;
    // "Switch" alone is a device that lacks its address, and "Switches" or "AUDIO" begins a section.
    const isTitle = standsAlone && /s$|:$|^[^\p{Ll}]{5,}$/u.test(first.trim());
    if (standsAlone && isTitleOfRetired(first)) title = first;
    else if (isTitle && isTitleOfOthers(first)) title = first;
    else if (standsAlone && title !== table.title) title = undefined;
    if (title) titles.set(row, title.trim());
  }
  return titles;
}

/** Returns what says why a row is of some other device; undefined if it is a projector's. */
function deviceCheck(table: Table, layout: Layout): (row: TableRow) => string | undefined {
  // The user has said that every row counts.
  if (layout.type?.length === 0) return () => undefined;
  const all = (field: Field): string[] =>
    layout[field]?.flatMap((one) => valuesOf(table, one)) ?? [];
  const isOtherType = typeTest(all("type"));
  const isOtherName = nameTest(all("name"));
  const titles = titlesOfOthers(table);
  return (row) => {
    const type = textFor(row, layout, "type");
    const name = textFor(row, layout, "name") ?? textFor(row, layout, "room") ??
      textFor(row, layout, "host");
    const title = titles.get(row);
    if (title && (!type || isTitleOfRetired(title))) return `"${name}" stands under "${title}"`;
    if (type) {
      return isOtherType(type) ? `"${name}" is of the type "${type}", and no projector` : undefined;
    }
    return isOtherName(textFor(row, layout, "name") ?? textFor(row, layout, "host") ?? "")
      ? `"${name}" seems to be no projector`
      : undefined;
  };
}

function flawIn(row: TableRow, table: Table, layout: Layout): string | undefined {
  const flaws = VITAL.map((field) => {
    const column = columnFor(row, layout, field);
    const cell = row.cells[column] ?? "";
    const error = FORMULA_ERROR.test(cell) ? `is the error ${cell}` : undefined;
    const flaw = row.flaws?.get(column) ?? error;
    // A port or a password that is struck out is none.
    if (flaw === STRUCK_OUT) return field === "host" || field === "name" ? `it ${flaw}` : undefined;
    return flaw && `${labelOf(table, column)} ${flaw}`;
  });
  const { headings } = table;
  const isTooLong = headings.length > 0 && !row.cells.slice(headings.length).every(isBlank);
  return row.problem ?? flaws.find(Boolean) ??
    (isTooLong && !table.isAligned ? "it has more cells than there are headings" : undefined);
}

/** What is worth a warning about the password that a row got, or did not get. */
function doubtAboutPassword(
  row: TableRow,
  layout: Layout,
  password: string | undefined,
): string | undefined {
  if (row.flaws?.get(columnFor(row, layout, "password")) === STRUCK_OUT) {
    return "it gets no password, since that cell is struck out";
  }
  if (!password) {
    return textFor(row, layout, "password") &&
      "it gets no password, since that cell seems to hold a remark";
  }
  if (password !== password.trim()) {
    return "its password begins or ends with a space, which is kept";
  }
  return mayBeWords(password)
    ? "its password may be a remark, and is taken all the same"
    : undefined;
}

/** Whether a row's only address stands beside its place, and something unknown in it. */
function hasSlipped({ cells }: TableRow, layout: Layout, column: number): boolean {
  const [host = -1] = layout.host ?? [];
  if (Math.abs(column - host) !== 1 || isBlank(cells[host])) return false;
  if (isSafeToQuote(cells[host]!.trim())) return false;
  return cells.every((cell, at) => looksLikeAddress(cell) === (at === column));
}

/** What is known of the addresses in a table's other columns. */
function sightingsIn(table: Table, layout: Layout): Sighting[] {
  const kinds = table.headings.map((heading, column) => ({
    isSecret: isSecretHeading(heading) || !!layout.password?.includes(column),
    isOfHosts: meaningOf(heading).field === "host",
  }));
  const why = layout.host?.length ? "" : ", which is not taken. --column host=NAME takes it";
  return table.rows.flatMap((row) =>
    row.cells.flatMap((cell, column) => {
      if (cell === "") return [];
      const { isSecret, isOfHosts } = kinds[column] ??
        { isSecret: layout.password?.includes(column) };
      const isUsed = layout.host?.includes(column) || layout.name?.includes(column);
      const addresses = isOfHosts && !isUsed && isHostName(cell)
        ? [cell.trim()]
        : ipAddressesIn(cell);
      if (addresses.length === 0) return [];
      const place = row.cellPlaces?.[column] ?? row.place;
      const label = labelOf(table, column);
      // A cell alone in its row is a remark, whatever its column.
      const isPassword = isSecret && row.cells.some((other, at) =>
        at !== column && !isBlank(other)
      ) &&
        !hasSlipped(row, layout, column);
      const reason = isPassword
        ? null
        : `is ${label.startsWith('"') ? "under" : "in"} ${label}${why}`;
      return addresses.map((address) => ({ place, address, reason }));
    })
  );
}

function describeLayout(table: Table, layout: Layout): string {
  const parts = Object.entries(layout).filter(([, columns]) => columns.length > 0)
    .sort(([, a], [, b]) => a[0]! - b[0]!)
    .map(([field, columns]) => {
      const isName = field === "room" && !layout.name?.length;
      const usual = field === "room" || field === "location" ? "groups" : field;
      const target = isName ? "name" : usual;
      return `${target} from ${columns.map((column) => labelOf(table, column)).join(" or ")}`;
    });
  return `columns: ${parts.join(", ")}`;
}

function unusedColumns(table: Table, layout: Layout): string[] {
  const used = Object.values(layout).flat();
  const { headings, rows } = table;
  if (headings.length > 0) {
    const unused = headings.filter((heading, column) =>
      !isBlank(heading) && !used.includes(column)
    );
    return unused.length > 0
      ? [`columns that are not imported: ${unused.map((one) => one.trim()).join(", ")}`]
      : [];
  }
  const filled = new Set<number>();
  for (const { cells } of rows) {
    cells.forEach((cell, column) => isBlank(cell) || filled.add(column));
  }
  const unused = [...filled.difference(new Set(used))].sort((a, b) => a - b).slice(0, 20);
  const numbers = unused.map((column) => column + 1).join(", ");
  return unused.length > 0
    ? [`columns that need a heading or --column to be imported: ${numbers}`]
    : [];
}

/** The projectors of a table. One with no column of hosts has none, and its addresses are listed. */
export function readRecords(table: Table, layout: Layout): Required<Reading> {
  const sightings = sightingsIn(table, layout);
  if (!layout.host?.length) return { rows: [], warnings: [], guesses: [], sightings };
  const whyOtherDevice = deviceCheck(table, layout);
  const hasNumbers = valuesOf(table, layout.host[0]!).some((cell) =>
    ipAddressesIn(cell).length > 0
  );
  const warnings = unusedColumns(table, layout);
  const rows = table.rows.map((row) => {
    const column = columnFor(row, layout, "host");
    return rowAt(row.cellPlaces?.[column] ?? row.place, row.cells[column], () => {
      const flaw = flawIn(row, table, layout);
      if (flaw) throw new InputError(flaw);
      const projector = projectorIn(row, table, layout, hasNumbers);
      const other = whyOtherDevice(row);
      if (other) warnings.push(`rows of other devices are skipped; ${OTHER_DEVICES_TOO}`);
      if (other) throw new InputError(other);
      const doubt = doubtAboutPassword(row, layout, projector.password);
      if (doubt) warnings.push(`${row.place}: ${doubt}`);
      return projector;
    });
  });
  return { rows, warnings, guesses: [describeLayout(table, layout)], sightings };
}
