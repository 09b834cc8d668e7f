import type { ChannelTest } from "../fleet/services.ts";
import type { Inventory } from "../inventory/mod.ts";
import type { Alert } from "./alert.ts";
import { channelsOf, send } from "./channels/send.ts";
import { compose } from "./compose.ts";

/** Sends each channel a message that says that it works. */
export function testChannels(
  inventory: Inventory,
  inventoryPath: string | null,
  by: string,
  now: number,
): Promise<ChannelTest[]> {
  const detail = `a test by ${by}; alerts reach this channel`;
  const at = new Date(now).toISOString();
  const alert: Alert = { kind: "test", state: "begin", subject: "hub", detail, at };
  const message = compose([{ alert }], inventory, inventoryPath, now);
  return Promise.all(
    channelsOf(inventory.alerts).map(async (channel) => {
      const { ok, answer, refusals } = await send(channel, message, { isTest: true });
      const refused = [...refusals?.values() ?? []].map(({ answer }) => answer).join(", and ");
      return { channel: channel.label, ok: ok && !refused, answer: refused || answer };
    }),
  );
}
