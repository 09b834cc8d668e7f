import type { LocalFleet } from "../fleet/mod.ts";
import {
  addressKey,
  type Inventory,
  type InventoryStore,
  type ParsedInventory,
  watchInventory,
} from "../inventory/mod.ts";
import type { ParseOptions } from "../inventory/parse_options.ts";
import { Alarm, type Cancel, type Clock } from "../platform/clock.ts";

/** A secret's file may be on a disk that is mounted late, so a missing one is looked for again. */
const RETRY_PASSWORDS_MS = 10_000;

/** Reads an inventory. What `tolerates` names costs its own projector, unless it costs them all. */
export function loadInventory(
  store: InventoryStore,
  options: ParseOptions,
  isHub: boolean,
): ParsedInventory {
  const parsed = store.load(options);
  const enabled = parsed.inventory.projectors.filter(({ enabled }) => enabled);
  const isUseless = enabled.length > 0 &&
    enabled.every(({ problem }) => problem && !(isHub && problem.isPassword));
  return isUseless ? store.load() : parsed;
}

/** The same inventory, where a password that has just become unreadable stays as it was. */
function keepingPasswords(next: Inventory, old: Inventory): Inventory {
  const passwords = new Map(old.projectors.map((one) => [addressKey(one), one.password]));
  const projectors = next.projectors.map((config) => {
    const password = config.problem?.isPassword ? passwords.get(addressKey(config)) : undefined;
    return password === undefined ? config : { ...config, password, problem: undefined };
  });
  return { ...next, projectors };
}

/** Why passwords, tokens and addresses are not to be had; empty if all are. */
function missingSecrets({ projectors, gateways = [], alerts }: Inventory): string {
  return [
    projectors.map(({ problem }) => problem?.isPassword && problem.text),
    gateways.flatMap((one) => one.kind === "http" ? one.missing : one.problem),
    alerts.channels?.map(({ problem }) => problem),
  ].flat().filter(Boolean).join();
}

/** Follows an inventory's file. While that is broken, the fleet stays on the last good one. */
export function followInventory(
  store: InventoryStore,
  stamp: string,
  clock: Clock,
  site: { fleet: LocalFleet; inventory: Inventory },
  onReload: (parsed: ParsedInventory) => void,
): Cancel {
  // An entry that works is not given up for a slip of the pen; one that never has may stay wrong.
  const options = (): ParseOptions => ({
    tolerates: site.inventory.projectors.some(({ problem }) => problem?.isPassword === false)
      ? "entries"
      : "passwords",
  });
  const take = (result: ParsedInventory | Error): void => {
    const isBroken = result instanceof Error;
    if (!isBroken) {
      onReload({ ...result, inventory: keepingPasswords(result.inventory, site.inventory) });
    }
    site.fleet.setTrouble(
      "inventory",
      isBroken ? `Still on the last good inventory. ${result.message}` : null,
    );
  };
  const retry = new Alarm(clock, () => {
    retry.in(RETRY_PASSWORDS_MS);
    const missing = missingSecrets(site.inventory);
    if (missing === "") return;
    try {
      const parsed = store.load(options());
      if (missingSecrets(keepingPasswords(parsed.inventory, site.inventory)) !== missing) {
        take(parsed);
      }
    } catch {
      // The watch has reported what is wrong with the file.
    }
  });
  retry.in(RETRY_PASSWORDS_MS);
  const stop = watchInventory(store, stamp, clock, take, options);
  return () => {
    retry.clear();
    stop();
  };
}
