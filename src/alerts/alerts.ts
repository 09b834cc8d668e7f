import * as v from "valibot";
import type { FleetSnapshot } from "../fleet/mod.ts";
import { findScene, type Inventory, Targets } from "../inventory/mod.ts";
import { Alarm, type Clock, within } from "../platform/clock.ts";
import { fingerprint } from "../platform/machine_lock.ts";
import { StateFile, type StateFolder } from "../platform/state_file.ts";
import { ALERT, type Alert } from "./alert.ts";
import { type Channel, channelsOf, type send } from "./channels/send.ts";
import { CHANNEL_TOPIC, hasChanged, keyOf, Troubles } from "./troubles.ts";

const TROUBLES = v.array(v.tuple([v.string(), ALERT]));
const RECORD = v.object({
  standing: TROUBLES,
  /** What happened once, such as a missed run. Each is told even if it is long over. */
  events: v.array(v.object({ number: v.number(), alert: ALERT })),
  failedScenes: v.array(v.string()),
  channels: v.array(v.object({ id: v.string(), told: TROUBLES, lastEvent: v.number() })),
});

/** What alerts need from their hub. */
export interface AlertOptions {
  clock: Clock;
  folder: StateFolder;
  snapshot(): FleetSnapshot;
  send: typeof send;
  onTrouble(topic: string, trouble: string | null): void;
  lookEveryMs?: number | undefined;
}

/** One channel, and what it has been told. */
interface Line {
  id: string;
  channel: Channel;
  told: Map<string, Alert>;
  lastEvent: number;
  failures: number;
  /** The tick before which nothing is sent. */
  notBefore: number;
  sending?: Promise<void> | undefined;
}

const LOOK_EVERY_MS = 1000;
/** A batch goes out when nothing has joined it for a while, or when it is old. */
const BATCH_MS = { quiet: 3000, most: 20_000 };
const RETRY_MS = [2000, 10_000, 20_000];
const FINAL_RETRY_MS = 5 * 60_000;
const LONGEST_RETRY_MS = 6 * 3_600_000;
const MOST_EVENTS = 50;
const LAST_WORD_MS = 1200;

/** Tells each channel what it does not know yet. That is kept on disk, so each thing is told once. */
export class Alerts {
  readonly #options: AlertOptions;
  readonly #file: StateFile<v.InferOutput<typeof RECORD>>;
  readonly #troubles: Troubles;
  readonly #alarm: Alarm;
  #lines: Line[] = [];
  #offlineMs = 0;
  #batch: { firstAt: number; lastAt: number } | undefined;

  constructor(options: AlertOptions) {
    this.#options = options;
    const empty = { standing: [], events: [], failedScenes: [], channels: [] };
    this.#file = new StateFile(options.folder, "alerts.json", RECORD, empty);
    this.#troubles = new Troubles(options.clock, this.#file.value.standing);
    this.#alarm = new Alarm(options.clock, () => this.#look());
  }

