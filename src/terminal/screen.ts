import { PLAIN, type Style } from "./style.ts";
import { type Glyph, glyphsOf, NARROW, widthOf } from "./text_width.ts";

/** A piece of text in one style. Its tag is never drawn: it tells what a click there means. */
export type Span = string | readonly [text: string, style: Style, tag?: string];

/** One row of a screen. */
export type Line = readonly Span[];

/** A terminal's size in cells. */
export interface Size {
  width: number;
  height: number;
}

const ASCII_FORMS: Record<string, string> = {
  "▁": "_",
  "▄": "=",
  "█": "#",
  "░": ".",
  "─": "-",
  "…": "~",
  "·": ".",
  "●": "O",
  "◐": "o",
  "○": "-",
  "×": "X",
  "│": "|",
  "┌": "+",
  "┐": "+",
  "└": "+",
  "┘": "+",
};

function asciiForm({ text, width }: Glyph): string {
  const base = ASCII_FORMS[text] ?? text.normalize("NFKD")[0]!;
  return (base >= " " && base <= "~" ? base : "?").padEnd(width, "?");
}

/** Whether a text is still itself in ASCII, once its letters have lost their accents. */
export function survivesAscii(text: string): boolean {
  return glyphsOf(text).every((glyph) => glyph.text === "?" || !asciiForm(glyph).startsWith("?"));
}

/** The text of a line, without its styles. */
export function textOf(line: Line): string {
  return line.map((span) => typeof span === "string" ? span : span[0]).join("");
}

/** The cells that a line takes. */
export function lineWidth(line: Line): number {
  return line.reduce((sum, span) => sum + widthOf(typeof span === "string" ? span : span[0]), 0);
}

/** A grid of cells. Whatever is drawn is clipped, and stays text. */
export class Screen implements Size {
  readonly width: number;
  readonly height: number;
  /** Row by row. The right half of a wide glyph is the empty string. */
  readonly cells: string[];
  readonly styles: Uint8Array;
  readonly #ascii: boolean;
  #rows: string[] | undefined;

  /** With `ascii`, every glyph is replaced by its nearest ASCII. */
  constructor({ width, height }: Size, lines: readonly Line[] = [], ascii = false) {
    this.width = width;
    this.height = height;
    this.cells = new Array<string>(width * height).fill(" ");
    this.styles = new Uint8Array(width * height);
    this.#ascii = ascii;
    lines.slice(0, height).forEach((line, y) => this.#draw(line, y * width, (y + 1) * width));
  }

  /** The rows as text, without trailing spaces. */
  rows(): string[] {
    this.#rows ??= Array.from({ length: this.height }, (_, y) => {
      return this.cells.slice(y * this.width, (y + 1) * this.width).join("").trimEnd();
    });
    return this.#rows;
  }

  #draw(line: Line, start: number, end: number): void {
    let at = start;
    for (const span of line) {
      const [text, style] = typeof span === "string" ? [span, PLAIN] : span;
      const from = at;
      const cells = this.#cellsOf(text);
      for (let index = 0; index < cells.length && at < end; index++) {
        const isCutInHalf = at === end - 1 && cells[index + 1] === "";
        this.cells[at++] = isCutInHalf ? " " : cells[index]!;
      }
      if (style !== PLAIN) this.styles.fill(style, from, at);
    }
  }

  #cellsOf(text: string): ArrayLike<string> {
    if (!NARROW.test(text)) {
      const glyphs = glyphsOf(text);
      if (this.#ascii) return glyphs.map(asciiForm).join("");
      return glyphs.flatMap(({ text, width }) => width === 2 ? [text, ""] : text);
    }
    return this.#ascii ? text.replace(/[^ -~]/g, (text) => asciiForm({ text, width: 1 })) : text;
  }
}
