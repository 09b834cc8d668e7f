/** The specification allows 136 bytes (2.2); the margin is for projectors that overshoot. */
export const LONGEST_LINE = 1024;

/** A line without its terminator, or the news that one outgrew `LONGEST_LINE`. */
export type Line = Uint8Array | "overlong";

const [LF, CR, SPACE] = [0x0a, 0x0d, 0x20];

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
