import { InputError } from "../../platform/errors.ts";
import {
  type Layout,
  layoutOf,
  looksLikeAddress,
  projectorIn,
  refuseOtherDevice,
  typeTest,
} from "./columns.ts";
import { type Imported, rowAt } from "./row.ts";

/** One row of a table, and where it stands, such as "line 7". */
export interface TableRow {
  place: string;
  cells: string[];
}

/** How far down the headings may stand. */
export const MOST_TITLE_ROWS = 100;

function isBlank(cell: string): boolean {
  return cell.trim() === "";
}

/** The row with the most known headings, an address among them. */
export function findHeadings(
  rows: readonly TableRow[],
): { index: number; layout: Layout } | undefined {
  return rows.slice(0, MOST_TITLE_ROWS).map(({ cells }, index) => ({
    index,
    layout: layoutOf(cells),
  }))
    .filter(({ layout, index }) =>
      layout.host !== undefined &&
      !rows[index]!.cells.some((cell) => /^\d/.test(cell) && looksLikeAddress(cell))
    )
    .sort((a, b) => Object.keys(b.layout).length - Object.keys(a.layout).length)[0];
}

function withHeadings(
  headings: readonly string[],
  layout: Layout,
  rest: readonly TableRow[],
): Imported {
  const body = rest.filter(({ cells }) =>
    !cells.every(isBlank) && String(cells) !== String(headings)
  );
  const used = Object.values(layout);
  const unused = headings.filter((heading, index) => heading.trim() && !used.includes(index));
  const isOther = typeTest(body.map(({ cells }) => cells[layout.type ?? -1]));
  const rows = body.map(({ cells, place }) =>
    rowAt(place, () => {
      if (!cells.slice(headings.length).every(isBlank)) {
        throw new InputError("it has more cells than there are headings");
      }
      refuseOtherDevice(cells, layout, isOther);
      // Where the headings have a space after each delimiter, that space is no part of a password.
      return projectorIn(
        cells.map((cell, index) =>
          headings[index]?.startsWith(" ") ? cell.replace(/^ /, "") : cell
        ),
        layout,
      );
    })
  );
  return {
    rows,
    warnings: unused.length > 0 ? [`columns that are not imported: ${unused.join(", ")}`] : [],
  };
}

/** A table whose columns must be told by what is in them. Only a name, an address and a port can be. */
function withoutHeadings(all: readonly TableRow[]): Imported | undefined {
  const body = all.filter(({ cells }) => !cells.every(isBlank) && !cells[0]!.startsWith("#"));
  const width = Math.min(100, body.reduce((most, { cells }) => Math.max(most, cells.length), 0));
  const columns = Array.from({ length: width }, (_, index) => index);
  const count = (index: number, test: (cell: string) => boolean): number =>
    body.filter(({ cells }) => test(cells[index]?.trim() ?? "")).length;
  // Where one column has host names and another numbers, the numbers are the address.
  const weights = columns.map((index) =>
    count(index, looksLikeAddress) +
    count(index, (cell) => /^\d/.test(cell) && looksLikeAddress(cell)) / 2
  );
  const host = weights.indexOf(Math.max(...weights));
  if (host < 0 || count(host, looksLikeAddress) < body.length / 2) return undefined;
  const port = columns.find((index) =>
    index === host + 1 && count(index, (cell) =>
        /^(435\d|[1-6]\d{4})?$/.test(cell)) >= body.length - 1 &&
    count(index, (cell) => cell === "4352") > 0
  );
  // What follows the address and a name may be a password, so the name is never looked for there.
  const others = columns.filter((index) =>
    index !== host && index !== port && count(index, (cell) => cell !== "") > 0
  );
  const name =
    others.find((index) => index < host && count(index, (cell) => /\D/.test(cell)) > 0) ??
      (host === 0 && port === undefined && others[0] === 1
        ? 1
        : others.find((index) => index < host));
  const layout: Layout = {
    host,
    ...name !== undefined && { name },
    ...port !== undefined && { port },
  };
  const rows = body.map(({ cells, place }) =>
    rowAt(place, () => {
      if (!looksLikeAddress(cells[host] ?? "")) throw new InputError("it has no address");
      return projectorIn(cells, layout);
    })
  );
  const unused = others.filter((index) => index !== name).map((index) => index + 1);
  return {
    rows,
    warnings: unused.length > 0
      ? [`columns that need a heading to be imported: ${unused.join(", ")}`]
      : [],
  };
}

/** Reads a table by its headings, or else by its content; undefined if it has no addresses. */
export function importTable(rows: readonly TableRow[]): Imported | undefined {
  const found = findHeadings(rows);
  return found
    ? withHeadings(rows[found.index]!.cells, found.layout, rows.slice(found.index + 1))
    : withoutHeadings(rows);
}
