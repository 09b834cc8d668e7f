import type { Network, WireEvent } from "../client/mod.ts";
import type { ProjectorConfig } from "../inventory/mod.ts";
import { InputError } from "../platform/errors.ts";
import type { Stagger, Turn } from "./commands/stagger.ts";

/** The place of one power-on among those of its circuit. */
export interface Strike {
  /** Resolves when it may be sent. */
  wait(): Promise<void>;
  done(hasStruck: boolean): void;
}

/** A projector's one connection, lent to a probe. No poll is made while it lasts. */
export interface Loan {
  config: ProjectorConfig;
  network: Network;
  log(event: WireEvent): void;
  strike: Strike;
  /** Aborts, with a sentence that says why, when the connection is needed back at once. */
  recalled: AbortSignal;
}

/** Lets a borrower's power-on take its turn in the stagger. */
function strikeIn(stagger: Stagger, spacingMs: number, recalled: AbortSignal): Strike {
  let turn: Turn | undefined;
  let wake = (): void => {};
  const done = (hasStruck: boolean): void => {
    turn?.pass(hasStruck);
    turn?.leave();
    turn = undefined;
  };
  recalled.addEventListener("abort", () => {
    // The command may be on its way.
    done(true);
    wake();
  });
  return {
    done,
    async wait() {
      if (spacingMs === 0 || recalled.aborted) return;
      turn = stagger.join({ spacingMs, isAlone: true, wake: () => wake() });
      do {
        await new Promise<void>((resolve) => {
          wake = resolve;
          turn!.ask();
        });
      } while (turn && !turn.take());
    },
  };
}

/** What a lender needs of its projector. */
export interface LoanTerms extends Omit<Loan, "strike" | "recalled"> {
  stagger: Stagger;
  /** Resolves once the projector's own work has let go of the connection. */
  letGo(): Promise<void>;
}

/** Lends one projector's connection, to one borrower at a time. */
export class Lender {
  #recall: AbortController | undefined;
  #use: Promise<unknown> = Promise.resolve();

  get isLent(): boolean {
    return this.#recall !== undefined;
  }

  lend<T>(terms: LoanTerms, use: (loan: Loan) => Promise<T>): Promise<T> {
    const { problem, name } = terms.config;
    if (problem) throw new InputError(`Cannot probe "${name}": ${problem.text}`);
    if (this.isLent) throw new InputError(`Cannot probe "${name}": it is being probed`);
    this.#recall = new AbortController();
    const result = this.#run(terms, this.#recall.signal, use);
    this.#use = result.catch(() => {});
    return result;
  }

  /** Has the borrower let go at once. Resolves when it has. */
  async recall(why: string): Promise<void> {
    this.#recall?.abort(why);
    await this.#use;
  }

  async #run<T>(
    { stagger, letGo, ...rest }: LoanTerms,
    recalled: AbortSignal,
    use: (loan: Loan) => Promise<T>,
  ): Promise<T> {
    const { config: { host, port, staggerSeconds }, network } = rest;
    await letGo();
    const address = { host: network.resolver.known(host)?.[0] ?? host, port };
    const endTurn = await network.turns?.take(address, () => !recalled.aborted);
    try {
      const strike = strikeIn(stagger, staggerSeconds * 1000, recalled);
      return await use({ ...rest, strike, recalled });
    } finally {
      endTurn?.();
      this.#recall = undefined;
    }
  }
}
