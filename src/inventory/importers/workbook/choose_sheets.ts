import { didYouMean, foldName } from "../../../text/names.ts";
import { ipAddressesIn, looksLikeAddress } from "../addresses.ts";
import { type Answer, type ImportChoices, type Question, UnclearFile } from "../choices.ts";
import { refusal } from "../row.ts";
import { subjectOf } from "../tables/devices.ts";
import { meaningOf } from "../tables/headings.ts";
import { type Table, valuesOf } from "../tables/table.ts";
import type { SheetContent } from "./sheet.ts";

// Which sheets of a workbook hold its projectors.

export interface Sheet extends SheetContent {
  name: string;
  isHidden: boolean;
  tables: Table[];
}

export interface SheetChoice {
  taken: Sheet[];
  /** Why a sheet is not taken, in words that follow "it". */
  whyNot(sheet: Sheet): string;
}

const SHOWN_ROWS = 2;
const MOST_ANSWERS = 8;

function hasList({ tables, rows, isCut }: Sheet): boolean {
  if (isCut) return rows.slice(0, 1000).some(({ cells }) => cells.some(looksLikeAddress));
  return tables.some(({ headings, rows }) =>
    headings.some((heading) => meaningOf(heading).field === "host") ||
    rows.some(({ cells }) => cells.some(looksLikeAddress))
  );
}

/** What a sheet's name says of its devices, unless a column of types names projectors. */
function subjectOfSheet({ name, tables }: Sheet): ReturnType<typeof subjectOf> {
  const hasTypes = tables.some((table) =>
    table.headings.some((heading, column) =>
      meaningOf(heading).field === "type" &&
      [...new Set(valuesOf(table, column))].some((type) => subjectOf(type) === "projectors")
    )
  );
  return hasTypes && subjectOf(name) === "other" ? "unknown" : subjectOf(name);
}

/** Whether sheets say different things of the same addresses, as last year's and this year's do. */
function areVersions(sheets: readonly Sheet[]): boolean {
  const firstSeen = new Map<string, { sheet: Sheet; text: string }>();
  return sheets.some((sheet) => {
    const rows = sheet.tables.flatMap(({ rows }) => rows);
    const clashes = rows.filter(({ cells }) => {
      // A row's addresses together, so that a gateway which all have in common counts for nothing.
      const key = cells.flatMap(ipAddressesIn).join();
      const first = firstSeen.getOrInsert(key, { sheet, text: cells.join() });
      return key !== "" && first.sheet !== sheet && first.text !== cells.join();
    });
    return clashes.length > 0 && clashes.length >= rows.length / 4;
  });
}

/** A sheet's first rows, up to their address. What follows that may be a password. */
function firstRowsOf({ name, tables }: Sheet): string[][] {
  return tables.flatMap((table) => table.rows.map((row) => ({ table, row })))
    .filter(({ row }) => row.cells.some(looksLikeAddress)).slice(0, SHOWN_ROWS)
    .map(({ table: { headings }, row: { cells } }) => {
      const address = cells.findIndex(looksLikeAddress);
      const named = headings.findIndex((one) => ["name", "room"].includes(meaningOf(one).field!));
      return [name, cells[headings.length === 0 && address > 0 ? 0 : named] ?? "", cells[address]!];
    });
}

function questionOn(sheets: readonly Sheet[]): Question {
  const answerFor = (label: string, chosen: readonly Sheet[]): Answer => (
    { label, choices: { sheets: chosen.map(({ name }) => name) } }
  );
  const shown = sheets.slice(0, MOST_ANSWERS);
  return {
    text: "Which sheet has the projectors?",
    rows: [["Sheet", "Name", "Address"], ...shown.flatMap(firstRowsOf)],
    answers: [
      ...shown.map((sheet) => answerFor(sheet.name, [sheet])),
      answerFor("all of them", sheets),
    ],
  };
}

function namedSheets(sheets: readonly Sheet[], names: readonly string[], path: string): Sheet[] {
  for (const name of names) {
    const sheet = sheets.find((one) => foldName(one.name) === foldName(name));
    if (sheet && hasList(sheet)) continue;
    const hint = didYouMean(name, sheets.map((one) => one.name), true);
    throw refusal(
      path,
      sheet ? `the sheet "${name}" has no addresses` : `it has no sheet "${name}".${hint}`,
    );
  }
  return sheets.filter((sheet) => names.some((name) => foldName(name) === foldName(sheet.name)));
}

/** Chooses the sheets. Throws `UnclearFile` where neither their names nor their content decide. */
export function chooseSheets(
  sheets: readonly Sheet[],
  choices: ImportChoices,
  path: string,
): SheetChoice {
  const whyNot = (sheet: Sheet): string => {
    if (!hasList(sheet)) return "has no list of addresses";
    if (choices.sheets?.length) return "was not chosen";
    return `${sheet.isHidden ? "is hidden" : "seems to list other things"} (--sheet takes it)`;
  };
  if (choices.sheets?.length) return { taken: namedSheets(sheets, choices.sheets, path), whyNot };
  const lists = sheets.filter(hasList);
  if (lists.length === 0) {
    throw refusal(path, 'no sheet has addresses, or a heading such as "IP Address" or "Host"');
  }
  const shown = lists.filter(({ isHidden }) => !isHidden);
  const likely = shown.filter((sheet) => subjectOfSheet(sheet) !== "other");
  if (shown.length === 1) return { taken: shown, whyNot };
  const areAlike = new Set(likely.map(subjectOfSheet)).size === 1;
  if (areAlike && !areVersions(likely)) return { taken: likely, whyNot };
  const inDoubt = [likely, shown, lists].find(({ length }) => length > 0)!;
  throw new UnclearFile(path, questionOn(inDoubt));
}
