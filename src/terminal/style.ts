/**
 * How a cell looks: one colour, combined with `BOLD` and `REVERSE` by `|`. Backgrounds stay the
 * terminal's own, and blue and grey are left out because they vanish on some of them.
 */
export type Style = number;

export const PLAIN: Style = 0;
export const RED: Style = 1;
export const GREEN: Style = 2;
export const YELLOW: Style = 3;
export const MAGENTA: Style = 5;
export const CYAN: Style = 6;
export const BOLD: Style = 8;
export const REVERSE: Style = 16;

/** The bits of a style that give its colour, as an ANSI colour number. */
export const COLOUR_BITS = 7;
