import type { LocalFleet } from "../fleet/mod.ts";
import {
  addressKey,
  type Inventory,
  type ParsedInventory,
  parseInventory,
  watchInventory,
} from "../inventory/mod.ts";
import type { ParseOptions } from "../inventory/parse_options.ts";
import { Alarm, type Cancel, type Clock } from "../platform/clock.ts";
import { stampOf } from "../platform/files.ts";
import { type InventorySource, noteBroken, toleranceAfter } from "./inventory_source.ts";

/** How often the files of secrets are looked at. One may be changed, or be on a disk that is mounted late. */
const SECRETS_MS = { look: 2000, settle: 100 };

/** The same inventory, where a password that has just become unreadable stays as it was. */
function keepingPasswords(next: Inventory, old: Inventory): Inventory {
  const passwords = new Map(old.projectors.map((one) => [addressKey(one), one.password]));
  const projectors = next.projectors.map((config) => {
    const password = config.problem?.isPassword ? passwords.get(addressKey(config)) : undefined;
    return password === undefined ? config : { ...config, password, problem: undefined };
  });
  return { ...next, projectors };
}

/** Reloads when the inventory or a secret changes. A broken file leaves the last good one in use. */
export function followInventory(
  source: InventorySource,
  clock: Clock,
  site: { fleet: LocalFleet; inventory: Inventory; reload(parsed: ParsedInventory): void },
): Cancel {
  const { store, stamp } = source;
  const options = (): ParseOptions => toleranceAfter(site.inventory, source.text);
  const withOldPasswords = (parsed: ParsedInventory): ParsedInventory => (
    { ...parsed, inventory: keepingPasswords(parsed.inventory, site.inventory) }
  );
  let seen = "";
  const secrets = new Alarm(clock, () => {
    const before = seen;
    const stamps = [...source.secretFiles.keys()].map(stampOf);
    seen = stamps.join();
    const hasChanged = seen !== [...source.secretFiles.values()].join();
    secrets.in(hasChanged ? SECRETS_MS.settle : SECRETS_MS.look);
    // An editor may be half-way through saving, so wait until two looks agree.
    if (!hasChanged || seen !== before) return;
    // Parse the text that is in use, because the file may be broken.
    site.reload(
      withOldPasswords(parseInventory(source.text, store.path, { tolerates: "entries" })),
    );
  });
  secrets.in(SECRETS_MS.look);
  const take = (result: ParsedInventory | Error): void => {
    const isBroken = result instanceof Error;
    if (!isBroken) site.reload(withOldPasswords(result));
    noteBroken(site.fleet, isBroken ? result : undefined);
  };
  const stop = watchInventory(store, stamp, clock, take, options);
  return () => {
    secrets.clear();
    stop();
  };
}
