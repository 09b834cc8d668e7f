import { closingAfter } from "../platform/closing.ts";
import { fingerprint } from "../platform/machine_lock.ts";
import type { Clock } from "../platform/clock.ts";
import type { SharedTurn } from "../projector/commands/stagger.ts";

/** No turn is booked for longer, so a later time was written by a clock that has been set back. */
const LONGEST_MS = 12 * 60_000;

/**
 * The turn of one circuit among all runs of this user. A file holds the wall time until which it is
 * booked. If that file cannot be used, a run goes by its own stagger alone.
 */
export function sharedTurnIn(folder: string, circuit: string, clock: Clock): SharedTurn {
  /** Reads how long it is still booked for, and books it for what `change` makes of that, if anything. */
  const update = (change: (leftMs: number) => number | undefined): number => {
    try {
      Deno.mkdirSync(folder, { recursive: true, mode: 0o700 });
      const path = `${folder}/${fingerprint(circuit)}`;
      const file = Deno.openSync(path, { create: true, write: true, mode: 0o600 });
      return closingAfter(file, () => {
        // Another run has it for an instant. To wait here would hang on one that is suspended.
        if (!file.tryLockSync(true)) return 1;
        const ms = Number(Deno.readTextFileSync(path)) - clock.now();
        const leftMs = ms > 0 && ms <= LONGEST_MS ? ms : 0;
        const nextMs = change(leftMs);
        if (nextMs !== undefined) Deno.writeTextFileSync(path, String(clock.now() + nextMs));
        return leftMs;
      });
    } catch {
      return 0;
    }
  };
  return {
    leftMs: () => update(() => undefined),
    book: (ms) => update((leftMs) => leftMs === 0 ? ms : undefined) === 0,
    rebook: (ms) => update(() => ms),
  };
}
