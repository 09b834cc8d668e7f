/** The specification allows 136 bytes (2.2); the margin is for projectors that overshoot. */
export const LONGEST_LINE = 1024;

/** A line without its terminator, or the news that one outgrew `LONGEST_LINE`. */
export type Line = Uint8Array | "overlong";

const LF = 0x0a;
const CR = 0x0d;
const SPACE = 0x20;
const TILDE = 0x7e;

/** Cuts a byte stream into lines, however it was split, in bounded memory. */
export class LineReader {
  #pending: number[] = [];
  #discarding = false;

  /** Whether part of a line has arrived and its end has not. */
  get midLine(): boolean {
    return this.#pending.length > 0;
  }

  /** The part of a line that has arrived. */
  get partial(): Uint8Array {
    return new Uint8Array(this.#pending);
  }

  /** The text of the first `count` bytes, if they are one whole line of ASCII and need no `push`. */
  plainLine(bytes: Uint8Array, count: number): string | undefined {
    const isWhole = !this.midLine && !this.#discarding && bytes[count - 1] === CR;
    if (!isWhole || count > LONGEST_LINE || bytes[0]! <= SPACE) return undefined;
    const codes: number[] = new Array(count - 1);
    for (let index = 0; index < codes.length; index++) {
      const code = bytes[index]!;
      codes[index] = code;
      if (code < SPACE || code > TILDE) return undefined;
    }
    return String.fromCharCode(...codes);
  }

  /** The lines that `bytes` complete. NUL bytes, leading blanks and empty lines are dropped. */
  push(bytes: Uint8Array): Line[] {
    const lines: Line[] = [];
    for (let index = 0; index < bytes.length; index++) {
      const byte = bytes[index]!;
      if (byte === CR || byte === LF) {
        if (this.midLine) lines.push(new Uint8Array(this.#pending));
        this.#pending = [];
        this.#discarding = false;
      } else if (this.#discarding || byte === 0 || (byte === SPACE && !this.midLine)) {
        continue;
      } else if (this.#pending.push(byte) > LONGEST_LINE) {
        lines.push("overlong");
        this.#pending = [];
        this.#discarding = true;
      }
    }
    return lines;
  }
}