  /** Sets the channels. One that is new hears of all that stands, and of nothing that is past. */
  configure(settings: Inventory["alerts"]): void {
    const { channels: stored, events } = this.#file.value;
    const old = this.#lines;
    this.#offlineMs = settings.offlineSeconds * 1000;
    this.#lines = channelsOf(settings).map((channel) => {
      const id = fingerprint(
        JSON.stringify([channel.kind, channel.url || channel.label, channel.to, channel.targets]),
      );
      const kept = stored.find((one) => one.id === id);
      const lastEvent = kept?.lastEvent ?? events.at(-1)?.number ?? 0;
      const line = old.find((one) => one.id === id) ??
        { id, channel, told: new Map(kept?.told), lastEvent, failures: 0, notBefore: 0 };
      // A new password deserves a try at once.
      if (JSON.stringify(line.channel) !== JSON.stringify(channel)) line.notBefore = 0;
      if (channel.problem) this.#report(line, `cannot be used: ${channel.problem}`);
      return Object.assign(line, { channel });
    });
    for (const line of old) if (!this.#lines.includes(line)) this.#report(line, null);
    if (this.#lines.length + stored.length > 0) this.#save();
    if (this.#lines.length > 0) this.#alarm.in(0);
  }

  /** Notes how an automatic run went. A failure clears with the scene's next good run. */
  noteScene(scene: string, failure: string | null): void {
    const record = this.#file.value;
    if (this.#lines.length === 0 || (failure === null && !record.failedScenes.includes(scene))) {
      return;
    }
    const alert: Alert = {
      kind: "scene",
      state: failure === null ? "clear" : "begin",
      subject: scene,
      detail: failure ?? "ran well",
      at: new Date(this.#options.clock.now()).toISOString(),
    };
    const number = (record.events.at(-1)?.number ?? 0) + 1;
    record.events = [...record.events.slice(1 - MOST_EVENTS), { number, alert }];
    record.failedScenes = [
      ...record.failedScenes.filter((one) => one !== scene),
      ...failure ? [scene] : [],
    ];
    this.#noteNews();
  }

  /** Stops, after a short try at what is still untold. The rest is told after the next start. */
  async stop(): Promise<void> {
    this.#alarm.clear();
    if (this.#lines.length === 0) return;
    this.#deliver(this.#options.snapshot());
    await within(
      this.#options.clock,
      LAST_WORD_MS,
      Promise.all(this.#lines.map(({ sending }) => sending)),
    );
  }

  #look(): void {
    if (this.#lines.length === 0) return;
    const { clock, snapshot, lookEveryMs = LOOK_EVERY_MS } = this.#options;
    const fleet = snapshot();
    this.#file.retry();
    if (this.#troubles.observe(fleet, this.#offlineMs)) this.#noteNews();
    const [ticks, batch] = [clock.ticks(), this.#batch];
    if (
      !batch || ticks - batch.lastAt >= BATCH_MS.quiet || ticks - batch.firstAt >= BATCH_MS.most
    ) {
      this.#batch = undefined;
      this.#deliver(fleet);
    }
    this.#alarm.in(lookEveryMs);
  }

  #noteNews(): void {
    const ticks = this.#options.clock.ticks();
    this.#batch = { firstAt: this.#batch?.firstAt ?? ticks, lastAt: ticks };
    this.#save();
  }

  #save(): void {
    this.#file.value.standing = [...this.#troubles.standing];
    this.#file.value.channels = this.#lines.map(({ id, told, lastEvent }) => ({
      id,
      told: [...told],
      lastEvent,
    }));
    this.#file.save();
  }

  #report({ id, channel }: Line, answer: string | null): void {
    this.#options.onTrouble(
      CHANNEL_TOPIC + id,
      answer && `Alerts are not getting out: ${channel.label} ${answer}`,
    );
  }

  #deliver(fleet: FleetSnapshot): void {
    for (const line of this.#lines) {
      if (line.sending || line.channel.problem || this.#options.clock.ticks() < line.notBefore) {
        continue;
      }
      const lastEvent = this.#file.value.events.at(-1)?.number ?? 0;
      const { events, changes } = this.#untold(line, fleet);
      if (events.length + changes.length > 0) {
        line.sending = this.#tell(line, events, changes, lastEvent).finally(() =>
          line.sending = undefined
        );
      } else if (line.failures > 0) {
        line.failures = 0;
        this.#report(line, null);
      }
    }
  }

  /** What a channel should hear of and has not: events, and troubles that began or cleared. */
  #untold(
    line: Line,
    { info, projectors }: FleetSnapshot,
  ): { events: Alert[]; changes: [string, Alert][] } {
    const { standing } = this.#troubles;
    const at = new Date(this.#options.clock.now()).toISOString();
    const begun = [...standing].filter(([key, alert]) => {
      const told = line.told.get(key);
      return (!told || hasChanged(told, alert)) && key !== keyOf(null, CHANNEL_TOPIC + line.id);
    });
    const cleared = [...line.told].filter(([key]) => !standing.has(key))
      .map(([key, alert]): [string, Alert] => [key, { ...alert, state: "clear", at }]);
    const events = this.#file.value.events.filter(({ number }) => number > line.lastEvent);
    if (begun.length + cleared.length + events.length === 0) return { events: [], changes: [] };
    const all = new Targets(projectors);
    const named = (targets: readonly string[]): Set<string> =>
      new Set(targets.flatMap((target) => all.find(target)).map(({ name }) => name));
    const own = line.channel.targets.length > 0 ? named(line.channel.targets) : undefined;
    const silenced = new Set(projectors.filter(({ silence }) => silence).map(({ name }) => name));
    const concerns = ({ kind, subject, state }: Alert): boolean => {
      if (kind === "hub") return true;
      if (kind !== "scene") {
        return !silenced.has(subject) && (state === "clear" || own?.has(subject) !== false);
      }
      const steps = findScene(info.scenes, subject)?.steps;
      return !own || !steps || !own.isDisjointFrom(named(steps.flatMap(({ targets }) => targets)));
    };
    return {
      events: events.map(({ alert }) => alert).filter(concerns),
      changes: [...begun, ...cleared].filter(([, alert]) => concerns(alert)),
    };
  }

  async #tell(
    line: Line,
    events: Alert[],
    changes: [string, Alert][],
    lastEvent: number,
  ): Promise<void> {
    const { clock, send } = this.#options;
    const alerts = [...events, ...changes.map(([, alert]) => alert)];
    const { ok, answer, isFinal, retryAfterMs = 0 } = await send(line.channel, alerts);
    if (this.#lines.includes(line)) this.#report(line, ok ? null : answer);
    if (!ok) {
      const pauseMs = isFinal ? FINAL_RETRY_MS : RETRY_MS[line.failures] ?? RETRY_MS.at(-1)!;
      line.failures++;
      line.notBefore = clock.ticks() + Math.min(LONGEST_RETRY_MS, retryAfterMs || pauseMs);
      return;
    }
    for (const [key, alert] of changes) {
      if (alert.state === "begin") line.told.set(key, alert);
      else line.told.delete(key);
    }
    Object.assign(line, { lastEvent, failures: 0 });
    this.#save();
  }
}
