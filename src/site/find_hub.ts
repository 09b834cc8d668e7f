import type { Fleet } from "../fleet/mod.ts";
import { defaultSockets, inventoryLock } from "../hub/places.ts";
import { addressKey } from "../inventory/mod.ts";
import { systemClock } from "../platform/clock.ts";
import { causeOf, InputError } from "../platform/errors.ts";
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

const LOCK_OWNER_WAIT_MS = 2000;

/** Attaches to the hub at `socket`, or throws with the cause. */
export async function attachTo(
  socket: string,
  { waitMs, ...hello }: HubClientOptions,
): Promise<Fleet> {
  const { AttachedFleet } = await import("../hub/attached_fleet.ts");
  return AttachedFleet.connect(socket, { user: loginName(), ...hello }, systemClock, waitMs).catch(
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
  let served: string;
  try {
    served = Deno.readTextFileSync(`${socket}.lock`);
  } catch {
    return undefined;
  }
  return served ? realPathOf(served) === realPath : undefined;
}

function nothingFound(): HubSearch {
  return { troubles: [], unusable: [], others: [] };
}

/** Looks at one socket for the hub of the inventory at `realPath`; for any hub, without one. */
async function searchAt(
  socket: string,
  realPath: string | undefined,
  options: HubClientOptions,
): Promise<HubSearch> {
  try {
    const hub = await attachTo(socket, options);
    const { info: { inventoryPath }, projectors } = hub.snapshot();
    const served = inventoryPath && realPathOf(inventoryPath);
    if (!realPath || served === realPath) return { ...nothingFound(), hub };
    await hub.close();
    const addresses = new Set(projectors.map(addressKey));
    return { ...nothingFound(), others: [{ socket, inventoryPath, addresses }] };
  } catch (error) {
    const isAnotherInventorys = realPath && servedHere(socket, realPath) === false;
    if (isAnotherInventorys) return nothingFound();
    const trouble = `going on without the hub at ${socket}: ${(error as Error).cause}`;
    return { troubles: [trouble], unusable: [socket], others: [] };
  }
}

function isOwnedByRootOrUs(path: string): boolean {
  const owner = statOf(path)?.uid;
  return typeof owner === "number" && (owner === 0 || owner === Deno.uid());
}

/** Looks for the hub of an inventory; for any hub, where there is no inventory. */
export async function searchHub(
  inventoryPath: string | undefined,
  options: HubClientOptions,
): Promise<HubSearch> {
  const { waitMs } = options;
  const realPath = inventoryPath && realPathOf(inventoryPath);
  const search = nothingFound();
  const startedAt = systemClock.ticks();
  for (const socket of new Set(defaultSockets().filter((path) => statOf(path)))) {
    const found = await searchAt(socket, realPath, options);
    if (found.hub) return found;
    search.troubles.push(...found.troubles);
    search.unusable.push(...found.unusable);
    search.others.push(...found.others);
    // A frozen hub is frozen on all its sockets, so waiting for each would be of no use.
    if (waitMs !== undefined && systemClock.ticks() - startedAt >= waitMs) break;
  }
  if (!realPath || search.troubles.length > 0) return search;

  // The hub may listen elsewhere. The owner of the inventory's lock says where.
  const lockWaitMs = Math.min(LOCK_OWNER_WAIT_MS, waitMs ?? LOCK_OWNER_WAIT_MS);
  const socket = await askHolder(inventoryLock(realPath), lockWaitMs);
  if (socket === undefined) return search;
  // Anyone can take the lock, so the socket that it names is believed only if it is root's or ours.
  if (!isOwnedByRootOrUs(socket)) {
    const where = socket ? `at ${socket}; --socket names it` : "which does not answer";
    const troubles = [`going on without this inventory's hub, ${where}`];
    return { ...search, troubles, unusable: [socket] };
  }
  return { ...await searchAt(socket, realPath, options), others: search.others };
}
