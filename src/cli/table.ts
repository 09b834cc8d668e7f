import { loadWidthTables, widthOf } from "../terminal/text_width.ts";
import { printable } from "../text/printable.ts";

/** Rows as lines with their columns lined up. The last cell of a row may run on. */
export async function alignColumns(rows: readonly (readonly string[])[]): Promise<string[]> {
  await loadWidthTables();
  const cells = rows.map((row) => row.map(printable));
  const widths: number[] = [];
  for (const row of cells) {
    row.slice(0, -1).forEach((cell, column) =>
      widths[column] = Math.max(widths[column] ?? 0, widthOf(cell))
    );
  }
  const pad = (cell: string, column: number): string =>
    cell + " ".repeat(Math.max(0, (widths[column] ?? 0) - widthOf(cell)));
  return cells.map((row) => row.map(pad).join("  ").trimEnd());
}
