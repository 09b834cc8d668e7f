import { basename } from "node:path";
import type { Automation } from "../automation/automation.ts";
import { Interventions } from "../automation/interventions.ts";
import type { Network } from "../client/mod.ts";
import { type FleetInfo, type HistoryEntry, type HistoryQuery, LocalFleet } from "../fleet/mod.ts";
import { History, observations } from "../history/mod.ts";
import type { LinkRecorder } from "../history/link_recorder.ts";
import type { WatchRecorder } from "../history/watch_recorder.ts";
import type { Inventory, InventoryStore, ParsedInventory } from "../inventory/mod.ts";
import type { Address } from "../platform/address.ts";
import type { Clock } from "../platform/clock.ts";
import { realPathOf } from "../platform/files.ts";
import { loginName, stateFolder } from "../platform/folders.ts";
import type { StateFolder } from "../platform/state_file.ts";
import { loadProfiles, profileFolder, Profiles } from "../profiles/mod.ts";
import { MemoryFile } from "../projector/memory_file.ts";
import { InternalErrors } from "./internal_errors.ts";
import { type InventorySource, loadForHub, loadInventory, noteBroken } from "./inventory_source.ts";
import { type Part, PartRunner } from "./parts.ts";
import { Probes } from "./probes.ts";
import { findSitePlace } from "./site_folder.ts";
import { servicesFor } from "./site_services.ts";

/** What a fleet is for. `watch` polls until it is closed, and `records` contacts no projector. */
export type Purpose = "watch" | "read" | "command" | "probe" | "records";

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
  stateFolder?: string | undefined;
  beatMs?: number | undefined;
}

/** The wall clock may be set at any time, so it is looked at this often. */
const LOOK_EVERY_MS = 1000;

/** A fleet in this process, with its inventory, its history and its files. Its parts do the work. */
export class Site {
  readonly fleet: LocalFleet;
  readonly history: History;
  readonly interventions: Interventions;
  readonly probes: Probes;
  readonly errors: InternalErrors;
  readonly clock: Clock;
  readonly purpose: Purpose;
  readonly beatMs: number | undefined;
  /** Undefined where the inventory has no store. */
  readonly source: InventorySource | undefined;
  /** The state folder, and this inventory's own files in it. The demo has neither. */
  readonly stateFolder: string | undefined;
  readonly folder: StateFolder;
  /** What tells this site from others in the files that they share. */
  readonly key: string;
  inventory: Inventory;
  /** These are set by their parts, for as long as those run. */
  automation: Automation | undefined;
  watchRecorder: WatchRecorder | undefined;
  linkRecorder: LinkRecorder | undefined;

  readonly #notify: Address | undefined;
  readonly #memory: MemoryFile | undefined;
  #runners: PartRunner[] = [];

  /** Loads the inventory and sets a fleet up on it. The demo touches none of the user's files. */
  static async open(options: SiteOptions): Promise<Site> {
    const isDemo = options.mode === "demo";
    return new Site(
      options,
      isDemo ? { profiles: new Profiles(), warnings: [] } : await loadProfiles(),
    );
  }

