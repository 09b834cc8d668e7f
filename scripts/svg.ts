import type { Size } from "../src/terminal/mod.ts";
import { glyphsOf } from "../src/terminal/text_width.ts";

const CELL_WIDTH = 8.4;
const CELL_HEIGHT = 18;
const MARGIN = 10;
const INK = "#d8dee9";
const PAPER = "#1b1f27";
const COLOURS: Record<number, string> = {
  31: "#ff7b72",
  32: "#7ee787",
  33: "#f2cc60",
  35: "#d2a8ff",
  36: "#76e3ea",
};
/** Blocks are drawn as shapes, since fonts disagree on them: the share of the cell, and opacity. */
const BLOCKS: Record<string, [number, number]> = {
  "▁": [0.125, 1],
  "▄": [0.5, 1],
  "█": [1, 1],
  "░": [1, 0.2],
};

/** So are lines: whether each reaches to the left, to the right, up and down. */
const LINES: Record<string, [number, number, number, number]> = {
  "│": [0, 0, 1, 1],
  "┌": [0, 1, 0, 1],
  "┐": [1, 0, 0, 1],
  "└": [0, 1, 1, 0],
  "┘": [1, 0, 1, 0],
};

interface Pen {
  colour: string;
  bold: boolean;
  reverse: boolean;
}

const PLAIN_PEN: Pen = { colour: INK, bold: false, reverse: false };

function applyCode(pen: Pen, code: number): Pen {
  if (code === 0) return PLAIN_PEN;
  if (code === 1 || code === 7) return { ...pen, [code === 1 ? "bold" : "reverse"]: true };
  return code >= 30 && code <= 39 ? { ...pen, colour: COLOURS[code] ?? INK } : pen;
}

function drawRun(
  text: string,
  column: number,
  row: number,
  pen: Pen,
): { svg: string; cells: number } {
  const xOf = (cell: number): string => (MARGIN + cell * CELL_WIDTH).toFixed(1);
  const top = MARGIN + row * CELL_HEIGHT;
  const box = (cell: number, y: number, width: number, height: number, opacity = 1): string =>
    `<rect x="${xOf(cell)}" y="${y}" width="${
      (width * CELL_WIDTH).toFixed(1)
    }" height="${height}" fill="${pen.colour}" opacity="${opacity}"/>`;
  let svg = "";
  let cell = column;
  for (const word of text.match(/ +|─+|[●·]{1,8}|[!-~]+|./gu) ?? []) {
    const cells = glyphsOf(word).reduce((sum, { width }) => sum + width, 0);
    const [share, opacity] = BLOCKS[word] ?? [];
    if (pen.reverse) svg += box(cell, top, cells, CELL_HEIGHT);
    if (share) svg += box(cell, top + 16 - 14 * share, 1, 14 * share, opacity);
    else if (word.startsWith("─")) svg += box(cell, top + 9, cells, 1, 0.5);
    else if (word in LINES) {
      const [left, right, up, down] = LINES[word]!;
      svg += box(cell + (left ? 0 : 0.5), top + 9, (left + right) / 2, 1, 0.5) +
        box(cell + 0.45, top + (up ? 0 : 9), 0.12, (up + down) * CELL_HEIGHT / 2, 0.5);
    } else if (word.trim()) {
      const escaped = word.replaceAll("&", "&amp;").replaceAll("<", "&lt;");
      const look = `fill="${pen.reverse ? PAPER : pen.colour}"${
        pen.bold ? ' font-weight="bold"' : ""
      }`;
      svg += `<text x="${xOf(cell)}" y="${top + 14}" ${look}${
        /[●·]{2}/.test(word) ? ` textLength="${(cells * CELL_WIDTH).toFixed(1)}"` : ""
      }>${escaped}</text>`;
    }
    cell += cells;
  }
  return { svg, cells: cell - column };
}

/** A picture of what `capture-pane -e` gave for a window of that size. */
export function toSvg(capture: string, { width, height }: Size): string {
  let pen = PLAIN_PEN;
  const rows = capture.split("\n").map((line, row) => {
    let column = 0;
    return line.split("\x1b[").map((piece, index) => {
      const codes = index === 0 ? "" : piece.slice(0, piece.indexOf("m") + 1);
      if (codes) pen = codes.slice(0, -1).split(";").map(Number).reduce(applyCode, pen);
      const { svg, cells } = drawRun(piece.slice(codes.length), column, row, pen);
      column += cells;
      return svg;
    }).join("");
  });
  const size = [Math.ceil(width * CELL_WIDTH + 2 * MARGIN), height * CELL_HEIGHT + 2 * MARGIN];
  const font = 'font-family="DejaVu Sans Mono, Menlo, Consolas, monospace" font-size="14"';
  return `<svg xmlns="http://www.w3.org/2000/svg" width="${size[0]}" height="${
    size[1]
  }" viewBox="0 0 ${size.join(" ")}" shape-rendering="crispEdges" ${font}>
<rect width="100%" height="100%" rx="6" fill="${PAPER}"/>\n${rows.join("\n")}</svg>\n`;
}
