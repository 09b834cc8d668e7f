import { ERASE_TO_END } from "../terminal/escapes.ts";
import { clip } from "../terminal/text_width.ts";
import { printable } from "../text/printable.ts";
import { stderr } from "./output.ts";

const REDRAW_MS = 200;

/** A line on a terminal that says how things stand. In a pipe there is none. */
export interface Progress extends Disposable {
  /** Takes the line away until its next redraw, so that something else can be printed. */
  clear(): void;
}

/** Shows what `describe` returns, again and again, until it is disposed of. */
export function showProgress(describe: () => string, isWanted = true): Progress {
  if (!isWanted || !stderr.isTerminal) return { clear() {}, [Symbol.dispose]() {} };
  const draw = (text: string): void => {
    stderr.write(`\r${clip(printable(text), stderr.columns - 1)}${ERASE_TO_END}`);
  };
  const timer = setInterval(() => draw(describe()), REDRAW_MS);
  return {
    clear: () => draw(""),
    [Symbol.dispose]() {
      clearInterval(timer);
      draw("");
    },
  };
}
