import ipaddr from "ipaddr.js";

type Subnet = [ipaddr.IPv4 | ipaddr.IPv6, number];

export const LOOPBACK: readonly string[] = ["127.0.0.0/8", "::1"];

function subnetOf(text: string): Subnet | undefined {
  const [address = "", bits, ...rest] = text.split("/");
  // The library would read "10.1" as an address, and "010" as octal.
  const plain = address.replace(/%.*/, "").replace(/(?<=^|\.)0+(?=\d+(\.|$))/g, "");
  const isAddress = ipaddr.IPv4.isValidFourPartDecimal(plain) || ipaddr.IPv6.isValid(plain);
  if (rest.length > 0 || !isAddress) return undefined;
  const parsed = ipaddr.process(plain);
  const most = parsed.kind() === "ipv4" ? 32 : 128;
  if (bits === undefined) return [parsed, most];
  if (!/^\d+$/.test(bits) || Number(bits) > most) return undefined;
  return [parsed, Number(bits)];
}

/** Whether a text is an IP address, or a subnet such as 192.0.2.0/24. */
export function isSubnet(text: string): boolean {
  return subnetOf(text) !== undefined;
}

/** The test of whether an IP address lies in any of these subnets. */
export function memberTest(subnets: readonly string[]): (host: string) => boolean {
  const parsed = subnets.map(subnetOf).filter((subnet) => !!subnet);
  return (host) => {
    const [address] = subnetOf(host) ?? [];
    return !!address &&
      parsed.some((subnet) => subnet[0].kind() === address.kind() && address.match(subnet));
  };
}

export function isLoopback(host: string): boolean {
  return host === "localhost" || memberTest(LOOPBACK)(host);
}
