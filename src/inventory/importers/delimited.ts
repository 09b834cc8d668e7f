import { parse } from "csv-parse/sync";
import { InputError } from "../../platform/errors.ts";
import { looksLikeAddress } from "./columns.ts";
import { type Imported, unknownFormat } from "./row.ts";
import { findHeadings, importTable, MOST_TITLE_ROWS, type TableRow } from "./table.ts";

const DELIMITERS = [",", ";", "\t", "|"];

/** The rows, each with the line that it begins on, and the line after the last. */
function split(text: string, delimiter: string, to?: number): { rows: TableRow[]; next: number } {
  const records = parse(text, {
    delimiter,
    to,
    record_delimiter: "\n",
    relax_column_count: true,
    relax_quotes: true,
    skip_records_with_error: to !== undefined,
  }) as string[][];
  let next = 1;
  const rows = records.map((cells) => {
    const place = `line ${next}`;
    next += cells.join("").split("\n").length;
    return { place, cells };
  });
  return { rows, next };
}

/** A list such as a hosts file, where an address and a name have only spaces between them. */
function splitAtSpaces(text: string): TableRow[] {
  return text.split("\n").map((line, index) => {
    const words = line.replace(/(^|\s)#.*/, "").trim().split(/\s+/);
    const at = words.findIndex(looksLikeAddress);
    const cells = at < 0
      ? [words.join(" ")]
      : [words[at]!, words.toSpliced(at, 1).join(" ").replace(/^[-=] |:$| [-=]$/, "")];
    return { place: `line ${index + 1}`, cells };
  });
}

/** The delimiter that gives the most known headings; failing that, the most addresses and cells. */
function findDelimiter(text: string): string | undefined {
  const ranked = DELIMITERS.map((delimiter) => {
    const { rows } = split(text, delimiter, MOST_TITLE_ROWS);
    const headings = Object.keys(findHeadings(rows)?.layout ?? {}).length;
    const listed = rows.filter(({ cells }) => cells.length > 1 && cells.some(looksLikeAddress));
    return { delimiter, rank: headings * 1000 + listed.length };
  }).sort((a, b) => b.rank - a.rank);
  return ranked[0]!.rank > 0 ? ranked[0]!.delimiter : undefined;
}

/** Reads CSV or TSV as a spreadsheet saves it, or a plain list. */
export function importDelimited(original: string, path: string): Imported {
  const text = original.replace(/\r\n?/g, "\n");
  const delimiter = findDelimiter(text);
  let rows: TableRow[];
  try {
    rows = delimiter ? split(text, delimiter).rows : splitAtSpaces(text);
  } catch {
    // The library's message would quote a cell, which may be a password.
    const line = split(text, delimiter!, text.length).next;
    throw new InputError(`${path}:${line}: a quote is opened and never closed`);
  }
  const table = importTable(rows);
  if (table) return table;
  throw unknownFormat(
    path,
    'text in which no row has a heading such as "IP Address" or "Host", and few have an address',
  );
}
