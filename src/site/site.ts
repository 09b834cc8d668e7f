import { basename } from "node:path";
import type { Network } from "../client/mod.ts";
import { type FleetInfo, LocalFleet } from "../fleet/mod.ts";
import { History, observations, record } from "../history/mod.ts";
import { type Inventory, type InventoryStore, watchInventory } from "../inventory/mod.ts";
import type { Address } from "../platform/address.ts";
import type { Cancel } from "../platform/clock.ts";
import { realPathOf } from "../platform/files.ts";
import { loginName, stateFolder } from "../platform/folders.ts";
import { loadProfiles, Profiles } from "../profiles/mod.ts";
import { MemoryFile } from "../projector/memory_file.ts";

/** What a fleet is for: `watch` polls until it is closed; the others act once. */
export type Purpose = "watch" | "read" | "command";

/** How a fleet is hosted in this process. */
export interface SiteOptions {
  /** A store is loaded, and followed while watching; a bare inventory stays as it is. */
  source: InventoryStore | Inventory;
  mode: FleetInfo["mode"];
  purpose: Purpose;
  network: Network;
  traffic: boolean;
  notify?: Address | undefined;
  onReload?: (inventory: Inventory) => void;
}

/** A fleet in this process, with its history, profiles and inventory wired to it. */
export interface Site {
  fleet: LocalFleet;
  history: History;
  inventory: Inventory;
  /** Starts the work that need not come before the first frame. */
  start(): void;
  close(): Promise<void>;
}

/** Loads the inventory and sets a fleet up on it. The demo touches none of the user's files. */
export async function openSite(options: SiteOptions): Promise<Site> {
  const { source, mode, purpose, network, traffic } = options;
  const { clock } = network;
  const store = "load" in source ? source : undefined;
  const stamp = store?.stamp() ?? "";
  const { inventory, warnings } = store?.load() ?? { inventory: source as Inventory, warnings: [] };
  const isDemo = mode === "demo";
  const loaded = isDemo ? { profiles: new Profiles(), warnings: [] } : await loadProfiles();
  const history = new History({
    folder: isDemo ? undefined : stateFolder(),
    clock,
    onTrouble: (warning) => fleet.warn("history", warning === null ? [] : [warning]),
  });
  const memory = isDemo ? undefined : new MemoryFile(`${stateFolder()}/projectors.cache`, clock);
  const fleet: LocalFleet = new LocalFleet(inventory, {
    network,
    traffic,
    profiles: loaded.profiles,
    polling: purpose === "watch",
    user: loginName(),
    history: (query) => history.find(query),
    memory,
    info: {
      mode,
      title: basename(store?.path ?? ""),
      inventoryPath: store && !isDemo ? realPathOf(store.path) : null,
      operators: mode === "hub" ? 0 : 1,
    },
  });
  const keep = ({ projectors, history: { keepDays } }: Inventory): void =>
    history.keep(projectors.map(({ name }) => name), keepDays);
  fleet.warn("inventory", warnings);
  fleet.warn("profiles", loaded.warnings);
  if (store) keep(inventory);

  const stops: Cancel[] = purpose === "read" ? [] : [record(fleet, history, clock)];
  const reload: Parameters<typeof watchInventory>[3] = (result) => {
    if (result instanceof Error) {
      return fleet.warn("inventory", [`Still on the last good inventory. ${result.message}`]);
    }
    fleet.reconfigure(site.inventory = result.inventory);
    fleet.warn("inventory", result.warnings);
    keep(result.inventory);
    options.onReload?.(result.inventory);
  };
  const site: Site = {
    fleet,
    history,
    inventory,
    start() {
      fleet.start();
      if (store && purpose === "watch") stops.push(watchInventory(store, stamp, clock, reload));
      if (options.notify) fleet.listen(options.notify);
    },
    async close() {
      await fleet.close();
      memory?.flush();
      for (const stop of stops) stop();
      // A reading is recorded once, whole, which spares it the cost of following every reply.
      if (purpose === "read") history.add(observations(fleet.snapshot().projectors, clock.now()));
      await history.close();
    },
  };
  return site;
}
