import { isIpAddress } from "../platform/address.ts";
import type { Clock } from "../platform/clock.ts";

/** Two ways to turn a name into addresses. */
export interface Lookups {
  /** The system's resolver, which knows every kind of name but blocks a thread. */
  system(host: string): Promise<string[]>;
  /** A plain DNS query, which blocks nothing. */
  direct(host: string): Promise<string[]>;
}

const realLookups: Lookups = {
  async system(host) {
    const { lookup } = await import("node:dns/promises");
    return (await lookup(host, { all: true })).map((found) => found.address);
  },
  direct: (host) => Deno.resolveDns(host, "A"),
};

// The threads that look up names also read the keyboard and write the screen.
const MOST_THREADS = 12;
const FRESH_MS = 60_000;

/** Looks up host names, so that a slow name delays only those who ask for it. */
export class Resolver {
  readonly #clock: Clock;
  readonly #lookups: Lookups;
  readonly #known = new Map<string, { addresses: string[]; at: number }>();
  readonly #running = new Map<string, Promise<string[]>>();
  readonly #waitingForThread = new Set<() => void>();
  #threads = 0;

  constructor(clock: Clock, lookups: Lookups = realLookups) {
    this.#clock = clock;
    this.#lookups = lookups;
  }

  /** The addresses of `host` that need no waiting. Old ones serve while they are renewed. */
  known(host: string): string[] | undefined {
    if (isIpAddress(host)) return [host];
    const known = this.#known.get(host);
    if (known && this.#clock.ticks() - known.at > FRESH_MS) {
      known.at = this.#clock.ticks();
      this.lookUp(host).catch(() => {});
    }
    return known?.addresses;
  }

  /** Looks `host` up, once however many ask. */
  lookUp(host: string): Promise<string[]> {
    let running = this.#running.get(host);
    if (!running) {
      running = this.#find(host).then((addresses) => {
        this.#known.set(host, { addresses, at: this.#clock.ticks() });
        return addresses;
      }).finally(() => this.#running.delete(host));
      this.#running.set(host, running);
    }
    return running;
  }

  #find(host: string): Promise<string[]> {
    if (this.#threads < MOST_THREADS) return this.#inThread(host);
    return new Promise((resolve, reject) => {
      const start = (): void => {
        this.#inThread(host).then(resolve, reject);
      };
      this.#waitingForThread.add(start);
      this.#lookups.direct(host).then((addresses) => {
        if (addresses.length === 0) return;
        this.#waitingForThread.delete(start);
        resolve(addresses);
      }, () => {/* The system's resolver gets its turn, and has the last word. */});
    });
  }

  async #inThread(host: string): Promise<string[]> {
    this.#threads++;
    try {
      return await this.#lookups.system(host);
    } finally {
      this.#threads--;
      const [next] = this.#waitingForThread;
      if (next) {
        this.#waitingForThread.delete(next);
        next();
      }
    }
  }
}
