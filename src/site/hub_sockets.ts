import { resolve } from "node:path";
import type { LocalFleet } from "../fleet/mod.ts";
import { inventoryLock } from "../hub/places.ts";
import { HubServer } from "../hub/server.ts";
import type { Clock } from "../platform/clock.ts";
import { InputError } from "../platform/errors.ts";
import { answerWith, askHolder, tryLock } from "../platform/machine_lock.ts";

/** Where a hub listens. */
export interface SocketOptions {
  socket: string;
  viewSocket?: string | undefined;
  viewMode?: number | undefined;
}

/** Takes the lock that makes this the only hub of an inventory. */
async function claimInventory(path: string): Promise<Deno.UnixListener | undefined> {
  const lock = tryLock(inventoryLock(path));
  if (lock !== "taken") return lock;
  const socket = await askHolder(inventoryLock(path), 1000);
  throw new InputError(
    `Cannot serve ${path}: another hub is already running for it${socket ? `, at ${socket}` : ""}`,
  );
}

/** Makes this the only hub of its inventory and opens its sockets, or throws. */
export async function openSockets(
  fleet: LocalFleet,
  clock: Clock,
  { socket, viewSocket, viewMode }: SocketOptions,
  readOnly: boolean,
): Promise<AsyncDisposable> {
  await using stops = new AsyncDisposableStack();
  let path = fleet.info.inventoryPath;
  let lock = path === null ? undefined : await claimInventory(path);
  stops.defer(() => lock?.close());
  const server = stops.adopt(new HubServer(fleet, clock), (server) => server.close());
  await server.listen(socket, readOnly ? "view" : "control");
  if (viewSocket) await server.listen(viewSocket, "view", viewMode);
  if (lock) answerWith(lock, resolve(socket));
  // Commands find a hub by where its inventory is, so the lock follows a file that has moved.
  stops.defer(fleet.subscribe(({ info }) => {
    if (!info?.inventoryPath || info.inventoryPath === path) return;
    path = info.inventoryPath;
    server.noteInventory(path);
    const next = tryLock(inventoryLock(path));
    if (!next || next === "taken") return;
    lock?.close();
    lock = next;
    answerWith(lock, resolve(socket));
  }));
  return stops.move();
}
