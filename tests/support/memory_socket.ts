/** One end of a connection in memory. Like TCP, it resets when closed with data unread. */
class End {
  other;
  isClosed = false;
  #inbox = [];
  #ending;
  #wake;

  deliver(bytes) {
    if (this.isClosed) return this.other.finish("reset");
    this.#inbox.push(bytes.slice());
    this.#wake?.();
  }

  finish(how) {
    this.#ending ??= how;
    this.#wake?.();
  }

  async read(buffer) {
    while (true) {
      if (this.isClosed) throw new Deno.errors.BadResource("closed");
      const chunk = this.#inbox.shift();
      if (chunk) {
        buffer.set(chunk.subarray(0, buffer.length));
        if (chunk.length > buffer.length) this.#inbox.unshift(chunk.subarray(buffer.length));
        return Math.min(chunk.length, buffer.length);
      }
      if (this.#ending === "reset") throw new Deno.errors.ConnectionReset("reset");
      if (this.#ending) return null;
      await new Promise((resolve) => this.#wake = resolve);
    }
  }

  write(bytes) {
    if (this.isClosed) return Promise.reject(new Deno.errors.BadResource("closed"));
    if (bytes.length > 0) this.other.deliver(bytes);
    return Promise.resolve(bytes.length);
  }

  closeWrite() {
    this.other.finish("fin");
    return Promise.resolve();
  }

  close() {
    this.isClosed = true;
    this.other.finish(this.#inbox.length > 0 ? "reset" : "fin");
    this.#wake?.();
  }
}

export function socketPair() {
  const [a, b] = [new End(), new End()];
  [a.other, b.other] = [b, a];
  return [a, b];
}
