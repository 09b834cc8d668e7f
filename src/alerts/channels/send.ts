import type { ChannelTest } from "../../fleet/services.ts";
import type { ChannelConfig, Inventory } from "../../inventory/inventory.ts";
import type { Alert } from "../alert.ts";
import type { Delivery } from "./delivery.ts";
import { FORMATS, kindAt } from "./formats.ts";
import { post } from "./http.ts";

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

/** Sends one message. Never throws. */
export async function send(channel: Channel, alerts: readonly Alert[]): Promise<Delivery> {
  if (channel.problem) {
    return { ok: false, answer: `cannot be used: ${channel.problem}`, isFinal: true };
  }
  return channel.kind === "email"
    ? await (await import("./email.ts")).mail(channel, alerts)
    : await post(channel, FORMATS[channel.kind](alerts));
}

/** Sends each channel a message that says that it works. */
export function testChannels(
  channels: readonly Channel[],
  by: string,
  now: number,
): Promise<ChannelTest[]> {
  const detail = `a test by ${by}; alerts reach this channel`;
  const alert: Alert = {
    kind: "test",
    state: "begin",
    subject: "hub",
    detail,
    at: new Date(now).toISOString(),
  };
  return Promise.all(channels.map(async (channel) => {
    const { ok, answer } = await send(channel, [alert]);
    return { channel: channel.label, ok, answer };
  }));
}
