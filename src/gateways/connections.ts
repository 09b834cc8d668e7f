import { BySender } from "./by_sender.ts";

/** Ends a connection. */
type HangUp = () => void;

/** The open connections of one gateway. */
export class Connections extends BySender<HangUp> {
  readonly #most: number;

  constructor(most: number) {
    super();
    this.#most = most;
  }

  get isFull(): boolean {
    return this.size >= this.#most;
  }

  /** Ends a connection of the sender who has most, if that is fair. Returns whose it was. */
  makeRoomFor(newcomer: string): string | undefined {
    const { sender, count, oldest: hangUp } = this.largestShare();
    // The newcomer must not end up with more than the sender who gives way.
    if (count <= this.countOf(newcomer) + 1) return undefined;
    this.remove(sender, hangUp);
    hangUp();
    return sender;
  }
}
