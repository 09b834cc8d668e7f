import { Alarm, type Cancel, type Clock } from "../platform/clock.ts";
import type { ParsedInventory } from "./parse.ts";
import type { ParseOptions } from "./parse_options.ts";
import type { InventoryStore } from "./store.ts";

const LOOK_EVERY_MS = 500;
const SETTLE_MS = 100;

/**
 * Calls back with the new inventory, or with what is wrong with it, after each change since
 * `stamp`. Looking at the file, unlike system events, also works across renames, links and NFS.
 */
export function watchInventory(
  store: InventoryStore,
  stamp: string,
  clock: Clock,
  onChange: (result: ParsedInventory | Error) => void,
  options: () => ParseOptions = () => ({}),
): Cancel {
  let loaded = stamp;
  let seen = stamp;
  const load = (): ParsedInventory | Error => {
    try {
      return store.load(options());
    } catch (error) {
      return error as Error;
    }
  };
  const alarm = new Alarm(clock, () => {
    const before = seen;
    seen = store.stamp();
    // An editor may be half-way through saving, so wait until two looks agree.
    alarm.in(seen === before ? LOOK_EVERY_MS : SETTLE_MS);
    if (seen !== before || seen === loaded) return;
    loaded = seen;
    onChange(load());
  });
  alarm.in(LOOK_EVERY_MS);
  return () => alarm.clear();
}
