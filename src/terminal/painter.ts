import { writeAll, type Writer } from "../platform/write_all.ts";
import { diff } from "./diff.ts";
import type { Screen } from "./screen.ts";

/**
 * Writes frames to a terminal that may be slow or stalled. One write is in flight at a time, and
 * frames that come meanwhile are skipped, not queued.
 */
export class Painter {
  readonly #output: Writer;
  readonly #colour: boolean;
  readonly #onBroken: () => void;
  #shown: Screen | undefined;
  #render: (() => Screen) | undefined;
  #extra = "";
  #writing: Promise<void> | undefined;

  constructor(output: Writer, colour: boolean, onBroken: () => void) {
    this.#output = output;
    this.#colour = colour;
    this.#onBroken = onBroken;
  }

  /** Shows what `render` returns when the terminal can next take a frame. */
  paint(render: () => Screen): Promise<void> {
    this.#render = render;
    return this.#flush();
  }

  /** Sends a control sequence in front of the next frame; the same one only once. */
  send(sequence: string): Promise<void> {
    if (!this.#extra.endsWith(sequence)) this.#extra += sequence;
    return this.#flush();
  }

  /** Drops the frame that waits, and makes the next one a full repaint. */
  forget(): void {
    this.#shown = undefined;
    this.#render = undefined;
  }

  /** Starts writing, unless that is under way. */
  #flush(): Promise<void> {
    this.#writing ??= this.#drain();
    return this.#writing;
  }

  async #drain(): Promise<void> {
    // Lets all updates of this turn make one frame.
    await Promise.resolve();
    try {
      while (this.#render || this.#extra) {
        let out = this.#extra;
        const render = this.#render;
        this.#extra = "";
        this.#render = undefined;
        if (render) {
          const next = render();
          out += diff(this.#shown, next, this.#colour);
          this.#shown = next;
        }
        if (out !== "") await writeAll(this.#output, out).catch(this.#onBroken);
      }
    } finally {
      this.#writing = undefined;
    }
  }
}
