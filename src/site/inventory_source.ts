import type { LocalFleet } from "../fleet/mod.ts";
import type {
  Inventory,
  InventoryStore,
  ParsedInventory,
  ProjectorConfig,
} from "../inventory/mod.ts";
import type { ParseOptions } from "../inventory/parse_options.ts";
import { InputError } from "../platform/errors.ts";
import type { StateFolder } from "../platform/state_file.ts";
import { loadLastGood } from "./last_good.ts";

/** An inventory's store, its stamp when it was first loaded, and the text that is in use. */
export interface InventorySource {
  store: InventoryStore;
  stamp: string;
  text: string;
  secretFiles: ParsedInventory["secretFiles"];
}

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
export function toleranceAfter({ projectors }: Inventory, inUse: string): ParseOptions {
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
