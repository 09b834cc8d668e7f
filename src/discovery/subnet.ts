import { parseHost } from "../platform/address.ts";
import { InputError } from "../platform/errors.ts";

/** The widest subnet that may be scanned. */
const SHORTEST_PREFIX = 20;

function toNumber(address: string): number {
  return address.split(".").reduce((sum, octet) => sum * 256 + Number(octet), 0);
}

function toAddress(value: number): string {
  return [24, 16, 8, 0].map((shift) => (value >>> shift) & 0xff).join(".");
}

/** The hosts of an IPv4 subnet such as `192.0.2.0/24`, without its first and last address. */
export function hostsOf(cidr: string): string[] {
  const [, address, bits = "32"] = /^([\d.]+)(?:\/(\d\d?))?$/.exec(cidr.trim()) ?? [];
  if (!address || Number(bits) > 32) {
    throw new InputError(`Cannot scan "${cidr}": a subnet looks like 192.0.2.0/24`);
  }
  if (Number(bits) < SHORTEST_PREFIX) {
    throw new InputError(`Cannot scan ${cidr}: the widest subnet allowed is /${SHORTEST_PREFIX}`);
  }
  const size = 2 ** (32 - Number(bits));
  const first = Math.floor(toNumber(parseHost(address).host) / size) * size;
  const all = Array.from({ length: size }, (_, index) => toAddress(first + index));
  return size > 2 ? all.slice(1, -1) : all;
}

/** Where a search goes: each IPv4 subnet's broadcast address, and all nodes of each IPv6 link. */
export function broadcastAddresses(interfaces: readonly Deno.NetworkInterfaceInfo[]): string[] {
  const addresses = interfaces.flatMap(({ family, address, netmask, scopeid }) => {
    if (family === "IPv6") return /^fe80:/i.test(address) ? `ff02::1%${scopeid}` : [];
    if (address.startsWith("127.") || netmask === "255.255.255.255") return [];
    return toAddress(toNumber(address) | ~toNumber(netmask));
  });
  return [...new Set(addresses)];
}

/**
 * The places that an answer from `host` may have come from. A link-local address is of no use
 * without its interface, which the runtime does not tell, so each that was searched is a candidate.
 */
export function withZones(host: string, searched: readonly string[]): string[] {
  const zones = new Set(searched.flatMap((one) => one.split("%")[1] ?? []));
  if (!/^fe[89ab].:[^%]*$/i.test(host) || zones.size === 0) return [host];
  // An interface keeps its name over a restart, and may not keep its number.
  const names = new Map(
    Deno.networkInterfaces().map(({ scopeid, name }) => [String(scopeid), name]),
  );
  return [...zones].map((zone) => `${host}%${names.get(zone) ?? zone}`);
}
