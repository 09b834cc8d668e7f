import { systemNetwork } from "../../client/mod.ts";
import { InventoryFile, locateInventory } from "../../inventory/mod.ts";
import type { HubSearch } from "../../site/find_hub.ts";
import { openOwnFleet } from "../../site/own_fleet.ts";
import { type Context, notifyAddress } from "../context.ts";
import { findInventory, lookForHub } from "../find_fleet.ts";
import { isAtTerminal, showConsole } from "../screen.ts";

/** Whether someone at a terminal has no inventory, and may make one. */
function isNewcomer(
  { host, inventory, kiosk, readOnly }: Context,
  { troubles }: HubSearch,
): boolean {
  return !host && !kiosk && !readOnly && troubles.length === 0 && isAtTerminal() &&
    locateInventory(inventory) === undefined;
}

/** The console on the caller's projectors, at a hub or directly. */
export async function openConsole(context: Context): Promise<number> {
  const network = systemNetwork({ paced: true, takesTurns: true });
  const search = await lookForHub(context, { console: true, traffic: true });
  const { hub } = search;
  if (hub) {
    const path = hub.snapshot().info.inventoryPath;
    const store = path === null ? undefined : new InventoryFile(path);
    return showConsole(context, { fleet: hub, close: () => hub.close() }, store, network);
  }
  if (isNewcomer(context, search)) return (await import("./welcome.ts")).welcome(context, network);
  const source = findInventory(context, search);
  const file = source instanceof InventoryFile ? source : undefined;
  const options = { search, notify: notifyAddress(context) };
  return showConsole(context, await openOwnFleet(source, options, network), file, network);
}
