import { type Address, formatAddress } from "../platform/address.ts";
import { type Cancel, type Clock, sleep } from "../platform/clock.ts";
import { ignoringErrors } from "../platform/errors.ts";
import { tryLock } from "../platform/machine_lock.ts";

const LOOK_EVERY_MS = 25;
/** A run that was stopped while it had its turn must not keep the others out for ever. */
const LONGEST_WAIT_MS = 20_000;
/** Each turn takes a descriptor. A fleet with more connections than this needs a hub. */
const MOST_TAKEN = 128;

/** Lets the direct runs of one machine take turns at a projector, which has one connection to give. */
export class Turns {
  readonly #clock: Clock;
  readonly #taken = new Set<Cancel>();
  #most = MOST_TAKEN;

  constructor(clock: Clock) {
    this.#clock = clock;
  }

  /** Waits until no other run is connected to `address`, and returns what ends this run's turn. */
  async take(address: Address, isWanted: () => boolean): Promise<Cancel> {
    const deadline = this.#clock.ticks() + LONGEST_WAIT_MS;
    while (this.#taken.size < this.#most && isWanted() && this.#clock.ticks() < deadline) {
      const lock = tryLock(formatAddress(address));
      if (!lock) break;
      if (lock === "taken") {
        await sleep(this.#clock, LOOK_EVERY_MS);
        continue;
      }
      const end = (): void => {
        if (this.#taken.delete(end)) ignoringErrors(() => lock.close());
      };
      this.#taken.add(end);
      return end;
    }
    return () => {};
  }

  /** Gives up its descriptors for good, since connections need them more. False if it had none. */
  giveUp(): boolean {
    const hadAny = this.#taken.size > 0;
    this.#most = 0;
    for (const end of this.#taken) end();
    return hadAny;
  }
}
