import { CLEAR, ERASE_TO_END, moveTo, RESET_STYLE, scrollRows, styleCode } from "./escapes.ts";
import { Screen } from "./screen.ts";
import { findScroll, scrolled } from "./scroll.ts";
import { COLOUR_BITS, PLAIN } from "./style.ts";
import { NARROW } from "./text_width.ts";

/** Up to this many unchanged cells are sent again, which is shorter than jumping over them. */
const LONGEST_BRIDGE = 4;

/** The sequence that clears or scrolls the terminal first, and what it shows after that. */
function prepare(shown: Screen | undefined, next: Screen): { sequence: string; old: Screen } {
  if (shown?.width !== next.width || shown.height !== next.height) {
    return { sequence: CLEAR, old: new Screen(next) };
  }
  const scroll = findScroll(shown, next);
  if (!scroll) return { sequence: "", old: shown };
  return {
    sequence: scrollRows(scroll.top, scroll.bottom, scroll.lines),
    old: scrolled(shown, scroll),
  };
}

/** Whether every terminal draws this glyph one cell wide. They disagree on many others. */
function isSurelyNarrow(glyph: string): boolean {
  const isAscii = glyph.length === 1 && glyph <= "~";
  return isAscii || NARROW.test(glyph);
}

/** What turns a terminal that shows `shown` into one that shows `next`. */
export function diff(shown: Screen | undefined, next: Screen, colour: boolean): string {
  const { width, height, cells, styles } = next;
  const { sequence, old } = prepare(shown, next);
  const mask = colour ? 0xff : ~COLOUR_BITS;
  const differs = (at: number): boolean =>
    old.cells[at] !== cells[at] || ((old.styles[at]! ^ styles[at]!) & mask) !== 0;
  const isRightHalf = (at: number): boolean => cells[at] === "";
  const needsDrawing = (at: number): boolean => {
    if (isRightHalf(at)) return false; // It is drawn with the left half of its glyph.
    return differs(at) || (isRightHalf(at + 1) && differs(at + 1));
  };
  let out = sequence;
  let style = PLAIN;
  const use = (wanted: number): void => {
    if (wanted === style) return;
    style = wanted;
    out += styleCode(style);
  };
  for (let y = 0; y < height; y++) {
    const start = y * width;
    let blankFrom = start + width;
    while (blankFrom > start && cells[blankFrom - 1] === " " && !styles[blankFrom - 1]) blankFrom--;
    /** Where the terminal's cursor is, if that is known. */
    let cursor: number | undefined;
    const put = (at: number): void => {
      use(styles[at]! & mask);
      out += cells[at];
      cursor = isSurelyNarrow(cells[at]!) ? at + 1 : undefined;
    };
    for (let at = start; at < start + width; at++) {
      if (!needsDrawing(at)) continue;
      if (cursor !== undefined && at - cursor <= LONGEST_BRIDGE) {
        while (cursor !== undefined && cursor < at && !isRightHalf(cursor + 1)) put(cursor);
      }
      if (cursor !== at) out += moveTo(at - start, y);
      if (at >= blankFrom) {
        use(PLAIN);
        out += ERASE_TO_END;
        break;
      }
      put(at);
    }
  }
  return style === PLAIN ? out : out + RESET_STYLE;
}
