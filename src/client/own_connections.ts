import { plainHost } from "../platform/address.ts";

/** The local address and port of the last connection that this process has made to each address. */
const lastOrigins = new Map<string, string>();

type Ends = Pick<Deno.TcpConn, "localAddr" | "remoteAddr">;

function keyOf({ hostname, port }: Deno.NetAddr): string {
  return `${plainHost(hostname)} ${port}`;
}

/** Notes a connection that this process has made. */
export function noteOwn<C extends Ends>(connection: C): C {
  const { localAddr, remoteAddr } = connection;
  lastOrigins.set(keyOf(remoteAddr), keyOf(localAddr));
  return connection;
}

/** Whether a connection that this process has accepted is one that it has made itself. */
export function isOwn({ localAddr, remoteAddr }: Ends): boolean {
  return lastOrigins.get(keyOf(localAddr)) === keyOf(remoteAddr);
}
