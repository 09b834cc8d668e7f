import { posix } from "node:path";
import { InputError } from "../../../platform/errors.ts";
import { LIMITS } from "../../inventory.ts";
import { account } from "../accounting.ts";
import { ipAddressesIn } from "../addresses.ts";
import type { ImportChoices } from "../choices.ts";
import { type Imported, MOST, refusal, type Sighting, tooLarge, unknownFormat } from "../row.ts";
import { findTables } from "../tables/find_tables.ts";
import { isSecretHeading } from "../tables/headings.ts";
import { namedHeadings, readTables } from "../tables/read_tables.ts";
import { valuesOf } from "../tables/table.ts";
import { Archive } from "./archive.ts";
import { chooseSheets, type Sheet } from "./choose_sheets.ts";
import { relationsOf } from "./relations.ts";
import { readTexts } from "./rich_text.ts";
import { HIDDEN, readSheet, type Workbook } from "./sheet.ts";
import { readStyles } from "./styles.ts";

// An .xlsx workbook, read as a spreadsheet shows it. The format is ECMA-376.

const MAIN_PART = "xl/workbook.xml";
const MOST_SHEETS = 1000;

/** The name in the archive of a part that the workbook refers to. */
function partNamed(target: string): string {
  return posix.resolve("/xl", target).slice(1);
}

function readSheets(archive: Archive, path: string, choices: ImportChoices): Sheet[] {
  const relations = relationsOf(archive, MAIN_PART, path);
  const partOf = (kind: string): string =>
    partNamed(relations.values().find((one) => one.kind === kind)?.target ?? `${kind}.xml`);
  const listed: Record<string, string>[] = [];
  archive.read(MAIN_PART, {
    open(name, attributes) {
      if (name === "sheet" && listed.push(attributes()) > MOST_SHEETS) {
        throw tooLarge(path, MOST_SHEETS, "sheets");
      }
    },
  });
  const styles = readStyles(archive, partOf("styles"));
  const texts = readTexts(archive, partOf("sharedStrings"), "si", path);
  const book: Workbook = { path, archive, styles, texts, cells: 0 };
  let rowCount = 0;
  return listed.map(({ name = "", id = "", state = "visible" }) => {
    const { kind, target = "" } = relations.get(id) ?? {};
    const part = partNamed(target);
    // A chart has a sheet of its own, with no cells.
    if (kind === "worksheet" && !archive.names.includes(part.toLowerCase())) {
      throw new Error("a sheet is missing");
    }
    const content = readSheet(
      book,
      kind === "worksheet" ? part : "",
      listed.length > 1 ? `sheet "${name}", ` : "",
    );
    rowCount += content.rows.length;
    if (rowCount > MOST.lines) throw tooLarge(path, MOST.lines, "rows");
    const tables = findTables(content.isCut ? [] : content.rows, namedHeadings(choices))
      .map((table) => ({
        ...table,
        isAligned: true,
        ...!table.offset && { hiddenColumns: content.hiddenColumns },
      }));
    return { name, isHidden: state !== "visible", tables, ...content };
  });
}

/** Every address in a sheet, but for those under the heading of a password. */
function sightingsIn({ rows, strays, tables }: Sheet, reason: string): Sighting[] {
  const passwords = new Set(
    tables.flatMap((table) =>
      table.headings.flatMap((heading, column) =>
        isSecretHeading(heading) ? valuesOf(table, column) : []
      )
    ),
  );
  const inCells = rows.flatMap(({ place, cells }) =>
    cells.flatMap((cell) => passwords.has(cell) ? [] : ipAddressesIn(cell))
      .map((address) => ({ place, address, reason }))
  );
  return [...inCells, ...strays];
}

/** The addresses in the notes on cells, and in text boxes. */
function sightingsInRemarks(archive: Archive, path: string): Sighting[] {
  return archive.names.filter((name) => /^xl\/(comments|drawings\/drawing).*\.xml$/.test(name))
    .flatMap((part) => readTexts(archive, part, part.includes("comments") ? "text" : "p", path))
    .flatMap(({ shown }) => ipAddressesIn(shown))
    .map((address) => ({ place: "a comment or text box", address, reason: "is in no cell" }));
}

function open(
  bytes: Uint8Array,
  path: string,
  choices: ImportChoices,
): { sheets: Sheet[]; remarks: Sighting[] } {
  try {
    const archive = new Archive(bytes, path);
    if (archive.names.includes(MAIN_PART)) {
      return {
        sheets: readSheets(archive, path, choices),
        remarks: sightingsInRemarks(archive, path),
      };
    }
    throw unknownFormat(
      path,
      archive.names.includes("content.xml")
        ? "an OpenDocument file. Save it as .xlsx or CSV"
        : "a zip archive, and no .xlsx workbook",
    );
  } catch (error) {
    throw error instanceof InputError
      ? error
      : refusal(path, "it is a workbook or an archive, and damaged");
  }
}

export function importWorkbook(bytes: Uint8Array, path: string, choices: ImportChoices): Imported {
  const { sheets, remarks } = open(bytes, path, choices);
  const { taken, whyNot } = chooseSheets(sheets, choices, path);
  if (taken.some(({ isCut }) => isCut)) throw tooLarge(path, LIMITS.projectors, "rows");
  const reading = readTables(taken.flatMap(({ tables }) => tables), choices, path);
  const passed = sheets.filter((sheet) => !taken.includes(sheet));
  if (sheets.length > 1) {
    reading.guesses.unshift(`sheets: ${taken.map(({ name }) => name).join(", ")}`);
  }
  for (const sheet of passed) {
    const rest = sheet.isCut ? `, and only its first ${MOST.rows} rows were looked at` : "";
    reading.warnings.push(`the sheet "${sheet.name}" is not imported: it ${whyNot(sheet)}${rest}`);
  }
  if (reading.rows.some((row) => "problem" in row && row.problem === HIDDEN)) {
    reading.warnings.push(
      "to import hidden rows, clear the filter or show them, and save the file",
    );
  }
  const inFile = sheets.flatMap((sheet) =>
    sightingsIn(
      sheet,
      taken.includes(sheet) ? "is in no projector's row" : `is on a sheet that ${whyNot(sheet)}`,
    )
  );
  return account(reading, [...inFile, ...remarks]);
}
