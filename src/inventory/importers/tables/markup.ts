import { STRUCK_OUT, type TableRow } from "./table.ts";

// Tables with bars, as Markdown and wikis write them, are read as they are shown.

/** Stands for a bar that is part of a cell while the line is cut. It is a character for private use. */
const KEPT_BAR = "\ue000";

/** The text with one bar between any two cells, and none inside a cell. */
export function withPlainBars(text: string): string {
  return text.replace(
    /^\|\|.*\|\|[ \t]*$/gm,
    (line) => /\|\|\||[^|]\|[^|]/.test(line) ? line : line.replaceAll("||", "|"),
  )
    .replace(/\[([^[\]|\n]{1,200})\|https?:[^\]\s]{1,500}\]/g, "$1")
    .replaceAll("\\|", KEPT_BAR);
}

/** A row without links, emphasis and escapes. What is struck out is noted as that. */
export function withoutMarkup(row: TableRow): TableRow {
  // Without a bar in front it is CSV, whose cells are taken as they stand.
  const isMarkup = row.cells[0] === "";
  const flaws = new Map<number, string>();
  const cells = row.cells.map((typed, column) => {
    const cell = typed.replaceAll(KEPT_BAR, "|");
    if (!isMarkup) return cell;
    const struck = /^\s*~~(.+)~~\s*$/.exec(cell)?.[1];
    if (struck) flaws.set(column, STRUCK_OUT);
    return (struck ?? cell).replace(/^\s*(\*\*|`)(.+)\1\s*$/, "$2")
      .replace(/^\s*\[([^\]]+)\]\([^)]*\)\s*$/, "$1").replace(/\\([_*])/g, "$1");
  });
  return { ...row, cells, ...flaws.size > 0 && { flaws } };
}
