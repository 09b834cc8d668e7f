import type { Network, WireEvent } from "../client/mod.ts";
import { addressKey, type Inventory, type ProjectorConfig } from "../inventory/mod.ts";
import { type Address, formatAddress } from "../platform/address.ts";
import { Alarm, type Cancel } from "../platform/clock.ts";
import { causeOf } from "../platform/errors.ts";
import { Profiles } from "../profiles/mod.ts";
import { ChangeFeed } from "./change_feed.ts";
import type { Command, Submission } from "../projector/commands/command.ts";
import {
  type Fleet,
  type FleetChange,
  type FleetInfo,
  type FleetSnapshot,
  type HistoryEntry,
  type HistoryQuery,
  Refusal,
} from "./fleet.ts";
import { Dispatcher } from "./dispatcher.ts";
import type { LinkCounter } from "../projector/link_counter.ts";
import type { Loan } from "../projector/loan.ts";
import type { MemoryStore } from "../projector/memory.ts";
import type { Depth } from "../projector/polling/polls.ts";
import type { Services } from "./services.ts";
import type { Annotations, ProjectorState } from "../projector/state.ts";
import { noteNewcomer } from "./mix_ups.ts";
import { sharedTurnIn } from "./shared_stagger.ts";
import { Notifications } from "./notifications.ts";
import { Projector, type ProjectorOptions } from "../projector/projector.ts";

/** How a fleet in this process is set up. */
export interface LocalFleetOptions {
  network: Network;
  info?: Partial<FleetInfo>;
  profiles?: Profiles;
  /** False to read projectors only on request, as a one-off command does. */
  polling?: boolean;
  /** False where nobody reads the traffic. */
  traffic?: boolean;
  /** Who gives the commands. */
  user?: string;
  history?: (query: HistoryQuery) => HistoryEntry[] | Promise<HistoryEntry[]>;
  /** Where projectors are remembered between runs. */
  memory?: MemoryStore | undefined;
  /** The folder in which runs share the stagger. */
  staggerFolder?: string | undefined;
  /** The site's services, as a user gets them. */
  services?: (user: string) => Services;
  /** Called when a reading has ended, before its result is looked at. */
  onRead?: (by: string) => void;
  /** Hears of a bug in the work for one projector, which then starts again. Else it is thrown. */
  onError?: ((projector: string, error: unknown) => void) | undefined;
}

const RELISTEN_MS = 2000;
/** The fractional parts of its multiples are evenly spread, however many there are. */
const GOLDEN_RATIO = (Math.sqrt(5) - 1) / 2;

/** What makes two entries the same projector, whatever they are called and however else set up. */
function identityOf(config: ProjectorConfig): string {
  return JSON.stringify([
    addressKey(config),
    config.password,
    config.auth,
    config.enabled,
    config.problem,
  ]);
}

/** A fleet that this process polls and commands itself. */
export class LocalFleet implements Fleet {
  readonly #options: LocalFleetOptions;
  readonly #projectorOptions: ProjectorOptions;
  readonly #feed: ChangeFeed;
  readonly #dispatcher: Dispatcher;
  readonly #notifications: Notifications;
  readonly #warnings = new Map<string, readonly string[]>();
  readonly #troubles = new Map<string, string>();
  readonly #relisten: Alarm;
  #notifyAt: Address | undefined;
  #projectors = new Map<string, Projector>();
  #info: FleetInfo;
  #state: "new" | "running" | "closed" = "new";
  #retiring: Promise<unknown> = Promise.resolve();

