import { ipAddressesIn } from "../addresses.ts";
import { MOST, type Sighting, tooLarge } from "../row.ts";
import { isBlank, STRUCK_OUT, type TableRow } from "../tables/table.ts";
import type { Archive, XmlReader } from "./archive.ts";
import { type Relation, relationsOf } from "./relations.ts";
import { type RichText, TextGatherer } from "./rich_text.ts";
import { isOn, showNumber, type Style } from "./styles.ts";

// One sheet, as it is shown. Only the cells that hold something are kept, however far apart they are.

/** What the sheets of a workbook share. */
export interface Workbook {
  path: string;
  archive: Archive;
  styles: readonly Style[];
  texts: readonly RichText[];
  /** How many cells have been kept so far. */
  cells: number;
}

export interface SheetContent {
  rows: TableRow[];
  hiddenColumns: Set<number>;
  /** The addresses that are in no cell of `rows`: struck out in a cell, in a link, or far to the right. */
  strays: Sighting[];
  /** It has more than `MOST.rows`, and the rest was not read. */
  isCut: boolean;
}

export const HIDDEN = "it is hidden";

const MOST_COLUMNS = 200;
const IN_LINK = "is where a link leads";
const UNCALCULATED =
  "is a formula whose value is not in the file. Open the file in a spreadsheet, and save it";

/** The column, from 0, and the row of a reference such as "B7". */
function positionOf(reference: string): { column: number; row: number } {
  const [, letters = "", digits] = /^([A-Z]{0,3})(\d*)/.exec(reference)!;
  let fromOne = 0;
  for (const letter of letters) fromOne = fromOne * 26 + letter.charCodeAt(0) - 64;
  return { column: fromOne - 1, row: Number(digits) };
}

interface OpenCell {
  column: number;
  type: string | undefined;
  style: Style | undefined;
  value: string;
  /** Empty for a formula that another cell shares with it. */
  formula?: string;
}

class SheetReader implements XmlReader {
  readonly content: SheetContent = { rows: [], hiddenColumns: new Set(), strays: [], isCut: false };
  readonly #book: Workbook;
  readonly #prefix: string;
  readonly #relations: ReadonlyMap<string, Relation>;
  readonly #inline = new TextGatherer();
  readonly #byNumber = new Map<number, TableRow>();
  #row = { number: 0, isHidden: false };
  #column = -1;
  #cell: OpenCell | undefined;
  #textFor: "value" | "formula" | undefined;

  constructor(book: Workbook, part: string, prefix: string) {
    this.#book = book;
    this.#relations = relationsOf(book.archive, part, book.path);
    this.#prefix = prefix;
  }

  isDone(): boolean {
    return this.content.isCut;
  }

