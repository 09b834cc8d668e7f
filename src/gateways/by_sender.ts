/**
 * Things of which a gateway has room for only so many, such as connections, grouped by sender.
 * When it is full, the sender with the largest share makes room, so that one cannot shut out all.
 */
export class BySender<T> {
  /** Each sender's items, oldest first. */
  readonly #items = new Map<string, Set<T>>();
  #size = 0;

  get size(): number {
    return this.#size;
  }

  countOf(sender: string): number {
    return this.#items.get(sender)?.size ?? 0;
  }

  /** The sender who has most, how many that is, and the oldest of them. There must be an item. */
  largestShare(): { sender: string; count: number; oldest: T } {
    const [sender, items] = this.#items.entries()
      .reduce((largest, next) => next[1].size > largest[1].size ? next : largest);
    return { sender, count: items.size, oldest: items.values().next().value! };
  }

  add(sender: string, item: T): void {
    this.#items.getOrInsert(sender, new Set()).add(item);
    this.#size++;
  }

  /** Harmless when repeated. */
  remove(sender: string, item: T): void {
    const items = this.#items.get(sender);
    if (items?.delete(item)) this.#size--;
    if (items?.size === 0) this.#items.delete(sender);
  }
}
