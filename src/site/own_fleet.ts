import type { Network } from "../client/mod.ts";
import type { Fleet } from "../fleet/mod.ts";
import { type Inventory, InventoryFile } from "../inventory/mod.ts";
import type { Address } from "../platform/address.ts";
import type { HubSearch } from "./find_hub.ts";
import { HandOver } from "./hand_over.ts";
import { Site } from "./site.ts";
import { startDirect } from "./site_parts.ts";
import { troublesWithout } from "./without_hub.ts";

/** A fleet as the console gets it. */
export interface Watched {
  fleet: Fleet;
  /** Starts the work that need not come before the first frame. */
  start?(): void;
  close(): Promise<void>;
}

/** A site that no hub will take over, as the console gets it. */
export function watchedOf(site: Site): Watched {
  return { fleet: site.fleet, start: () => startDirect(site), close: () => site.close() };
}

/** What a console has found out before it sets up a fleet of its own. */
export interface OwnFleetOptions {
  search: Omit<HubSearch, "hub">;
  notify: Address | undefined;
}

/** Without a hub, polls and keys share one thread. With more projectors than this, that shows. */
const MOST_WITHOUT_HUB = 2000;

function adviceOnSize({ projectors }: Inventory): string[] {
  const count = projectors.filter(({ enabled }) => enabled).length;
  if (count <= MOST_WITHOUT_HUB) return [];
  return [
    `With ${count} projectors, keys and polls are quicker through a hub: run "pjconsole serve"`,
  ];
}

/** What an inventory asks for that only a hub does. Hours and the schedule are in the footer. */
function whatIsOff({ alerts, gateways }: Inventory): string[] {
  const parts: string[] = [];
  if (alerts.webhook || alerts.channels || alerts.heartbeat) parts.push("alerts");
  if (gateways) parts.push("gateways");
  if (parts.length === 0) return [];
  const what = parts.join(" and ");
  return [`The inventory's ${what} are off: they need a hub, which is "pjconsole serve"`];
}

/** The fleet of a console that has no hub. It hands over to the hub of its file, if one appears. */
export async function openOwnFleet(
  source: InventoryFile | Inventory,
  { search, notify }: OwnFleetOptions,
  network: Network,
): Promise<Watched> {
  const site = await Site.open({
    source,
    mode: "direct",
    purpose: "watch",
    network,
    traffic: true,
    notify,
  });
  if (!(source instanceof InventoryFile)) return watchedOf(site);
  const troubles = troublesWithout(search, site.inventory, source.path, true);
  site.fleet.warn(
    "hub",
    troubles.length > 0
      ? troubles
      : [...whatIsOff(site.inventory), ...adviceOnSize(site.inventory)],
  );
  const fleet = new HandOver(site, network.clock);
  return { fleet, start: () => startDirect(site), close: () => fleet.close() };
}
