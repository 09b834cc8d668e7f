import { dirname } from "node:path";
import { causeOf, ignoringErrors, InputError } from "../platform/errors.ts";
import { statOf } from "../platform/files.ts";

/** A Unix socket that this process alone serves. */
export interface ClaimedSocket {
  listener: Deno.UnixListener;
  /** Says in the lock file, which stays behind, which inventory is served here. */
  noteInventory(path: string): void;
  close(): void;
}

const LONGEST_PATH = 103;

async function isLive(path: string): Promise<boolean> {
  try {
    (await Deno.connect({ transport: "unix", path })).close();
    return true;
  } catch (error) {
    if (error instanceof Deno.errors.ConnectionRefused) return false;
    throw error;
  }
}

/** Makes the socket in a private folder and moves it, since a umask needs Deno's whole `--allow-sys`. */
function listenWithMode(path: string, mode: number): Deno.UnixListener {
  const folder = `${dirname(path)}/.${crypto.randomUUID().slice(0, 6)}`;
  Deno.mkdirSync(folder, { mode: 0o700 });
  try {
    const listener = Deno.listen({ transport: "unix", path: `${folder}/s` });
    Deno.chmodSync(`${folder}/s`, mode);
    Deno.renameSync(`${folder}/s`, path);
    return listener;
  } finally {
    Deno.removeSync(folder, { recursive: true });
  }
}

/** Listens at `path`, with `mode` from the first moment. Clears a dead socket; refuses a live one. */
export async function claimSocket(
  path: string,
  mode: number,
): Promise<ClaimedSocket> {
  let lock: Deno.FsFile | undefined;
  try {
    if (new TextEncoder().encode(path).length > LONGEST_PATH) {
      throw new Error(
        `a socket's path may be ${LONGEST_PATH} bytes at most; name another with --socket`,
      );
    }
    const existing = statOf(path);
    if (existing && !existing.isSocket) throw new Error("something that is no socket is there");
    Deno.mkdirSync(dirname(path), { recursive: true, mode: 0o755 });
    // Two hubs that start together would both find the socket dead. Only one gets the lock.
    lock = Deno.openSync(`${path}.lock`, { create: true, write: true, mode: 0o600 });
    const hasLock = lock.tryLockSync(true);
    const isTaken = !hasLock || (existing && await isLive(path));
    if (isTaken) throw new Error("another hub is already running there");
    const noteInventory = (inventoryPath: string): void =>
      ignoringErrors(() => Deno.writeTextFileSync(`${path}.lock`, inventoryPath));
    const listener = listenWithMode(path, mode);
    const close = (): void => {
      ignoringErrors(() => listener.close());
      ignoringErrors(() => Deno.removeSync(path));
      lock?.close();
    };
    return { listener, noteInventory, close };
  } catch (error) {
    lock?.close();
    throw new InputError(`Cannot serve at ${path}: ${causeOf(error)}`);
  }
}
