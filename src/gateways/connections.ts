/** Ends a connection. */
type HangUp = () => void;

/** The open connections of one gateway. When it is full, whoever holds most makes room. */
export class Connections {
  readonly #most: number;
  /** By sender, oldest first. */
  readonly #open = new Map<string, Set<HangUp>>();
  #count = 0;

  constructor(most: number) {
    this.#most = most;
  }

  /** Ends a connection of the sender who has most, if that is fair. Returns whose it was. */
  makeRoomFor(sender: string): string | undefined {
    const [greediest, theirs] = [...this.#open].reduce((a, b) => b[1].size > a[1].size ? b : a);
    if (theirs.size <= (this.#open.get(sender)?.size ?? 0) + 1) return undefined;
    const oldest = theirs.values().next().value!;
    this.remove(greediest, oldest);
    oldest();
    return greediest;
  }

  get isFull(): boolean {
    return this.#count >= this.#most;
  }

  add(sender: string, hangUp: HangUp): void {
    this.#open.getOrInsert(sender, new Set()).add(hangUp);
    this.#count++;
  }

  /** Harmless when repeated. */
  remove(sender: string, hangUp: HangUp): void {
    const theirs = this.#open.get(sender);
    if (theirs?.delete(hangUp)) this.#count--;
    if (theirs?.size === 0) this.#open.delete(sender);
  }
}
