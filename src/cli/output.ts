import { writeAll, type Writer } from "../platform/write_all.ts";
import { printable } from "../text/printable.ts";

const MOST_BACKLOG = 64 * 1024 * 1024;

/** Standard output or error. Writing never blocks, and a closed pipe is met in silence. */
class Stream {
  readonly #target: Writer & { isTerminal(): boolean };
  #backlog = "";
  #writing: Promise<void> | undefined;
  /** Why the text is not getting out, unless that is because nobody reads it any more. */
  failure: unknown;

  constructor(target: Writer & { isTerminal(): boolean }) {
    this.#target = target;
  }

  get isTerminal(): boolean {
    return this.#target.isTerminal();
  }

  /** The width of its terminal; Infinity in a pipe. */
  get columns(): number {
    try {
      return this.isTerminal ? Deno.consoleSize().columns || 80 : Infinity;
    } catch {
      // The terminal has just gone away.
      return Infinity;
    }
  }

  /** Resolves when all that was written is out. */
  get flushed(): Promise<void> {
    return this.#writing ?? Promise.resolve();
  }

  /** Writes text that is known to be safe for a terminal. */
  write(text: string): void {
    if (this.#backlog.length < MOST_BACKLOG) this.#backlog += text;
    this.#writing ??= this.#drain();
  }

  /** Writes lines of any text: control characters show escaped. */
  lines(lines: readonly string[]): void {
    this.write(lines.map((line) => `${printable(line)}\n`).join(""));
  }

  json(value: unknown): void {
    // JSON leaves DEL, the C1 controls and the marks that reorder text as they are.
    const escape = (character: string): string =>
      `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`;
    this.write(
      `${
        JSON.stringify(value, null, 2).replace(/[\x7f-\x9f\u2028-\u202e\u2066-\u2069]/g, escape)
      }\n`,
    );
  }

  async #drain(): Promise<void> {
    do {
      const text = this.#backlog;
      this.#backlog = "";
      await writeAll(this.#target, text).catch((error) => {
        if (!(error instanceof Deno.errors.BrokenPipe)) this.failure = error;
      });
    } while (this.#backlog !== "");
    this.#writing = undefined;
  }
}

/** Results go here. */
export const stdout: Stream = new Stream(Deno.stdout);
/** Progress, warnings and errors go here. */
export const stderr: Stream = new Stream(Deno.stderr);

/** Prints warnings. */
export function warn(warnings: readonly string[]): void {
  if (warnings.length > 0) stderr.lines(warnings.map((warning) => `warning: ${warning}`));
}