  constructor(inventory: Inventory, options: LocalFleetOptions) {
    const { network, profiles = new Profiles(), polling = true, traffic = true, staggerFolder } =
      options;
    this.#options = options;
    this.#relisten = new Alarm(network.clock, () => this.listen(this.#notifyAt!));
    this.#dispatcher = new Dispatcher({
      clock: network.clock,
      projectors: () => this.#projectors,
      scenes: () => this.#info.scenes,
      sharedTurnOf: staggerFolder === undefined
        ? undefined
        : (circuit) => sharedTurnIn(staggerFolder, circuit, network.clock),
    });
    this.#feed = new ChangeFeed(
      network.clock,
      traffic,
      (ended) => this.#dispatcher.noteEnded(ended),
    );
    this.#projectorOptions = {
      network,
      profiles,
      polling,
      observer: this.#feed,
      memory: options.memory,
      onError: options.onError,
      onNewcomer: (projector, unit) => noteNewcomer(projector, unit, this.#projectors.values()),
      staggerOf: (circuit) => this.#dispatcher.staggerOf(circuit),
    };
    this.#notifications = new Notifications(network, this.#feed, () => this.#projectors.values());
    this.#info = {
      mode: "direct",
      title: "",
      inventoryPath: null,
      connected: true,
      readOnly: false,
      operators: 1,
      scenes: [],
      hasSchedule: false,
      nextRun: null,
      warnings: [],
      troubles: {},
      ...options.info,
    };
    this.#adopt(inventory);
  }

  /** Starts talking to the projectors. */
  start(): void {
    if (this.#state === "closed") return;
    this.#state = "running";
    for (const projector of this.#projectors.values()) projector.start();
  }

  /** Hears notifications at `address`. While that cannot be had, says so and goes on polling. */
  async listen(address: Address): Promise<void> {
    this.#notifyAt = address;
    try {
      await this.#notifications.listen(address);
      this.warn("notify", []);
    } catch (error) {
      const cause = /EADDRINUSE/.test(String(error)) ? "the port is taken" : causeOf(error);
      const where = `UDP ${formatAddress(address)}`;
      this.warn("notify", [`Cannot hear notifications on ${where}: ${cause}. Polling goes on.`]);
      if (this.#state !== "closed") this.#relisten.in(RELISTEN_MS);
    }
    if (this.#state === "closed") this.#notifications.close();
  }

  /** Takes a new inventory. A projector keeps state and queue unless address or credentials changed. */
  reconfigure(inventory: Inventory): void {
    const old = [...this.#projectors.values()];
    // What has gathered goes out under the old names.
    this.#feed.flush();
    this.#adopt(inventory);
    const closing = old.filter((projector) =>
      this.#projectors.get(projector.config.name) !== projector
    )
      .map((projector) => projector.close("its entry in the inventory changed"));
    for (const projector of this.#projectors.values()) {
      this.#feed.changed(projector, "state");
      if (projector.seen.reach.link === "auth-failed") projector.read("refresh");
    }
    this.#feed.flush({ ...this.snapshot(), notices: ["Inventory reloaded"] });
    // A projector with a new password must let go of its one connection before it is polled anew.
    this.#retiring = Promise.all([this.#retiring, ...closing]).then(() => {
      if (this.#state === "running") this.start();
    });
  }

  /** Bears a projector's silence for `ms`, because another process has just changed its power. */
  expectSilence(name: string, ms: number): void {
    this.#projectors.get(name)?.seen.changes.expectSilence(ms);
  }

  /** Takes it as right that the units at these projectors' addresses have come from other entries. */
  acceptUnits(names: readonly string[]): void {
    for (const name of names) this.#projectors.get(name)?.setFormerEntry(undefined);
  }

  /** Changes what is said of the fleet as a whole. */
  setInfo(changes: Partial<FleetInfo>): void {
    const isNews = Object.entries(changes).some(([key, value]) =>
      JSON.stringify(value) !== JSON.stringify(this.#info[key as keyof FleetInfo])
    );
    if (!isNews) return;
    this.#info = { ...this.#info, ...changes };
    this.#feed.flush({ info: this.#info });
  }

  /** Replaces the standing warnings on one topic. */
  warn(topic: string, warnings: readonly string[]): void {
    if (String(warnings) === String(this.#warnings.get(topic) ?? [])) return;
    this.#warnings.set(topic, warnings);
    this.#publishWarnings();
  }

  /** Sets, or with null ends, a warning that some work is not being done. `check` reports these. */
  setTrouble(topic: string, lines: string | null): void {
    // Logs, alerts and `check` give each trouble one line.
    const trouble = lines?.replaceAll("\n", "; ") ?? null;
    if (trouble === (this.#troubles.get(topic) ?? null)) return;
    if (trouble === null) this.#troubles.delete(topic);
    else this.#troubles.set(topic, trouble);
    this.#publishWarnings();
  }

  /** Changes what the site says of a projector. */
  annotate(name: string, changes: Annotations): void {
    const projector = this.#projectors.get(name);
    if (projector) this.#annotate(projector, changes);
  }

  /** Lends a projector's connection to `use`, which may also annotate it, whatever it is called by then. */
  lend<T>(
    name: string,
    use: (loan: Loan, annotate: (changes: Annotations) => void) => Promise<T>,
  ): Promise<T> {
    const projector = this.#projectors.get(name);
    if (!projector || this.#state === "closed") throw new Refusal(`"${name}" is no longer here`);
    return projector.lend((loan) => use(loan, (changes) => this.#annotate(projector, changes)));
  }

  /** What has been counted of a projector's link; undefined where it is not polled. */
  linkCounterOf(name: string): LinkCounter | undefined {
    return this.#projectors.get(name)?.linkCounter;
  }

  /** Gives news of the moment to consoles, and to the hub's log. */
  announce(notice: string): void {
    this.#feed.flush({ notices: [notice] });
  }

  /** Adds a line to the traffic that is not a projector's own, such as a gateway's. */
  logTraffic(subject: string, event: WireEvent, isRoutine: boolean): void {
    this.#feed.traffic?.(subject, event, isRoutine);
  }

  /** Says whether anyone reads the traffic, which is not gathered while nobody does. */
  setTrafficRead(isRead: boolean): void {
    this.#feed.isTrafficRead = isRead;
  }

  /** Takes new profiles. */
  setProfiles(profiles: Profiles): void {
    this.#projectorOptions.profiles = profiles;
    for (const projector of this.#projectors.values()) this.#feed.changed(projector, "state");
  }

  /** What holds for the fleet as a whole, without the cost of a snapshot. */
  get info(): FleetInfo {
    return this.#info;
  }

  /** Whether polls are being made, answered or not. With no projector to poll, they count as made. */
  get isPolling(): boolean {
    const polled = [...this.#projectors.values()].filter(({ config }) => config.enabled);
    return this.#state === "running" && (polled.length === 0 || polled.some((one) => one.isPolled));
  }

  /** Hands subscribers the changes that have gathered, so that `find` is up to date. */
  catchUp(): void {
    this.#feed.flush();
  }

  /** One projector as subscribers last heard of it, without the cost of a snapshot. */
  find(name: string): ProjectorState | undefined {
    const projector = this.#projectors.get(name);
    return projector && this.#feed.stateOf(projector);
  }

  get services(): Services | undefined {
    return this.#options.services?.(this.#user);
  }

  snapshot(): FleetSnapshot {
    this.#feed.flush();
    const projectors = [...this.#projectors.values()].map((p) => this.#feed.stateOf(p));
    return { info: this.#info, projectors };
  }

  subscribe(listener: (change: FleetChange) => void): Cancel {
    return this.#feed.subscribe(listener);
  }

  submit(submission: Submission, by = this.#user): Promise<Command[]> {
    return Promise.try(() => {
      if (this.#state === "closed") throw new Refusal("Cannot send: pjconsole is stopping");
      const commands = this.#dispatcher.submit(submission, by);
      // Connections are on their way, and nothing is written until history has heard of this.
      this.#feed.flush({ commands });
      return commands;
    });
  }

  cancel(ids: readonly number[], by = this.#user): Promise<void> {
    this.#dispatcher.cancel(ids, by);
    return Promise.resolve();
  }

  /** This fleet as someone else uses it: commands bear their name, and closing it closes nothing. */
  usedBy(user: string): Fleet {
    return {
      snapshot: () => this.snapshot(),
      subscribe: (listener) => this.subscribe(listener),
      submit: (submission) => this.submit(submission, user),
      cancel: (ids) => this.cancel(ids, user),
      read: (names, depth) => this.read(names, depth, user),
      history: (query) => this.history(query),
      close: () => Promise.resolve(),
      services: this.#options.services?.(user),
    };
  }

  async read(names: readonly string[], depth: Depth, by = this.#user): Promise<void> {
    await Promise.all(names.map((name) => this.#projectors.get(name)?.read(depth)));
    this.#options.onRead?.(by);
    this.#feed.flush();
  }

  history(query: HistoryQuery): Promise<HistoryEntry[]> {
    return Promise.try(() => this.#options.history?.(query) ?? []);
  }

  async close(): Promise<void> {
    this.#state = "closed";
    this.#relisten.clear();
    this.#notifications.close();
    const closing = [...this.#projectors.values()].map((p) => p.close("pjconsole stopped"));
    await Promise.all([this.#retiring, ...closing]);
    this.#feed.flush();
  }

  get #user(): string {
    return this.#options.user ?? "operator";
  }

  #annotate(projector: Projector, changes: Annotations): void {
    projector.annotations = { ...projector.annotations, ...changes };
    this.#feed.changed(projector, "state");
  }

  #publishWarnings(): void {
    const warnings = [...this.#warnings.values(), ...this.#troubles.values()].flat();
    this.setInfo({ warnings, troubles: Object.fromEntries(this.#troubles) });
  }

  #adopt({ projectors, scenes, schedule, hours = [], hotkeys = [] }: Inventory): void {
    const hasSchedule = schedule.length > 0;
    this.#info = { ...this.#info, scenes, schedule, hours, hotkeys, hasSchedule };
    const before = this.#projectors;
    const names = new Set(projectors.map(({ name }) => name));
    const free = Map.groupBy(before.values(), ({ config }) => identityOf(config));
    // Two entries may share an address, so the name decides first. One whose name is gone was renamed.
    const successorOf = (config: ProjectorConfig): Projector | undefined => {
      const same = free.size > 0 ? free.get(identityOf(config)) ?? [] : [];
      const index = same.findIndex(({ config: { name } }) =>
        name === config.name || same.length === 1 || !names.has(name)
      );
      return index < 0 ? undefined : same.splice(index, 1)[0];
    };
    this.#projectors = new Map(projectors.map((config, index) => {
      const old = successorOf(config);
      old?.reconfigure(config);
      const phase = index * GOLDEN_RATIO % 1;
      return [config.name, old ?? new Projector(config, phase, this.#projectorOptions)];
    }));
  }
}