  private constructor(options: SiteOptions, loaded: Awaited<ReturnType<typeof loadProfiles>>) {
    const { source, mode, purpose, network, traffic } = options;
    const { clock } = network;
    this.clock = clock;
    this.purpose = purpose;
    this.beatMs = options.beatMs;
    this.#notify = options.notify;
    const store = "load" in source ? source : undefined;
    const state = mode === "demo" ? undefined : options.stateFolder ?? stateFolder();
    this.stateFolder = state;
    const place = store && state ? findSitePlace(state, store.path) : undefined;
    this.key = place?.key ?? "";
    this.folder = {
      path: place?.path,
      restores: mode === "hub",
      onTrouble: (file, trouble) => this.fleet.setTrouble(file, trouble),
    };
    const stamp = store?.stamp() ?? "";
    const { parsed, error } = this.#load(source, mode);
    this.source = store && { store, stamp, text: parsed.text, secretFiles: parsed.secretFiles };
    this.inventory = parsed.inventory;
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
      polling: this.isWatched,
      user: loginName(),
      memory: this.#memory,
      staggerFolder: state && `${state}/stagger`,
      history: (query) => this.#search(query),
      services: (user) => servicesFor(this, user),
      onRead: (by) => this.automation?.noteReading(by),
      onError: mode === "hub" ? (_, error) => this.errors.note("the polling", error) : undefined,
      info: {
        mode,
        canProbe: true,
        title: basename(store?.path ?? ""),
        inventoryPath: store && state ? realPathOf(store.path) : null,
        operators: mode === "hub" ? 0 : 1,
        ...state &&
          { folders: { state: realPathOf(state), profiles: realPathOf(profileFolder()) } },
      },
    });
    this.errors = new InternalErrors(this.fleet, clock);
    this.probes = new Probes(this.fleet, this.history, clock);
    this.interventions = new Interventions(this.folder, this.inventory.projectors);
    this.fleet.warn("profiles", loaded.warnings);
    this.#note(parsed);
    noteBroken(this.fleet, error);
  }

  /** Whether it polls until it is closed, as a console and a hub do. */
  get isWatched(): boolean {
    return this.purpose === "watch";
  }

  get lookEveryMs(): number {
    return this.beatMs ?? LOOK_EVERY_MS;
  }

  /** Starts the parts in their order, and the polling. Resolves when each runs, or has failed to. */
  async start(parts: readonly Part[]): Promise<void> {
    this.#runners = parts.map((part) => new PartRunner(part, this));
    const starts = this.#runners.map((runner) => runner.start());
    this.fleet.start();
    if (this.#notify) this.fleet.listen(this.#notify);
    await Promise.all(starts);
  }

  /** Takes a new inventory, and hands it to the parts. */
  reload(parsed: ParsedInventory): void {
    const source = this.source!;
    source.text = parsed.text;
    source.secretFiles = parsed.secretFiles;
    this.inventory = parsed.inventory;
    // A link may have been pointed elsewhere.
    if (this.stateFolder) this.fleet.setInfo({ inventoryPath: realPathOf(source.store.path) });
    this.interventions.refresh(parsed.inventory.projectors);
    this.fleet.reconfigure(parsed.inventory);
    this.#note(parsed);
    for (const runner of this.#runners) runner.reload(parsed.inventory);
  }

  /** Stops in this order: the parts from the last to the first, the fleet, and what records it. */
  async close(): Promise<void> {
    const runners = this.#runners.toReversed();
    for (const runner of runners) if (!runner.part.outlivesFleet) await runner.stop();
    await this.fleet.close();
    this.#memory?.flush();
    for (const runner of runners) if (runner.part.outlivesFleet) await runner.stop();
    // A run that only reads is recorded once at its end, which is cheaper than after every reply.
    if (this.purpose === "read") {
      this.history.add(observations(this.fleet.snapshot().projectors, this.clock.now()));
    }
    this.errors.stop();
    await this.history.close();
  }

  /** The inventory to start on. `error` says why that is not the one in the file. */
  #load(
    source: SiteOptions["source"],
    mode: FleetInfo["mode"],
  ): { parsed: ParsedInventory; error?: Error } {
    if (!("load" in source)) {
      return {
        parsed: {
          inventory: source,
          warnings: [],
          holdsPasswords: false,
          text: "",
          secretFiles: new Map(),
        },
      };
    }
    if (mode === "hub") return loadForHub(source, this.folder);
    if (this.purpose === "records") return { parsed: source.load({ needsPasswords: false }) };
    return { parsed: loadInventory(source, { tolerates: "passwords" }, false) };
  }

  #note({ inventory, warnings }: ParsedInventory): void {
    const { projectors, history: { keepDays } } = inventory;
    this.fleet.warn("inventory", warnings);
    if (!this.source) return;
    this.history.keep(projectors.map(({ name }) => name), keepDays);
    this.history.follow(this.fleet.info.inventoryPath ?? "", projectors);
  }

  #search({ targets, ...query }: HistoryQuery): Promise<HistoryEntry[]> {
    const projectors = targets && this.history.resolve(targets, this.inventory.projectors);
    return this.history.find({ ...query, projectors: projectors ?? query.projectors });
  }
}
