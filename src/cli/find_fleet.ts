import type { Fleet } from "../fleet/mod.ts";
import {
  EMPTY_INVENTORY,
  type Inventory,
  InventoryFile,
  locateInventory,
  projectorAt,
} from "../inventory/mod.ts";
import { InputError } from "../platform/errors.ts";
import { statOf } from "../platform/files.ts";
import { variable } from "../platform/folders.ts";
import { attachTo, type HubClientOptions, type HubSearch, searchHub } from "../site/find_hub.ts";
import { whyStray } from "../site/without_hub.ts";
import type { GlobalOptions } from "./context.ts";
import { warn } from "./output.ts";

const NO_INVENTORY = `There is no inventory. Make one in any of these ways:
  pjconsole add "Hall A" 192.0.2.10     one projector, by name and address
  pjconsole import projectors.csv       a spreadsheet, a list, or another tool's file
  pjconsole discover --add              Class 2 projectors on this network
  echo '[]' > projectors.json           an empty one, to fill from the console
Or name one with --inventory FILE, or one projector with --host HOST.
To try the console on simulated projectors: pjconsole demo`;

/** Whether the caller says which hub to use. */
export function isHubNamed({ socket }: GlobalOptions): boolean {
  return (socket ?? variable("PJCONSOLE_SOCKET")) !== undefined;
}

/** Looks for the hub that the caller names, else for one that serves the caller's inventory. */
export async function lookForHub(
  options: GlobalOptions,
  visit: HubClientOptions,
): Promise<HubSearch> {
  const named = options.socket ?? variable("PJCONSOLE_SOCKET");
  if (!options.host && named === undefined) {
    return searchHub(locateInventory(options.inventory), visit);
  }
  return {
    hub: options.host ? undefined : await attachTo(named!, visit),
    troubles: [],
    unusable: [],
    others: [],
  };
}

/**
 * Throws if the caller's inventory was found by chance, and looks like a copy of a running hub's:
 * what is read or changed there is not the hub's. A copy that the caller has named gets a warning.
 */
export function refuseStrayCopy(options: GlobalOptions, search: HubSearch): void {
  const path = locateInventory(options.inventory);
  if (search.others.length === 0 || path === undefined || !statOf(path)) return;
  const { inventory } = new InventoryFile(path).load({ needsPasswords: false });
  const cause = whyStray(search, inventory, path);
  if (!cause) return;
  const isNamed = (options.inventory ?? variable("PJCONSOLE_INVENTORY")) !== undefined;
  if (!isNamed) throw new InputError(`${cause} To go on with the copy, name it with --inventory.`);
  warn([cause]);
}

/** The caller's hub, for a command that reaches no projector without one. */
export async function findHub(options: GlobalOptions): Promise<Fleet | undefined> {
  const search = await lookForHub(options, { console: false, traffic: false });
  warn(search.troubles);
  if (!search.hub) refuseStrayCopy(options, search);
  return search.hub;
}

/** The caller's own inventory: `--host` alone, or a file. Throws, with advice, if there is none. */
export function findInventory(
  { host, inventory }: GlobalOptions,
  search?: HubSearch,
): InventoryFile | Inventory {
  if (host) {
    return {
      ...EMPTY_INVENTORY,
      projectors: [{ ...projectorAt(host), password: Deno.env.get("PJLINK_PASSWORD") }],
    };
  }
  const path = locateInventory(inventory);
  if (path === undefined) {
    throw new InputError([...search?.troubles ?? [], NO_INVENTORY].join("\n"));
  }
  return new InventoryFile(path);
}

/** The file that edits go to: the caller's, else the hub's, else a new one here. */
export async function findFileToEdit(options: GlobalOptions): Promise<InventoryFile> {
  const own = isHubNamed(options) ? options.inventory : locateInventory(options.inventory);
  const hub = own === undefined ? await findHub(options) : undefined;
  await hub?.close();
  return new InventoryFile(own ?? hub?.snapshot().info.inventoryPath ?? "projectors.json");
}

/** Throws if the caller has asked that nothing be changed. */
export function requireWritable({ readOnly, kiosk }: GlobalOptions): void {
  if (readOnly || kiosk) {
    throw new InputError(`Cannot change the inventory with --${readOnly ? "read-only" : "kiosk"}`);
  }
}
