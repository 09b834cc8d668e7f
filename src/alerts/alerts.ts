import type { FleetChange, LocalFleet } from "../fleet/mod.ts";
import type { Inventory } from "../inventory/mod.ts";
import { Alarm, type Cancel, type Clock, within } from "../platform/clock.ts";
import { type Alert, partsOf } from "./alert.ts";
import { audienceTest, isAboutProjector } from "./audience.ts";
import { ChannelSender, idOf } from "./channel_sender.ts";
import { channelsOf, loadSenders, type send } from "./channels/send.ts";
import { compose } from "./compose.ts";
import { type AlertRecord, lastEventIn } from "./record.ts";
import { Standing } from "./standing.ts";
import { type Item, type Knowledge, untoldTo } from "./untold.ts";
import { headline } from "./wording.ts";

/** What alerts need from their hub. */
export interface AlertOptions {
  clock: Clock;
  record: AlertRecord;
  fleet: Pick<LocalFleet, "find" | "info" | "setTrouble">;
  subscribe(listener: (change: FleetChange) => void): Cancel;
  isSilenced(name: string): boolean;
  send: typeof send;
  log(line: string): void;
  lookEveryMs: number;
}

/** A batch goes out when nothing has joined it for a while, or when it is old. */
const BATCH_MS = { quiet: 3000, most: 20_000 };
/** How long a stop waits for the last messages to go out. */
const STOP_WAIT_MS = 1200;

/**
 * Takes troubles through four stages: what stands (`standing.ts`), what is silenced (`audience.ts`),
 * what is untold (`untold.ts`), and delivery (`channel_sender.ts`).
 */
export class Alerts {
  readonly #options: AlertOptions;
  readonly #standing: Standing;
  readonly #ended: Map<string, Alert>;
  readonly #alarm: Alarm;
  readonly #unsubscribe: Cancel;
  /** The projectors that have changed since the last look. */
  readonly #changed = new Set<string>();
  #inventory: Inventory;
  #senders: ChannelSender[] = [];
  #batch: { firstAt: number; lastAt: number } | undefined;
  #lastEvent: number;
  #hasNews = false;

  constructor(inventory: Inventory, options: AlertOptions) {
    const { clock, record, subscribe } = options;
    this.#options = options;
    this.#inventory = inventory;
    this.#ended = new Map(record.value.ended);
    this.#lastEvent = lastEventIn(record);
    this.#standing = new Standing(clock, record.value.standing, (...args) => this.#note(...args));
    this.#alarm = new Alarm(clock, () => this.#look());
    this.#unsubscribe = subscribe(({ patches = [] }) => {
      for (const patch of patches) {
        const isOnlySeen = "seenAt" in patch && Object.keys(patch).length === 2;
        if (!isOnlySeen) this.#changed.add(patch.name);
      }
    });
    this.configure(inventory);
  }

  /** Takes the projectors and the channels of an inventory. */
  configure(inventory: Inventory): void {
    const { fleet, record } = this.#options;
    this.#inventory = inventory;
    this.#standing.offlineMs = inventory.alerts.offlineSeconds * 1000;
    for (const { name } of inventory.projectors) this.#changed.add(name);
    for (const alert of this.#standing.troubles.values()) {
      if (isAboutProjector(alert)) this.#changed.add(alert.subject);
    }
    const old = new Map(this.#senders.map((sender) => [sender.id, sender]));
    const channels = new Map(channelsOf(inventory.alerts).map((one) => [idOf(one), one]));
    this.#senders = [...channels].map(([id, channel]) => {
      const existing = old.get(id);
      if (existing) {
        existing.configure(channel);
        return existing;
      }
      return new ChannelSender(channel, {
        ...this.#options,
        onTold: () => this.#save(),
        onTrouble: (topic, trouble) => fleet.setTrouble(topic, trouble),
      });
    });
    for (const [id, sender] of old) if (!channels.has(id)) sender.close();
    loadSenders([...channels.values()]);
    if (channels.size > 0 || record.value.channels.length > 0) this.#save();
    this.#alarm.in(0);
  }

  /** Stops, after a short try at what is still untold. The rest is told after the next start. */
  async stop(): Promise<void> {
    this.#alarm.clear();
    this.#unsubscribe();
    this.#deliver();
    const sending = Promise.all(this.#senders.map(({ sending }) => sending));
    await within(this.#options.clock, STOP_WAIT_MS, sending);
    for (const sender of this.#senders) sender.close();
  }

  #look(): void {
    const { clock, fleet, record, lookEveryMs } = this.#options;
    record.refresh();
    for (const name of new Set([...this.#changed, ...this.#standing.undecided])) {
      this.#standing.observe(name, fleet.find(name));
    }
    this.#changed.clear();
    this.#standing.observeHub(fleet.info.troubles ?? {});
    const ticks = clock.ticks();
    if (this.#hasNews || lastEventIn(record) !== this.#lastEvent) {
      this.#batch = { firstAt: this.#batch?.firstAt ?? ticks, lastAt: ticks };
      this.#lastEvent = lastEventIn(record);
      this.#hasNews = false;
      this.#save();
    }
    const batch = this.#batch;
    const isGathering = batch && ticks - batch.lastAt < BATCH_MS.quiet &&
      ticks - batch.firstAt < BATCH_MS.most;
    if (!isGathering) {
      this.#batch = undefined;
      this.#deliver();
    }
    this.#alarm.in(lookEveryMs);
  }

  #note(key: string, alert: Alert): void {
    this.#hasNews = true;
    if (alert.state === "clear") this.#ended.set(key, alert);
    else this.#ended.delete(key);
    // The hub's own troubles are in its log already, as warnings.
    const [subject] = partsOf(key);
    if (subject !== null) this.#options.log(`${alert.subject}: ${headline(alert)}`);
  }

  #deliver(): void {
    const { clock, fleet, record, isSilenced } = this.#options;
    const now = clock.now();
    const current = { standing: this.#standing.troubles, ended: this.#ended, record, now };
    for (const sender of this.#senders) {
      const itemsFor = (who: Knowledge): Item[] => {
        const untold = untoldTo(who, current);
        if (untold.length === 0) return [];
        const mayHear = audienceTest(sender.channel.targets, this.#inventory, isSilenced);
        return untold.filter(({ alert }) => mayHear(alert));
      };
      sender.deliver(
        itemsFor,
        (items) => compose(items, this.#inventory, fleet.info.inventoryPath, now),
      );
    }
  }

  #save(): void {
    const { record } = this.#options;
    const recipients = this.#senders.flatMap((sender) => sender.recipients);
    for (const key of this.#ended.keys()) {
      if (!recipients.some(({ told }) => told.has(key))) this.#ended.delete(key);
    }
    record.value.standing = [...this.#standing.troubles];
    record.value.ended = [...this.#ended];
    record.value.channels = recipients.map(({ id, told, lastEvent }) => ({
      id,
      told: [...told],
      lastEvent,
    }));
    record.save();
  }
}
