import { basename } from "node:path";
import { Automation } from "../automation/automation.ts";
import type { Network } from "../client/mod.ts";
import {
  type FleetInfo,
  type HistoryEntry,
  type HistoryQuery,
  LocalFleet,
  Refusal,
} from "../fleet/mod.ts";
import { LONGEST_NOTE, type Services } from "../fleet/services.ts";
import { History, observations, record } from "../history/mod.ts";
import { Watchman } from "../history/watchman.ts";
import type { Inventory, InventoryStore, ParsedInventory } from "../inventory/mod.ts";
import type { Address } from "../platform/address.ts";
import type { Cancel, Clock } from "../platform/clock.ts";
import { realPathOf } from "../platform/files.ts";
import { loginName, stateFolder } from "../platform/folders.ts";
import { fingerprint } from "../platform/machine_lock.ts";
import type { StateFolder } from "../platform/state_file.ts";
import { loadProfiles, profileFolder, Profiles } from "../profiles/mod.ts";
import { watchProfiles } from "../profiles/watch.ts";
import { MemoryFile } from "../projector/memory_file.ts";
import { followInventory, loadInventory } from "./inventory_source.ts";

/** What a fleet is for. `watch` polls until it is closed, and `records` contacts no projector. */
export type Purpose = "watch" | "read" | "command" | "records";

/** How a fleet is set up in this process. */
export interface SiteOptions {
  /** A store is loaded, and followed while watching; a bare inventory stays as it is. */
  source: InventoryStore | Inventory;
  mode: FleetInfo["mode"];
  purpose: Purpose;
  network: Network;
  traffic: boolean;
  notify?: Address | undefined;
  /** For a simulation: another state folder, and a slower beat for all that only looks. */
  stateFolder?: string;
  idleClock?: Clock;
}

/** A fleet in this process, with its inventory, history, profiles, memory and hours wired to it. */
export class Site {
  readonly fleet: LocalFleet;
  readonly history: History;
  readonly automation: Automation;
  /** The state folder, and this inventory's own files in it. The demo has neither. */
  readonly stateFolder: string | undefined;
  readonly folder: StateFolder;
  inventory: Inventory;

  readonly #options: SiteOptions;
  readonly #store: InventoryStore | undefined;
  readonly #stamp: string;
  readonly #memory: MemoryFile | undefined;
  readonly #stops: Cancel[] = [];
  readonly #reloadListeners: ((inventory: Inventory) => void)[] = [];
  #watchman: Watchman | undefined;

  /** Loads the inventory and sets a fleet up on it. The demo touches none of the user's files. */
  static async open(options: SiteOptions): Promise<Site> {
    const isDemo = options.mode === "demo";
    return new Site(
      options,
      isDemo ? { profiles: new Profiles(), warnings: [] } : await loadProfiles(),
    );
  }

  private constructor(options: SiteOptions, loaded: Awaited<ReturnType<typeof loadProfiles>>) {
    const { source, mode, purpose, network, traffic } = this.#options = options;
    const { clock } = network;
    const store = this.#store = "load" in source ? source : undefined;
    this.#stamp = store?.stamp() ?? "";
    const parsed = store
      ? loadInventory(
        store,
        purpose === "records"
          ? { needsPasswords: false }
          : { tolerates: mode === "hub" ? "entries" : "passwords" },
        mode === "hub",
      )
      : { inventory: source as Inventory, warnings: [] };
    this.inventory = parsed.inventory;
    const state = this.stateFolder = mode === "demo"
      ? undefined
      : options.stateFolder ?? stateFolder();
    const inventoryPath = store && state ? realPathOf(store.path) : null;
    this.folder = {
      path: inventoryPath ? `${state}/sites/${fingerprint(inventoryPath)}` : undefined,
      onTrouble: (file, trouble) => this.fleet.setTrouble(file, trouble),
    };
    this.history = new History({
      folder: state,
      clock,
      onTrouble: (trouble) => this.fleet.setTrouble("history", trouble),
    });
    this.#memory = state ? new MemoryFile(`${state}/projectors.cache`, clock) : undefined;
    this.fleet = new LocalFleet(this.inventory, {
      network,
      traffic,
      profiles: loaded.profiles,
      polling: purpose === "watch",
      user: loginName(),
      memory: this.#memory,
      history: (query) => this.#search(query),
      services: (user) => this.#servicesFor(user),
      onRead: () => purpose === "watch" ? this.automation.probeDisk() : this.automation.look(),
      info: {
        mode,
        title: basename(store?.path ?? ""),
        inventoryPath,
        operators: mode === "hub" ? 0 : 1,
        ...state &&
          { folders: { state: realPathOf(state), profiles: realPathOf(profileFolder()) } },
      },
    });
    this.fleet.warn("profiles", loaded.warnings);
    this.#note(parsed);
    if (purpose === "watch" || purpose === "command") {
      this.#stops.push(record(this.fleet, this.history, clock));
    }
    this.automation = new Automation(this.inventory, {
      clock,
      folder: this.folder,
      fleetOf: (user) => this.fleet.usedBy(user),
      annotate: (name, changes) => this.fleet.annotate(name, changes),
      record: (entries) => this.history.add(entries.map((entry) => ({ entry }))),
    });
  }

