import { plainHost } from "../platform/address.ts";

/** The local port of the last connection that this process has made to each address. */
const lastPorts = new Map<string, number>();

type Ends = Pick<Deno.TcpConn, "localAddr" | "remoteAddr">;

/** Notes a connection that this process has made. */
export function noteOwn<C extends Ends>(connection: C): C {
  const { localAddr, remoteAddr } = connection;
  lastPorts.set(`${remoteAddr.hostname} ${remoteAddr.port}`, localAddr.port);
  return connection;
}

/** Whether a connection that this process has accepted is one that it has made itself. */
export function isOwn({ localAddr, remoteAddr }: Ends): boolean {
  return lastPorts.get(`${plainHost(localAddr.hostname)} ${localAddr.port}`) === remoteAddr.port;
}
