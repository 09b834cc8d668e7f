import type { ChannelConfig, Inventory } from "../../inventory/inventory.ts";
import type { Message } from "../alert.ts";
import type { Delivery, SendOptions } from "./delivery.ts";
import { addressOf, FORMATS, kindAt } from "./formats.ts";
import { request } from "./http.ts";

/** A channel, with the name that messages give it. */
export interface Channel extends ChannelConfig {
  label: string;
}

/** Every channel of an inventory, `alerts.webhook` included. */
export function channelsOf({ webhook, channels = [] }: Inventory["alerts"]): Channel[] {
  const listed = channels.map((channel, index) => ({
    ...channel,
    label: `channel ${index + 1} (${channel.kind})`,
  }));
  if (webhook === null) return listed;
  return [...listed, {
    kind: kindAt(webhook),
    url: webhook,
    to: [],
    targets: [],
    label: "the webhook",
  }];
}

/** Loads the code that these channels need. The program's files may be gone by the time it is used. */
export function loadSenders(channels: readonly Channel[]): void {
  // A failure is ignored here, because `send` meets it again and reports it.
  if (channels.some(({ kind }) => kind === "email")) import("./email.ts").catch(() => {});
}

/** Sends one message. */
export async function send(
  channel: Channel,
  message: Message,
  options: SendOptions = {},
): Promise<Delivery> {
  const { kind, problem } = channel;
  if (problem) return { ok: false, answer: `cannot be used: ${problem}`, isFinal: true };
  if (kind !== "email") {
    return request({ ...channel, url: addressOf(channel) }, FORMATS[kind](message));
  }
  const email = await import("./email.ts").catch(() => undefined);
  if (email) return email.mail(channel, message, options);
  const answer = "cannot be used: the program's files are gone. Restart the hub";
  return { ok: false, answer, isFinal: true };
}
