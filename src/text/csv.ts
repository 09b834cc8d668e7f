import { printable } from "./printable.ts";

/** One value of a table; null is an empty cell. */
export type Cell = string | number | boolean | null;

function formatCell(cell: Cell): string {
  if (typeof cell !== "string") return String(cell ?? "");
  // A spreadsheet runs a cell that starts with = + - or @. Where it splits at semicolons,
  // the text after one starts a cell too.
  const text = printable(cell).replace(/(^|;)(?=[\s"]*[=+\-@＝＋－＠])/g, "$1'");
  return /[",;]|^\s|\s$/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

/** A table as Excel opens it: a byte-order mark, CRLF, and no cell that reads as a formula. */
export function formatCsv(rows: readonly (readonly Cell[])[]): string {
  return "\ufeff" + rows.map((row) => row.map(formatCell).join(",") + "\r\n").join("");
}
