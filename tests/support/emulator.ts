import unicode from "@xterm/addon-unicode11";
import headless from "@xterm/headless";
import { TAKE_OVER } from "../../src/terminal/escapes.ts";

/** A terminal emulator that the console has taken over. */
export class Emulator {
  constructor({ width, height }) {
    this.xterm = new headless.Terminal({ cols: width, rows: height, allowProposedApi: true });
    this.xterm.loadAddon(new unicode.Unicode11Addon());
    this.xterm.unicode.activeVersion = "11";
    this.xterm.write(TAKE_OVER);
  }

  write(data) {
    return new Promise((resolve) => this.xterm.write(data, resolve));
  }

  rows() {
    const { active } = this.xterm.buffer;
    return Array.from(
      { length: this.xterm.rows },
      (_, y) => active.getLine(y).translateToString(true).trimEnd(),
    );
  }

  /** A cell's style, in the bits of `Style`. */
  styleAt(x, y) {
    const cell = this.xterm.buffer.active.getLine(y).getCell(x);
    return (cell.isFgDefault() ? 0 : cell.getFgColor()) | (cell.isBold() ? 8 : 0) |
      (cell.isInverse() ? 16 : 0);
  }
}
