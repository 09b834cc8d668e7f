import { BOLD, COLOUR_BITS, REVERSE, type Style } from "./style.ts";

const OTHER_SCREEN = "\x1b[?1049";
const CURSOR = "\x1b[?25";
const PASTE_MODE = "\x1b[?2004";
const WRAP_MODE = "\x1b[?7";

/** Asks for presses and the wheel, in the form that has no limit on columns. */
export const MOUSE_ON = "\x1b[?1000h\x1b[?1006h";
const MOUSE_OFF = "\x1b[?1006l\x1b[?1000l";

export const BELL = "\x07";
export const ERASE_TO_END = "\x1b[K";
export const RESET_STYLE = "\x1b[m";
export const CLEAR = `${RESET_STYLE}\x1b[2J`;

/** Takes the terminal over. With wrapping off, a glyph wider than we think cannot scroll it. */
export const TAKE_OVER = `${OTHER_SCREEN}h${CURSOR}l${PASTE_MODE}h${WRAP_MODE}l`;

/** Gives it back. The erase is for terminals that have no alternate screen. */
export const GIVE_BACK = `${MOUSE_OFF}${CLEAR}${moveTo(0, 0)}${WRAP_MODE}h${PASTE_MODE}l` +
  `${CURSOR}h${OTHER_SCREEN}l`;

/** Moves the cursor; both counts start at 0. */
export function moveTo(x: number, y: number): string {
  return `\x1b[${y + 1};${x + 1}H`;
}

/** Switches to a style from any other. */
export function styleCode(style: Style): string {
  const colour = style & COLOUR_BITS;
  const codes: number[] = [];
  if (style & BOLD) codes.push(1);
  if (style & REVERSE) codes.push(7);
  if (colour) codes.push(30 + colour);
  return codes.length === 0 ? RESET_STYLE : `\x1b[0;${codes.join(";")}m`;
}

/** Moves the rows from `top` to `bottom` up by `lines`, or down if that is negative. */
export function scrollRows(top: number, bottom: number, lines: number): string {
  // Index and reverse index, since the Linux console lacks the sequences that scroll outright.
  const steps = lines > 0
    ? moveTo(0, bottom) + "\x1bD".repeat(lines)
    : moveTo(0, top) + "\x1bM".repeat(-lines);
  return `\x1b[${top + 1};${bottom + 1}r${steps}\x1b[r`;
}
