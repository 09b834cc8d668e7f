import type { Clock } from "../platform/clock.ts";
import { causeOf } from "../platform/errors.ts";
import { fingerprint } from "../platform/machine_lock.ts";
import { keyOf, type Message } from "./alert.ts";
import type { Delivery } from "./channels/delivery.ts";
import type { Channel, send } from "./channels/send.ts";
import { type AlertRecord, lastEventIn } from "./record.ts";
import { CHANNEL_TOPIC } from "./standing.ts";
import { type Item, type Knowledge, receiptFor } from "./untold.ts";

// The last stage of alerts: delivery.

const RETRY_MS = [2000, 10_000, 20_000];
const FINAL_RETRY_MS = 5 * 60_000;
const LONGEST_RETRY_MS = 6 * 3_600_000;

/** One reader of a channel. A mail has one for each address, since a server may refuse only some. */
interface Recipient extends Knowledge {
  id: string;
  failures: number;
  /** What the last try was answered with, if it failed. */
  refusal?: string | undefined;
  /** The tick before which it is sent nothing. */
  notBefore: number;
}

/** What a sender works with. */
export interface SenderOptions {
  clock: Clock;
  record: AlertRecord;
  send: typeof send;
  onTold(): void;
  onTrouble(topic: string, trouble: string | null): void;
}

/** A channel's id on disk. It stays the same when only a password or a token changes. */
export function idOf({ kind, url, label, to, targets }: Channel): string {
  return fingerprint(JSON.stringify([kind, url || label, to, targets]));
}

/** Gets messages to the recipients of one channel. A failure here does not affect other channels. */
export class ChannelSender {
  readonly id: string;
  readonly recipients: readonly Recipient[];
  channel: Channel;
  /** Resolves when the message that is on its way has been answered. */
  sending: Promise<void> | undefined;
  readonly #options: SenderOptions;
  #isClosed = false;

  /** A channel that is new hears of all that stands, and of nothing that is past. */
  constructor(channel: Channel, options: SenderOptions) {
    const { record } = options;
    this.#options = options;
    this.channel = channel;
    this.id = idOf(channel);
    const stored = new Map(record.value.channels.map((one) => [one.id, one]));
    const count = channel.kind === "email" ? channel.to.length : 1;
    this.recipients = Array.from({ length: count }, (_, index) => {
      const id = index === 0 ? this.id : `${this.id} ${index}`;
      // Version 0.2.0 kept one record for all recipients.
      const kept = stored.get(id) ?? stored.get(this.id);
      const lastEvent = kept?.lastEvent ?? lastEventIn(record);
      return { id, told: new Map(kept?.told), lastEvent, failures: 0, notBefore: 0 };
    });
    this.#report();
  }

  /** Takes new settings for the same channel. A new password deserves a try at once. */
  configure(channel: Channel): void {
    if (JSON.stringify(channel) === JSON.stringify(this.channel)) return;
    this.channel = channel;
    for (const recipient of this.recipients) recipient.notBefore = 0;
    this.#report();
  }

  /** Ends its trouble, because it has left the inventory. */
  close(): void {
    this.#isClosed = true;
    this.#options.onTrouble(CHANNEL_TOPIC + this.id, null);
  }

  /** Sends one message, to all who are due and have the same to hear. Others follow at the next call. */
  deliver(itemsFor: (who: Knowledge) => Item[], compose: (items: Item[]) => Message): void {
    if (this.sending || this.channel.problem) return;
    const ticks = this.#options.clock.ticks();
    const due = this.recipients.filter(({ notBefore }) => ticks >= notBefore)
      .map((recipient) => ({ recipient, items: this.#withoutOwn(itemsFor(recipient), recipient) }));
    for (const { recipient, items } of due) {
      // The news that could not be delivered is out of date, so the failure no longer matters.
      if (items.length === 0 && recipient.refusal) this.#noteSuccess(recipient);
    }
    const groups = Map.groupBy(
      due.filter(({ items }) => items.length > 0),
      ({ items }) => JSON.stringify(items),
    );
    const [group] = groups.values();
    if (!group) return;
    const { items } = group[0]!;
    this.sending = this.#send(group.map(({ recipient }) => recipient), items, compose(items))
      .finally(() => {
        this.sending = undefined;
      });
  }

  /** Leaves out the trouble with this channel itself, unless only other recipients are failing. */
  #withoutOwn(items: Item[], recipient: Recipient): Item[] {
    const isSpared = !recipient.refusal && this.recipients.some(({ refusal }) => refusal);
    const own = keyOf(null, CHANNEL_TOPIC + this.id);
    return items.filter(({ key, alert }) => key !== own || alert.state === "clear" || isSpared);
  }

  async #send(recipients: Recipient[], items: Item[], message: Message): Promise<void> {
    const { record, send, onTold } = this.#options;
    const receipt = receiptFor(items, record);
    const places = recipients.map((recipient) => this.recipients.indexOf(recipient));
    const delivery = await Promise.try(() => send(this.channel, message, { places }))
      .catch((error): Delivery => ({
        ok: false,
        answer: `has an internal error: ${causeOf(error)}`,
      }));
    if (this.#isClosed) return;
    for (const [index, recipient] of recipients.entries()) {
      const own = delivery.refusals?.get(places[index]!) ?? delivery;
      if (own.ok) {
        receipt(recipient);
        this.#noteSuccess(recipient);
      } else this.#noteFailure(recipient, own);
    }
    if (delivery.ok) onTold();
  }

  #noteSuccess(recipient: Recipient): void {
    recipient.failures = 0;
    recipient.refusal = undefined;
    this.#report();
  }

  #noteFailure(recipient: Recipient, { answer, isFinal, retryAfterMs }: Delivery): void {
    const backOffMs = RETRY_MS[recipient.failures] ?? RETRY_MS.at(-1)!;
    const pauseMs = isFinal ? FINAL_RETRY_MS : backOffMs;
    recipient.failures++;
    recipient.refusal = answer;
    recipient.notBefore = this.#options.clock.ticks() +
      Math.min(LONGEST_RETRY_MS, retryAfterMs ?? pauseMs);
    this.#report();
  }

  #report(): void {
    const { label, problem } = this.channel;
    const refusals = new Set(this.recipients.flatMap(({ refusal }) => refusal ?? []));
    const answer = problem ? `cannot be used: ${problem}` : [...refusals].join(", and ");
    const trouble = answer ? `Alerts are not getting out: ${label} ${answer}` : null;
    this.#options.onTrouble(CHANNEL_TOPIC + this.id, trouble);
  }
}
