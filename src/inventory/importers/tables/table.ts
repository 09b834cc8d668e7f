/** One row of a table, and where it stands, such as "line 7". */
export interface TableRow {
  place: string;
  cells: string[];
  /** Where single cells stand, if that is not the row's own place. */
  cellPlaces?: string[];
  /** An empty row stands above it. */
  followsGap?: boolean;
  /** Why none of it is to be imported, such as "it is hidden". */
  problem?: string | undefined;
  /** Why some cells cannot be used, by their column. `STRUCK_OUT` is one such reason. */
  flaws?: Map<number, string> | undefined;
}

export const STRUCK_OUT = "is struck out";

/** Rows with the same columns. */
export interface Table {
  /** The line of text above it, if there is one. */
  title?: string | undefined;
  /** The cells of the row above it, which title the parts of tables that stand side by side. */
  titles?: string[] | undefined;
  /** Empty where it has none. */
  headings: string[];
  rows: TableRow[];
  /** The place of its headings, or of its first row. */
  place: string;
  /** How many columns of the file stand to its left. */
  offset?: number;
  hiddenColumns?: ReadonlySet<number> | undefined;
  /** Its cells cannot have slipped, as those of CSV do after a stray delimiter. */
  isAligned?: boolean;
}

export function isBlank(cell: string | undefined): boolean {
  return !cell || cell.trim() === "";
}

/** The cells of a row that are not blank. */
export function filled({ cells }: Pick<TableRow, "cells">): string[] {
  return cells.filter((cell) => !isBlank(cell));
}

/** A column as messages name it: by its heading, or by its number. */
export function labelOf({ headings, offset = 0 }: Table, column: number): string {
  const heading = headings[column]?.replace(/\s+/g, " ").trim();
  return heading ? `"${heading}"` : `column ${offset + column + 1}`;
}

/** The cells of one column that are not blank. */
export function valuesOf({ rows }: Table, column: number): string[] {
  return rows.map(({ cells }) => cells[column]).filter((cell) => !isBlank(cell)) as string[];
}
