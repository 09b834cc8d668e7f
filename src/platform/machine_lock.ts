import { ignoringErrors } from "./errors.ts";

// Locks that work among all users of a machine, and end with their process however it ends. They
// are sockets in Linux's abstract namespace, so they need no file and no shared folder.

/** A short name that stands for a long text. It is no secret, and proves nothing. */
export function fingerprint(text: string): string {
  let hash = 0xcbf29ce484222325n;
  for (const byte of new TextEncoder().encode(text)) {
    hash = BigInt.asUintN(64, (hash ^ BigInt(byte)) * 0x100000001b3n);
  }
  return hash.toString(16).padStart(16, "0");
}

function addressOf(name: string): { transport: "unix"; path: string } {
  return { transport: "unix", path: `\0pjconsole ${name.length > 80 ? fingerprint(name) : name}` };
}

/** Takes a lock, until it is closed. Undefined where this system has no such locks to give. */
export function tryLock(name: string): Deno.UnixListener | "taken" | undefined {
  if (Deno.build.os !== "linux") return undefined;
  try {
    return Deno.listen(addressOf(name));
  } catch (error) {
    return error instanceof Deno.errors.AddrInUse ? "taken" : undefined;
  }
}

/** Has a lock tell `text` to whoever asks who has it. */
export async function answerWith(lock: Deno.UnixListener, text: string): Promise<void> {
  while (true) {
    const asker = await lock.accept().catch(() => undefined);
    if (!asker) return;
    await asker.write(new TextEncoder().encode(text)).catch(() => {});
    asker.close();
  }
}

/** What a lock's holder tells: empty if it says nothing within `ms`, undefined if there is none. */
export async function askHolder(name: string, ms: number): Promise<string | undefined> {
  if (Deno.build.os !== "linux") return undefined;
  const holder = await Deno.connect(addressOf(name)).catch(() => undefined);
  if (!holder) return undefined;
  const hangUp = (): void => ignoringErrors(() => holder.close());
  const timer = setTimeout(hangUp, ms);
  const buffer = new Uint8Array(1024);
  const count = await holder.read(buffer).catch(() => null);
  clearTimeout(timer);
  hangUp();
  return new TextDecoder().decode(buffer.subarray(0, count ?? 0));
}
