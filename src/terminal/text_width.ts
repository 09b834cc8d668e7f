import { printable } from "../text/printable.ts";

/** Text whose every code unit is one cell wide: ASCII, Latin letters, and the console's glyphs. */
export const NARROW = /^[ -~\u00a1-\u00ac\u00ae-\u024f─▁▄█░…·●◐○│┌┐└┘]*$/;

/** What a terminal shows as one character, and the cells that it takes. */
export interface Glyph {
  text: string;
  width: 1 | 2;
}

const MOST_REMEMBERED = 30_000;
const LONGEST_GRAPHEME = 32;
const remembered = new Map<string, readonly Glyph[]>();
let tables: { segmenter: Intl.Segmenter; stringWidth(text: string): number } | undefined;

/**
 * Loads Unicode's tables, which takes as long as the rest of a first frame. Until then, widths are
 * judged by code point alone: right for Latin and East Asian text, and rough for the rest.
 */
export async function loadWidthTables(): Promise<void> {
  tables ??= {
    stringWidth: (await import("string-width")).default,
    segmenter: new Intl.Segmenter(),
  };
}

function measure(grapheme: string): Glyph[] {
  const width = tables!.stringWidth(grapheme);
  if (width === 0) return [];
  if (width <= 2 && grapheme.length <= LONGEST_GRAPHEME) {
    return [{ text: grapheme, width: width as 1 | 2 }];
  }
  return [...grapheme].length > 1 ? [...grapheme].flatMap(measure) : [];
}

/** The glyphs of any text. Control characters come out escaped, and invisible ones not at all. */
export function glyphsOf(text: string): readonly Glyph[] {
  let glyphs = remembered.get(text);
  if (glyphs) return glyphs;
  if (!tables) {
    return [...printable(text)].map((text) => ({ text, width: text >= "\u2e80" ? 2 : 1 }));
  }
  glyphs = [...tables.segmenter.segment(printable(text))].flatMap(({ segment }) =>
    measure(segment)
  );
  if (remembered.size >= MOST_REMEMBERED) remembered.clear();
  if (text.length <= 80) remembered.set(text, glyphs);
  return glyphs;
}

/** The cells that `text` takes. */
export function widthOf(text: string): number {
  return NARROW.test(text)
    ? text.length
    : glyphsOf(text).reduce((sum, { width }) => sum + width, 0);
}

/** The longest start of `text` that fits in `width` cells, and the rest. */
export function splitAt(text: string, width: number): [string, string] {
  if (NARROW.test(text)) return [text.slice(0, Math.max(0, width)), text.slice(Math.max(0, width))];
  let head = "";
  let rest = "";
  let used = 0;
  for (const glyph of glyphsOf(text)) {
    used += glyph.width;
    if (used > width) rest += glyph.text;
    else head += glyph.text;
  }
  return [head, rest];
}

/** `text`, cut with an ellipsis if it is wider than `width`. */
export function clip(text: string, width: number): string {
  if (width <= 0) return "";
  return widthOf(text) <= width ? text : `${splitAt(text, width - 1)[0]}…`;
}

/** `text`, cut or padded to exactly `width` cells. */
export function fit(text: string, width: number): string {
  const clipped = clip(text, width);
  return clipped + " ".repeat(Math.max(0, width - widthOf(clipped)));
}

/** `text` as lines of at most `width` cells, broken at spaces where there are any. */
export function wrap(text: string, width: number): string[] {
  const lines: string[] = [];
  for (let rest of text.split(/\r?\n/)) {
    while (widthOf(rest) > Math.max(2, width)) {
      const [head, tail] = splitAt(rest, Math.max(2, width));
      const space = tail.startsWith(" ") ? -1 : head.lastIndexOf(" ");
      lines.push(space > 0 ? head.slice(0, space) : head);
      rest = (space > 0 ? head.slice(space + 1) + tail : tail).trimStart();
    }
    lines.push(rest);
  }
  return lines;
}
