import { variable } from "./folders.ts";

// The service's side of sd_notify(3): datagrams to the Unix socket that systemd names.

/** How often systemd wants to hear that the service is alive; undefined if it does not. */
export function watchdogMs(): number | undefined {
  const isOurs = Number(variable("WATCHDOG_PID") ?? Deno.pid) === Deno.pid;
  const ms = Number(variable("WATCHDOG_USEC")) / 1000;
  return isOurs && ms > 0 ? ms : undefined;
}

/** Tells systemd of the service's state. Does nothing where no systemd is listening. */
export async function notifySystemd(state: "READY=1" | "WATCHDOG=1"): Promise<void> {
  const address = variable("NOTIFY_SOCKET");
  if (address === undefined) return;
  // The runtime sends only from a socket with a name. An abstract one leaves no file behind.
  const own = `\0pjconsole notify ${crypto.randomUUID()}`;
  const socket = Deno.listenDatagram({ transport: "unixpacket", path: own });
  try {
    const path = address.replace(/^@/, "\0");
    await socket.send(new TextEncoder().encode(state), { transport: "unixpacket", path });
  } finally {
    socket.close();
  }
}