  /** Starts the work that need not come before the first frame. */
  start(lookEveryMs?: number): void {
    const { purpose, notify, network, idleClock = network.clock } = this.#options;
    this.fleet.start();
    if (notify) this.fleet.listen(notify);
    if (purpose !== "watch") return;
    this.automation.watch(lookEveryMs);
    this.#watchman = new Watchman(this.fleet, this.history, network.clock, lookEveryMs);
    if (this.#store) {
      this.#stops.push(
        followInventory(this.#store, this.#stamp, idleClock, this, (next) => this.#reload(next)),
      );
    }
    if (!this.stateFolder) return;
    this.#stops.push(watchProfiles(idleClock, ({ profiles, warnings }) => {
      this.fleet.setProfiles(profiles);
      this.fleet.warn("profiles", warnings);
    }));
  }

  onReload(listener: (inventory: Inventory) => void): void {
    this.#reloadListeners.push(listener);
  }

  /** Stops in this order: what gives commands, the fleet, and last what records their outcomes. */
  async close(): Promise<void> {
    this.automation.stop();
    this.#watchman?.stop();
    await this.fleet.close();
    this.#memory?.flush();
    for (const stop of this.#stops) stop();
    // A reading is recorded once, whole, which spares it the cost of following every reply.
    if (this.#options.purpose === "read") {
      this.history.add(
        observations(this.fleet.snapshot().projectors, this.#options.network.clock.now()),
      );
    }
    await this.history.close();
  }

  #note({ inventory, warnings }: Pick<ParsedInventory, "inventory" | "warnings">): void {
    const { projectors, history: { keepDays } } = inventory;
    this.fleet.warn("inventory", warnings);
    if (!this.#store) return;
    this.history.keep(projectors.map(({ name }) => name), keepDays);
    this.history.follow(this.fleet.info.inventoryPath ?? "", projectors);
  }

  #reload(parsed: ParsedInventory): void {
    this.fleet.reconfigure(this.inventory = parsed.inventory);
    this.#note(parsed);
    this.automation.reconfigure(parsed.inventory);
    for (const listener of this.#reloadListeners) listener(parsed.inventory);
  }

  #search({ targets, ...query }: HistoryQuery): Promise<HistoryEntry[]> {
    const projectors = targets && this.history.resolve(targets, this.inventory.projectors);
    return this.history.find({ ...query, projectors: projectors ?? query.projectors });
  }

  #writeNote(projectors: readonly string[], what: string, by: string): void {
    if (what === "" || what.length > LONGEST_NOTE) {
      throw new Refusal(`A note must have 1 to ${LONGEST_NOTE} characters`);
    }
    const names = new Set(projectors);
    const [stranger] = names.difference(new Set(this.inventory.projectors.map(({ name }) => name)));
    if (stranger !== undefined) throw new Refusal(`There is no projector "${stranger}"`);
    const entry = { at: this.#options.network.clock.now(), kind: "note", what, by } as const;
    this.history.insist(
      [...names].map((projector) => ({ ...entry, projector, outcome: null, detail: null })),
    );
  }

  #servicesFor(user: string): Services {
    return {
      mark: (request) => Promise.try(() => this.automation.mark(request, user)),
      note: (projectors, text) => Promise.try(() => this.#writeNote(projectors, text.trim(), user)),
      stories: (query) => {
        this.#watchman?.beat();
        return this.history.stories(query);
      },
      testAlerts: async () => {
        const { channelsOf, testChannels } = await import("../alerts/channels/send.ts");
        return testChannels(
          channelsOf(this.inventory.alerts),
          user,
          this.#options.network.clock.now(),
        );
      },
    };
  }
}