  open(name: string, attributes: () => Record<string, string>): void {
    if (name === "c") {
      const { r, t: type, s = "0" } = attributes();
      this.#column = r ? positionOf(r).column : this.#column + 1;
      const style = this.#book.styles[Number(s)];
      this.#cell = { column: this.#column, type, style, value: "" };
    } else if (name === "v") this.#textFor = "value";
    else if (name === "f" && this.#cell) {
      this.#textFor = "formula";
      this.#cell.formula = "";
    } else if (name === "row") {
      const { r, hidden = "0" } = attributes();
      this.#row = { number: Number(r) || this.#row.number + 1, isHidden: isOn(hidden) };
      this.#column = -1;
    } else if (name === "col") this.#noteColumns(attributes());
    else if (name === "mergeCell") this.#fillDown(attributes().ref ?? "");
    else if (name === "hyperlink") this.#noteLink(attributes());
    else if (this.#cell) this.#inline.open(name, attributes);
  }

  text(text: string): void {
    if (this.#textFor && this.#cell) this.#cell[this.#textFor] += text;
    else this.#inline.text(text);
  }

  close(name: string): void {
    if (name === "v" || name === "f") this.#textFor = undefined;
    else if (name !== "c") this.#inline.close(name);
    else if (this.#cell) {
      this.#keep(this.#cell);
      this.#cell = undefined;
    }
  }

  #textOf({ type, value, style }: OpenCell): RichText {
    if (type === "inlineStr") return this.#inline.take();
    if (value === "") return { shown: "", struck: "" };
    if (type === "s") return this.#book.texts[Number(value)] ?? { shown: "", struck: "" };
    if (type === "b") return { shown: isOn(value) ? "TRUE" : "FALSE", struck: "" };
    return { shown: !type || type === "n" ? showNumber(value, style) : value, struck: "" };
  }

  #keep(cell: OpenCell): void {
    const { shown, struck } = this.#textOf(cell);
    const isUncalculated = cell.formula !== undefined && cell.value === "" && cell.type !== "str";
    if ((shown === "" && struck === "" && !isUncalculated) || this.content.isCut) return;
    const { column } = cell;
    const place = `${this.#prefix}row ${this.#row.number}`;
    const note = (text: string, reason: string): void => this.#noteStrays(text, place, reason);
    if (cell.formula?.includes("HYPERLINK")) note(cell.formula, IN_LINK);
    if (column < 0 || column >= MOST_COLUMNS) return note(shown, "is too far to the right");
    const isWhollyStruck = isBlank(shown) && struck !== "";
    if (!isWhollyStruck) note(struck, STRUCK_OUT);
    const row = this.#byNumber.get(this.#row.number) ?? this.#addRow(place);
    const kept = struck ? shown.trim() : shown;
    this.#put(row, column, isWhollyStruck ? struck : kept);
    let flaw: string;
    if (isWhollyStruck || (cell.style?.isStruck && struck === "")) flaw = STRUCK_OUT;
    else if (isUncalculated) flaw = UNCALCULATED;
    else if (cell.type === "e") flaw = `is the error ${shown}`;
    else return;
    row.flaws ??= new Map();
    row.flaws.set(column, flaw);
  }

  #noteStrays(text: string, place: string, reason: string): void {
    for (const address of ipAddressesIn(text)) {
      if (this.content.strays.push({ place, address, reason }) > MOST.addresses) {
        throw tooLarge(this.#book.path, MOST.addresses, "addresses");
      }
    }
  }

  #noteLink({ ref = "", id = "" }: Record<string, string>): void {
    const place = `${this.#prefix}row ${positionOf(ref).row}`;
    this.#noteStrays(this.#relations.get(id)?.target ?? "", place, IN_LINK);
  }

  #addRow(place: string): TableRow {
    const { number, isHidden } = this.#row;
    const row: TableRow = { place, cells: [], problem: isHidden ? HIDDEN : undefined };
    if (!this.#byNumber.has(number - 1)) row.followsGap = true;
    this.#byNumber.set(number, row);
    this.content.isCut = this.content.rows.push(row) > MOST.rows;
    return row;
  }

  #put({ cells }: TableRow, column: number, text: string): void {
    this.#count(Math.max(1, column + 1 - cells.length));
    while (cells.length < column) cells.push("");
    cells[column] = text;
  }

  #count(cells: number): void {
    this.#book.cells += cells;
    if (this.#book.cells > MOST.values) {
      throw tooLarge(this.#book.path, MOST.values, "cells");
    }
  }

  #noteColumns({ min, max, hidden = "0" }: Record<string, string>): void {
    if (!isOn(hidden)) return;
    const last = Math.min(MOST_COLUMNS, Number(max));
    for (let column = Math.max(1, Number(min)); column <= last; column++) {
      this.content.hiddenColumns.add(column - 1);
    }
  }

  /** A merged cell shows in each of its rows, and the file has it in the first alone. */
  #fillDown(range: string): void {
    const [first, last = first] = range.split(":").map(positionOf);
    const top = this.#byNumber.get(first!.row);
    const text = top?.cells[first!.column];
    if (!top || isBlank(text)) return;
    const end = Math.min(last!.row, this.#row.number);
    this.#count(Math.max(0, end - first!.row) / 10);
    for (let number = first!.row + 1; number <= end; number++) {
      const row = this.#byNumber.get(number);
      if (row) this.#put(row, first!.column, text!);
    }
  }
}

/** Reads one sheet. `prefix` goes in front of the place of each row. */
export function readSheet(book: Workbook, part: string, prefix: string): SheetContent {
  const reader = new SheetReader(book, part, prefix);
  book.archive.read(part, reader);
  return reader.content;
}
