import { parse } from "csv-parse/sync";
import { InputError } from "../../../platform/errors.ts";
import { looksLikeAddress } from "../addresses.ts";
import { hasMoreThan, MOST, tooLarge } from "../row.ts";
import { headingScore } from "./find_tables.ts";
import { withoutMarkup, withPlainBars } from "./markup.ts";
import type { TableRow } from "./table.ts";

// CSV and its kin, as a spreadsheet saves them.

const DELIMITERS = [",", ";", "\t", "|"];
/** The delimiter is chosen by so much of a file's beginning. */
const SAMPLE = { rows: 100, characters: 100_000 };

/** The line on which each cell begins, in a row whose cells hold line breaks. */
function placesOf(cells: readonly string[], firstLine: number): string[] {
  let line = firstLine;
  return cells.map((cell) => {
    const place = `line ${line}`;
    line += cell.split("\n").length - 1;
    return place;
  });
}

/** The rows, each with the line that it begins on. `onRow` hears of the line on which each ends. */
function split(
  text: string,
  delimiter: string,
  to?: number,
  onRow?: (line: number) => void,
): TableRow[] {
  const rows: TableRow[] = [];
  let lastLine = 0;
  parse(text, {
    delimiter,
    to,
    record_delimiter: "\n",
    relax_column_count: true,
    relax_quotes: true,
    skip_empty_lines: true,
    skip_records_with_error: to !== undefined,
    on_record(cells: string[], { lines }) {
      const first = lines - cells.join("").split("\n").length + 1;
      const row: TableRow = { place: `line ${first}`, cells };
      if (first > lastLine + 1) row.followsGap = true;
      if (first < lines) row.cellPlaces = placesOf(cells, first);
      rows.push(row);
      lastLine = lines;
      onRow?.(lines);
      return to === undefined ? null : cells;
    },
  });
  return rows;
}

/** Whether single spaces divide the cells. A spreadsheet then quotes each cell that has a space. */
function isDividedBySpaces(sample: string): boolean {
  if (!/(^| )"[^"\n]+"( |$)/m.test(sample)) return false;
  const rows = split(sample, " ", SAMPLE.rows);
  const headings = rows.find((row) => row.cells.length > 1 && headingScore(row) > 1);
  const listed = rows.filter(({ cells }) => cells.some(looksLikeAddress));
  return listed.length > 0 && listed.every(({ cells }) => cells.length === headings?.cells.length);
}

/** The delimiter that gives the best headings; failing that, the most rows with an address. */
export function findDelimiter(text: string): string | undefined {
  const sample = text.trimStart().slice(0, SAMPLE.characters);
  const ranked = DELIMITERS.map((delimiter) => {
    const rows = split(sample, delimiter, SAMPLE.rows)
      .filter(({ cells }) => cells.length > 1);
    const headings = Math.max(0, ...rows.map((row) => headingScore(row)));
    const listed = rows.filter(({ cells }) => cells.some(looksLikeAddress));
    return { delimiter, rank: (headings > 1 ? headings * 1000 : 0) + listed.length };
  }).sort((a, b) => b.rank - a.rank);
  if (ranked[0]!.rank > 0) return ranked[0]!.delimiter;
  return isDividedBySpaces(sample) ? " " : undefined;
}

/** The rows of a text whose lines end in LF. */
export function delimitedRows(text: string, delimiter: string, path: string): TableRow[] {
  if (hasMoreThan(text, new RegExp(RegExp.escape(delimiter), "g"), MOST.values)) {
    throw tooLarge(path, MOST.values, "cells");
  }
  let lastLine = 0;
  try {
    const noteLine = (line: number): void => {
      lastLine = line;
    };
    if (delimiter !== "|") return split(text, delimiter, undefined, noteLine);
    return split(withPlainBars(text), delimiter, undefined, noteLine).map(withoutMarkup);
  } catch {
    // The library's message would quote a cell, which may be a password.
    throw new InputError(`${path}:${lastLine + 1}: a quote is opened and never closed`);
  }
}
