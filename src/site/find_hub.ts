import type { Fleet } from "../fleet/mod.ts";
import { defaultSockets, inventoryLock } from "../hub/places.ts";
import { addressKey } from "../inventory/mod.ts";
import { systemClock } from "../platform/clock.ts";
import { causeOf, ignoringErrors, InputError } from "../platform/errors.ts";
import { realPathOf, statOf } from "../platform/files.ts";
import { loginName } from "../platform/folders.ts";
import { askHolder } from "../platform/machine_lock.ts";

/** What a client tells a hub of itself, and how long it waits for a welcome. */
export interface HubClientOptions {
  console: boolean;
  traffic: boolean;
  waitMs?: number | undefined;
}

/** What a look for a hub has found. */
export interface HubSearch {
  hub?: Fleet | undefined;
  /** Why a hub that seems to be there could not be used. */
  troubles: string[];
  /** The sockets of those hubs. */
  unusable: string[];
  /** The hubs of other inventories. */
  others: { socket: string; inventoryPath: string | null; addresses: Set<string> }[];
}

const HOLDER_WAIT_MS = 2000;

/** Attaches to the hub at `socket`, or throws with the cause. */
export async function attachTo(
  socket: string,
  { waitMs, ...visit }: HubClientOptions,
): Promise<Fleet> {
  const { AttachedFleet } = await import("../hub/attached_fleet.ts");
  return AttachedFleet.connect(socket, { user: loginName(), ...visit }, systemClock, waitMs).catch(
    (error) => {
      const cause = error instanceof Deno.errors.ConnectionRefused
        ? "it is not running"
        : causeOf(error);
      throw new InputError(`Cannot attach to the hub at ${socket}: ${cause}`, { cause });
    },
  );
}

/** Whether a socket was served for this inventory, as far as its lock file tells. */
export function servedHere(socket: string, realPath: string): boolean | undefined {
  let served: string | undefined;
  ignoringErrors(() => served = Deno.readTextFileSync(`${socket}.lock`));
  return served ? realPathOf(served) === realPath : undefined;
}

/** Looks for the hub of an inventory; for any hub, where there is no inventory. */
export async function searchHub(
  inventoryPath: string | undefined,
  visit: HubClientOptions,
): Promise<HubSearch> {
  const realPath = inventoryPath && realPathOf(inventoryPath);
  const search: HubSearch = { troubles: [], unusable: [], others: [] };
  const visitAt = async (socket: string): Promise<HubSearch> => {
    const found: HubSearch = { troubles: [], unusable: [], others: [] };
    try {
      const hub = await attachTo(socket, visit);
      const { info, projectors } = hub.snapshot();
      const served = info.inventoryPath && realPathOf(info.inventoryPath);
      if (!realPath || served === realPath) return { ...found, hub };
      await hub.close();
      found.others.push({
        socket,
        inventoryPath: info.inventoryPath,
        addresses: new Set(projectors.map(addressKey)),
      });
    } catch (error) {
      if (realPath && servedHere(socket, realPath) === false) return found;
      found.troubles.push(`going on without the hub at ${socket}: ${(error as Error).cause}`);
      found.unusable.push(socket);
    }
    return found;
  };
  const startedAt = systemClock.ticks();
  for (const socket of new Set(defaultSockets().filter((path) => statOf(path)))) {
    const found = await visitAt(socket);
    if (found.hub) return found;
    search.troubles.push(...found.troubles);
    search.unusable.push(...found.unusable);
    search.others.push(...found.others);
    // A hub that is frozen is so on all its sockets.
    if (systemClock.ticks() - startedAt >= (visit.waitMs ?? Infinity)) break;
  }
  const socket = realPath && search.troubles.length === 0
    ? await askHolder(inventoryLock(realPath), Math.min(HOLDER_WAIT_MS, visit.waitMs ?? Infinity))
    : undefined;
  if (socket === undefined) return search;
  // Anyone can take the lock, so the socket that it names is believed only if it is root's or ours.
  if (![0, Deno.uid()].includes(statOf(socket)?.uid ?? -1)) {
    const where = socket ? `at ${socket}; --socket names it` : "which does not answer";
    const troubles = [`going on without this inventory's hub, ${where}`];
    return { ...search, troubles, unusable: [socket] };
  }
  return { ...await visitAt(socket), others: search.others };
}
