import { InputError } from "./errors.ts";

/** A place on the network. */
export interface Address {
  host: string;
  port: number;
}

/** A port number from a number or its digits; undefined if it is neither. */
export function parsePort(value: string | number): number | undefined {
  const text = String(value).trim();
  const port = /^\d{1,5}$/.test(text) ? Number(text) : 0;
  return port >= 1 && port <= 65535 ? port : undefined;
}

/** Whether `host` is an IPv4 or IPv6 address rather than a name. */
export function isIpAddress(host: string): boolean {
  return host.includes(":") || /^[\d.]+$/.test(host);
}

/** `host:port`, with brackets around an IPv6 address. */
export function formatAddress({ host, port }: Address): string {
  return host.includes(":") ? `[${host}]:${port}` : `${host}:${port}`;
}

// In an address pasted from a browser these belong to the web page, not to PJLink.
const WEB_PORTS = [80, 443, 8000, 8080, 8443];

/** Reads a host as people type it: `host`, `host:port`, `[v6]:port` or a pasted URL. */
export function parseHost(typed: string): { host: string; port?: number; isUrl: boolean } {
  const url = /^[a-z]+:\/\/(?:.*@)?([^/?#]*)/i.exec(typed.trim());
  const text = (url?.[1] ?? typed).normalize("NFKC").trim();
  // What stands before an "@" may be a password, so it is not repeated.
  if (text.includes("@")) throw new InputError("a host cannot contain a user name or password");
  const parts = /^\[(.*)\](?::(.*))?$/.exec(text) ?? /^([^:]*):([^:]*)$/.exec(text);
  const host = canonicalHost((parts?.[1] ?? text).trim());
  const isUrl = url !== null;
  if (parts?.[2] === undefined) return { host, isUrl };
  const port = parsePort(parts[2]);
  if (port === undefined) {
    throw new InputError(`port "${parts[2]}" is not a number from 1 to 65535`);
  }
  return isUrl && WEB_PORTS.includes(port) ? { host, isUrl } : { host, port, isUrl };
}

/** Reads a host, with `defaultPort` where it names none. */
export function parseAddress(typed: string, defaultPort: number): Address {
  const { host, port = defaultPort } = parseHost(typed);
  return { host, port };
}

function canonicalHost(host: string): string {
  if (host === "") throw new InputError("the host is empty");
  if (/^[\d.]+$/.test(host)) {
    // Projector menus print 192.168.001.010, which the system's resolver would read as octal.
    const octets = host.split(".");
    if (octets.length === 4 && octets.every((octet) => octet !== "" && Number(octet) <= 255)) {
      return octets.map(Number).join(".");
    }
    throw new InputError(`"${host}" is not an IPv4 address: it needs four numbers from 0 to 255`);
  }
  if (host.includes(":")) {
    const [address, zone] = host.split("%");
    const canonical = URL.parse(`http://[${address}]`)?.hostname.slice(1, -1);
    if (canonical === undefined) throw new InputError(`"${host}" is not an IPv6 address`);
    return zone ? `${canonical}%${zone}` : canonical;
  }
  if (!/^[\p{L}\p{N}_][\p{L}\p{N}_.-]{0,252}$/u.test(host)) {
    throw new InputError(`"${host}" is not a host name or address`);
  }
  return host;
}

/** A peer's address, without the `::ffff:` that a socket for both kinds gives an IPv4 one. */
export function plainHost(host: string): string {
  return host.replace(/^::ffff:(?=.*\.)/, "");
}
