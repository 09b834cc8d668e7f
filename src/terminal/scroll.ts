import { Screen } from "./screen.ts";

/** A band of rows whose content has moved up by `lines`, or down if that is negative. */
export interface Scroll {
  top: number;
  bottom: number;
  lines: number;
}

/** Scrolling costs about as much as redrawing a row or two. */
const LEAST_ROWS_SAVED = 3;

/** The scroll that saves the most redrawing, if any is worth it. Styles are left to the diff. */
export function findScroll(shown: Screen, next: Screen): Scroll | undefined {
  const before = shown.rows();
  const after = next.rows();
  let best: Scroll | undefined;
  let most = LEAST_ROWS_SAVED - 1;
  for (let lines = 1 - next.height; lines < next.height; lines++) {
    if (lines === 0) continue;
    // The run of rows from `start` to `y` has moved by `lines`.
    let start = 0;
    let saved = 0;
    for (let y = 0; y < next.height; y++) {
      if (after[y] !== before[y + lines]) {
        start = y + 1;
        saved = 0;
        continue;
      }
      const needsRedrawing = after[y] !== before[y] && after[y] !== "";
      if (needsRedrawing) saved++;
      if (saved > most) {
        most = saved;
        best = { top: start + Math.min(0, lines), bottom: y + Math.max(0, lines), lines };
      }
    }
  }
  return best;
}

/** What a terminal that shows `shown` shows after a scroll. */
export function scrolled(shown: Screen, { top, bottom, lines }: Scroll): Screen {
  const result = new Screen(shown);
  for (let y = 0; y < shown.height; y++) {
    const isInside = y >= top && y <= bottom;
    const from = isInside ? y + lines : y;
    if (isInside && (from < top || from > bottom)) continue;
    for (let x = 0; x < shown.width; x++) {
      result.cells[y * shown.width + x] = shown.cells[from * shown.width + x]!;
      result.styles[y * shown.width + x] = shown.styles[from * shown.width + x]!;
    }
  }
  return result;
}
