import { basename } from "node:path";
import type { Inventory } from "../inventory/mod.ts";
import { fingerprint } from "../platform/machine_lock.ts";
import { someOf } from "../text/phrases.ts";
import { adviceFor } from "./advice.ts";
import { type Message, partsOf } from "./alert.ts";
import { isAboutProjector } from "./audience.ts";
import type { Item } from "./untold.ts";

/** This machine's name, if it tells one. The runtime's own call would need a further permission. */
function machineName(): string | undefined {
  try {
    return Deno.readTextFileSync("/etc/hostname").trim().split("\n")[0] || undefined;
  } catch {
    return undefined;
  }
}

/** What messages call a venue: as its inventory says, else by its hours or its file, and its machine. */
function venueOf({ alerts, hours = [] }: Inventory, inventoryPath: string | null): string {
  if (alerts.venue) return alerts.venue;
  const place = someOf(hours.map(({ name }) => name), 2) || basename(inventoryPath ?? "projectors");
  const machine = machineName();
  return machine ? `${place} on ${machine}` : place;
}

/** The message that tells these items. */
export function compose(
  items: readonly Item[],
  inventory: Inventory,
  inventoryPath: string | null,
  now: number,
): Message {
  const groups = new Map(inventory.projectors.map(({ name, groups }) => [name, groups[0]]));
  const venue = venueOf(inventory, inventoryPath);
  return {
    id: fingerprint(
      JSON.stringify([venue, items.map(({ key, alert }) => [key, alert.state, alert.at])]),
    ),
    venue,
    timezone: inventory.hours?.[0]?.timezone ?? null,
    now,
    alerts: items.map(({ key, alert }) => ({
      ...alert,
      advice: adviceFor(alert, key && partsOf(key)[1]),
      group: isAboutProjector(alert) ? groups.get(alert.subject) : undefined,
    })),
  };
}
