import type { Fleet } from "../fleet/mod.ts";
import { defaultSockets } from "../hub/places.ts";
import {
  EMPTY_INVENTORY,
  type Inventory,
  InventoryFile,
  locateInventory,
  projectorAt,
} from "../inventory/mod.ts";
import { systemClock } from "../platform/clock.ts";
import { causeOf, InputError } from "../platform/errors.ts";
import { realPathOf, statOf } from "../platform/files.ts";
import { loginName, variable } from "../platform/folders.ts";
import type { GlobalOptions } from "./context.ts";
import { warn } from "./output.ts";

const NO_INVENTORY = `There is no inventory. Make one in any of these ways:
  pjconsole add "Hall A" 192.0.2.10     one projector, by name and address
  pjconsole import projectors.csv       a spreadsheet, or OpenLP's projector.sqlite
  pjconsole discover --add              Class 2 projectors on this network
  echo '[]' > projectors.json           an empty one, to fill from the console
Or name one with --inventory FILE, or one projector with --host HOST.
To try the console on simulated projectors: pjconsole demo`;

/** What a client tells a hub of itself. */
export interface Visit {
  console: boolean;
  traffic: boolean;
}

async function attach(path: string, visit: Visit): Promise<Fleet> {
  const { AttachedFleet } = await import("../hub/attached_fleet.ts");
  return AttachedFleet.connect(path, { user: loginName(), ...visit }, systemClock);
}

/** The hub that the caller names, else one at a default place that serves the caller's inventory. */
export async function findHub(options: GlobalOptions, visit: Visit): Promise<Fleet | undefined> {
  if (options.host) return undefined;
  const named = options.socket ?? variable("PJCONSOLE_SOCKET");
  if (named !== undefined) {
    return attach(named, visit).catch((error) => {
      const cause = error instanceof Deno.errors.ConnectionRefused
        ? "it is not running"
        : causeOf(error);
      throw new InputError(`Cannot attach to the hub at ${named}: ${cause}`);
    });
  }
  const own = locateInventory(options.inventory);
  const troubles: string[] = [];
  for (const path of defaultSockets().filter((path) => statOf(path))) {
    try {
      const hub = await attach(path, visit);
      if (own === undefined || hub.snapshot().info.inventoryPath === realPathOf(own)) return hub;
      await hub.close();
    } catch (error) {
      if (error instanceof Deno.errors.ConnectionRefused) continue;
      troubles.push(`going on without the hub at ${path}: ${causeOf(error)}`);
    }
  }
  warn(troubles);
}

/** The caller's own inventory: `--host` alone, or a file. Throws, with advice, if there is none. */
export function findInventory({ host, inventory }: GlobalOptions): InventoryFile | Inventory {
  if (host) {
    return {
      ...EMPTY_INVENTORY,
      projectors: [{ ...projectorAt(host), password: Deno.env.get("PJLINK_PASSWORD") }],
    };
  }
  const path = locateInventory(inventory);
  if (path === undefined) throw new InputError(NO_INVENTORY);
  return new InventoryFile(path);
}

/** The file that edits go to: the caller's, else the hub's, else a new one here. */
export async function findFileToEdit(options: GlobalOptions): Promise<InventoryFile> {
  const isHubNamed = (options.socket ?? variable("PJCONSOLE_SOCKET")) !== undefined;
  const own = isHubNamed ? options.inventory : locateInventory(options.inventory);
  const hub = own === undefined
    ? await findHub(options, { console: false, traffic: false })
    : undefined;
  await hub?.close();
  return new InventoryFile(own ?? hub?.snapshot().info.inventoryPath ?? "projectors.json");
}

/** Throws if the caller has asked that nothing be changed. */
export function requireWritable({ readOnly, kiosk }: GlobalOptions): void {
  if (readOnly || kiosk) {
    throw new InputError(`Cannot change the inventory with --${readOnly ? "read-only" : "kiosk"}`);
  }
}
