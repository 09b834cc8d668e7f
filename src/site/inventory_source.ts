import type { LocalFleet } from "../fleet/mod.ts";
import {
  addressKey,
  type Inventory,
  type InventoryStore,
  type ParsedInventory,
  parseInventory,
  type ProjectorConfig,
  watchInventory,
} from "../inventory/mod.ts";
import type { ParseOptions } from "../inventory/parse_options.ts";
import { Alarm, type Cancel, type Clock } from "../platform/clock.ts";
import { InputError } from "../platform/errors.ts";
import { stampOf } from "../platform/files.ts";
import type { StateFolder } from "../platform/state_file.ts";
import { loadLastGood } from "./last_good.ts";

/** An inventory's store, its stamp when it was first loaded, and the text that is in use. */
export interface InventorySource {
  store: InventoryStore;
  stamp: string;
  text: string;
  secretFiles: ParsedInventory["secretFiles"];
}

/** How often the files of secrets are looked at. One may be changed, or be on a disk that is mounted late. */
const SECRETS_MS = { look: 2000, settle: 100 };

/** Reads an inventory. A tolerated problem affects only its projector. If all have one, it throws. */
export function loadInventory(
  store: InventoryStore,
  options: ParseOptions,
  isHub: boolean,
): ParsedInventory {
  const parsed = store.load(options);
  const enabled = parsed.inventory.projectors.filter(({ enabled }) => enabled);
  // A hub starts without passwords, since the files that contain them may appear later.
  const isUnusable = ({ problem }: ProjectorConfig): boolean =>
    !!problem && !(isHub && problem.isPassword);
  const isUseless = enabled.length > 0 && enabled.every(isUnusable);
  // A load that tolerates nothing throws with the problems.
  return isUseless ? store.load() : parsed;
}

/** Wrong entries are tolerated only if there are some already, so a typo cannot drop a projector. */
function toleranceAfter({ projectors }: Inventory, inUse: string): ParseOptions {
  const hasWrongEntry = projectors.some(({ problem }) => problem?.isPassword === false);
  return { tolerates: hasWrongEntry ? "entries" : "passwords", inUse };
}

/** The inventory that a hub starts on: the file, else its last good copy, with what is wrong. */
export function loadForHub(
  store: InventoryStore,
  folder: StateFolder,
): { parsed: ParsedInventory; error?: Error } {
  const lastGood = loadLastGood(folder, store.path);
  try {
    return {
      parsed: loadInventory(store, { tolerates: "passwords", inUse: lastGood?.text }, true),
    };
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
  }
  const options: ParseOptions = lastGood
    ? toleranceAfter(lastGood.inventory, lastGood.text)
    : { tolerates: "entries" };
  try {
    return { parsed: loadInventory(store, options, true) };
  } catch (error) {
    if (!lastGood || !(error instanceof InputError)) throw error;
    return { parsed: lastGood, error };
  }
}

/** Makes a trouble of an inventory that cannot be used, or with undefined ends that. */
export function noteBroken(fleet: LocalFleet, error: Error | undefined): void {
  fleet.setTrouble(
    "inventory",
    error ? `Still on the last good inventory. ${error.message}` : null,
  );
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
