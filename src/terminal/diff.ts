import { CLEAR, ERASE_TO_END, moveTo, RESET_STYLE, scrollRows, styleCode } from "./escapes.ts";
import { Screen } from "./screen.ts";
import { findScroll, scrolled } from "./scroll.ts";
import { COLOUR_BITS, PLAIN } from "./style.ts";
import { NARROW } from "./text_width.ts";

/** Up to this many unchanged cells are sent again, which is shorter than jumping over them. */
const LONGEST_BRIDGE = 4;

/** What turns a terminal that shows `shown` into one that shows `next`. */
export function diff(shown: Screen | undefined, next: Screen, colour: boolean): string {
  const { width, height, cells, styles } = next;
  const isFresh = shown?.width !== width || shown.height !== height;
  const scroll = isFresh ? undefined : findScroll(shown, next);
  const old = isFresh ? new Screen(next) : scroll ? scrolled(shown, scroll) : shown;
  const mask = colour ? 0xff : ~COLOUR_BITS;
  const differs = (at: number): boolean =>
    old.cells[at] !== cells[at] || ((old.styles[at]! ^ styles[at]!) & mask) !== 0;
  let out = isFresh ? CLEAR : scroll ? scrollRows(scroll.top, scroll.bottom, scroll.lines) : "";
  let style = PLAIN;
  const use = (wanted: number): void => {
    if (wanted !== style) out += styleCode(style = wanted);
  };
  for (let y = 0; y < height; y++) {
    const start = y * width;
    let blankFrom = start + width;
    while (blankFrom > start && cells[blankFrom - 1] === " " && !styles[blankFrom - 1]) blankFrom--;
    /** Where the terminal's cursor is, if that is known. */
    let cursor = -Infinity;
    const put = (at: number): void => {
      use(styles[at]! & mask);
      out += cells[at];
      // Terminals disagree on the width of many glyphs, so the next one is placed afresh.
      cursor = cells[at]! <= "~" && cells[at]!.length === 1 || NARROW.test(cells[at]!)
        ? at + 1
        : -Infinity;
    };
    for (let at = start; at < start + width; at++) {
      if (cells[at] === "" || !(differs(at) || (cells[at + 1] === "" && differs(at + 1)))) continue;
      if (at - cursor <= LONGEST_BRIDGE) {
        while (cursor < at && cursor >= 0 && cells[cursor + 1] !== "") put(cursor);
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
