import { createHash, timingSafeEqual } from "node:crypto";
import type { TokenConfig } from "../../inventory/gateways.ts";

interface Entry {
  config: TokenConfig;
  digest: Uint8Array;
  /** What ends each of its requests that is still being answered. */
  hangUps: Set<() => void>;
}

function digestOf(token: string): Uint8Array {
  return createHash("sha256").update(token).digest();
}

/** The tokens of one address. When one is removed or changed, only its own requests are ended. */
export class Tokens {
  /** By their whole settings, as text. */
  #entries = new Map<string, Entry>();

  constructor(tokens: readonly TokenConfig[]) {
    this.replace(tokens);
  }

  replace(tokens: readonly TokenConfig[]): void {
    const old = this.#entries;
    this.#entries = new Map(tokens.map((config) => {
      const key = JSON.stringify(config);
      return [key, old.get(key) ?? { config, digest: digestOf(config.token), hangUps: new Set() }];
    }));
    for (const [key, { hangUps }] of old) {
      if (this.#entries.has(key)) continue;
      for (const hangUp of hangUps) hangUp();
    }
  }

  /** The token that was given, if it is one. If it is revoked before `leave`, `hangUp` is called. */
  admit(given: string, hangUp: () => void): { token: TokenConfig; leave(): void } | undefined {
    const digest = digestOf(given);
    // Digests are of one length, and each is compared, so the time tells nothing.
    const [entry] = [...this.#entries.values()].filter((one) =>
      timingSafeEqual(one.digest, digest)
    );
    if (!entry) return undefined;
    entry.hangUps.add(hangUp);
    return { token: entry.config, leave: () => entry.hangUps.delete(hangUp) };
  }

  /** A text with none of the tokens in it. */
  hiddenIn(text: string): string {
    return this.#entries.values()
      .reduce((rest, { config }) => rest.replaceAll(config.token, "[token]"), text);
  }
}
