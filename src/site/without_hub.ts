import { defaultSockets, SYSTEM_UNIT } from "../hub/places.ts";
import { addressKey, type Inventory } from "../inventory/mod.ts";
import { realPathOf, statOf } from "../platform/files.ts";
import { someOf } from "../text/phrases.ts";
import { type HubSearch, servedHere } from "./find_hub.ts";

// What it means that a look for a hub has found none for the caller's inventory.

/** Whether anything in an inventory needs a hub. */
function needsHub({ hours, schedule, alerts, gateways, projectors }: Inventory): boolean {
  const hasAlerts = alerts.webhook || alerts.channels || alerts.heartbeat;
  if (hours || gateways || hasAlerts || schedule.length > 0) return true;
  return projectors.some(({ idleOffMinutes }) => idleOffMinutes);
}

/** A running hub whose inventory is another file, and has some of the same projectors. */
interface OverlappingHub {
  /** A sentence that says that the inventories differ. */
  text: string;
  /** The names of some projectors that both have. */
  shared: string;
}

function overlappingHubs(
  { others }: HubSearch,
  { projectors }: Inventory,
  path: string,
): OverlappingHub[] {
  return others.flatMap(({ socket, inventoryPath, addresses }) => {
    const shared = projectors.filter((one) => one.enabled && addresses.has(addressKey(one)));
    if (shared.length === 0) return [];
    const text = `${path} is not the inventory of the hub at ${socket}, which is ${inventoryPath}.`;
    return { text, shared: someOf(shared.map(({ name }) => name), 3) };
  });
}

/** What there is to say of going on directly: that a hub should be there, or has the same projectors. */
export function troublesWithout(
  search: HubSearch,
  inventory: Inventory,
  path: string,
  isConsole = false,
): string[] {
  const overlaps = overlappingHubs(search, inventory, path)
    .map(({ text, shared }) => `${text} Both will fight for ${shared}; --socket uses the hub.`);
  if (search.troubles.length > 0) return [...search.troubles, ...overlaps];
  const realPath = realPathOf(path);
  const isMissed = isConsole || needsHub(inventory);
  const stopped = defaultSockets().find((socket) => isMissed && servedHere(socket, realPath));
  const isEnabled = realPath === SYSTEM_UNIT.inventory && statOf(SYSTEM_UNIT.link);
  const absent = stopped ?? (isEnabled ? defaultSockets()[0] : undefined);
  if (!absent) return overlaps;
  return [`going on without the hub at ${absent}: it is not running`, ...overlaps];
}

/** Why an inventory looks like a stray copy of a running hub's, and what to do; undefined if it does not. */
export function whyStray(
  search: HubSearch,
  inventory: Inventory,
  path: string,
): string | undefined {
  const [overlap] = overlappingHubs(search, inventory, path);
  if (!overlap) return undefined;
  return `${overlap.text} That hub has ${overlap.shared} too. ` +
    "Delete this copy, or use the hub with --socket.";
}

/** Why the hub of these projectors would not see what is stored here; undefined if it would. */
export function whyHubWouldNotSee(
  search: HubSearch,
  inventory: Inventory,
  path: string,
): string | undefined {
  const stray = whyStray(search, inventory, path);
  if (stray) return stray;
  // A hub of the same user has the same state folder, and reads it when it is back.
  const isAnothers = (socket: string): boolean => statOf(socket)?.uid !== Deno.uid();
  if (search.unusable.some(isAnothers)) return `This run is ${search.troubles.join(", and ")}.`;
  const isSystemHubDown = statOf(SYSTEM_UNIT.link) && search.others.length === 0;
  return isSystemHubDown ? "This machine's hub, pjconsole-hub.service, is not running." : undefined;
}
