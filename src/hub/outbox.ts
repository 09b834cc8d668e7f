import { writeAll, type Writer } from "../platform/write_all.ts";

/** From this backlog on, a client goes without the traffic log. */
const BEHIND_BYTES = 256 * 1024;
/** From this backlog on, it is dropped. It can attach again, and then starts afresh. */
const MOST_BYTES = 8 * 1024 * 1024;

/** The memory that a waiting message takes beyond its length, roughly. */
const OVERHEAD_BYTES = 256;

/** What waits to be written to one peer. Sending never waits, and the backlog is bounded. */
export class Outbox {
  readonly #writer: Writer;
  readonly #onBroken: () => void;
  readonly #queue: Uint8Array[] = [];
  #bytes = 0;
  #writing: Promise<void> | undefined;

  constructor(writer: Writer, onBroken: () => void) {
    this.#writer = writer;
    this.#onBroken = onBroken;
  }

  get isBehind(): boolean {
    return this.#bytes > BEHIND_BYTES;
  }

  /** Resolves when everything so far has been written, or cannot be. */
  get drained(): Promise<void> {
    return this.#writing ?? Promise.resolve();
  }

  send(bytes: Uint8Array): void {
    if (this.#bytes > MOST_BYTES) {
      this.#onBroken();
      return;
    }
    this.#queue.push(bytes);
    this.#bytes += bytes.length + OVERHEAD_BYTES;
    this.#writing ??= this.#drain();
  }

  async #drain(): Promise<void> {
    try {
      while (this.#queue.length > 0) {
        const bytes = this.#queue.shift()!;
        this.#bytes -= bytes.length + OVERHEAD_BYTES;
        await writeAll(this.#writer, bytes);
      }
    } catch {
      this.#onBroken();
    }
    this.#writing = undefined;
  }
}
