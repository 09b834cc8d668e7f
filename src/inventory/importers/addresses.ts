import { PJLINK_PORT } from "../../pjlink/mod.ts";
import { type Address, parseHost, parsePort } from "../../platform/address.ts";
import { InputError } from "../../platform/errors.ts";

// What counts as an address in a file that people have written.

const IPV4 = /(?<!\d\.?)\d{1,3}(?:\.\d{1,3}){3}(?!\.?\d)/;
const IPV6 = /(?<![\w:])[\da-f]{1,4}(?::[\da-f]{0,4}){1,6}:[\da-f]{1,4}(?![\w:])/;
const ANY_IP = new RegExp(`${IPV4.source}|${IPV6.source}`, "gi");
/** Four numbers up to 255, with no zero in front: as nearly all addresses are written. */
const CANONICAL_IPV4 = /^(?:(?:25[0-5]|2[0-4]\d|1\d\d|[1-9]?\d)(?:\.(?!$)|$)){4}$/;
const HOST_NAME =
  /^(?:https?:\/\/)?(?:[a-z\d][\w-]*(?:\.[\w-]+)*\.[a-z]{2,}|localhost)(?::\d+)?\/?$/i;
/** Among IP addresses, a word without a dot is a host name only if it has one of these shapes. */
const SHORT_HOST_NAME = /^[a-z\d]+(-[a-z\d]+)+$|^(pj|proj|beamer)\w*\d$/i;
const LOOPBACK_V6 = /^(::1|\[::1\](:\d+)?)$/;
/** It begins as an IPv4 address does, and is too short for a host name that happens to. */
const NEARLY_IPV4 = /^[\dOl]{1,3}[.,][\dOl]{1,3}[.,][^.]*(\.[^.]*)?$/;
const PLACEHOLDER =
  /^(tb[acd]|n\.?a\.?|none|null|no|unknown|dhcp|auto|spare|offline|pending|missing|x+|\p{N}+)$/iu;
const NO_VALUE = /^([-–—?]+|n\/a|default)$/i;

/** A cell without what cannot be seen in it, and with wide letters and digits made plain. */
export function plainText(cell: string): string {
  return /^[ -~]*$/.test(cell)
    ? cell.trim()
    : cell.normalize("NFKC").replace(/\p{Cf}/gu, "").trim();
}

function canonical(text: string): string | undefined {
  if (CANONICAL_IPV4.test(text)) return text;
  if (text.includes(":")) return URL.parse(`http://[${text}]`)?.hostname.slice(1, -1);
  const numbers = text.split(".").map(Number);
  return numbers.every((number) => number <= 255) ? numbers.join(".") : undefined;
}

/** Each IP address in a plain text, as an inventory would have it, and where it stands. */
export function* findIpAddresses(
  text: string,
): Generator<{ address: string; at: number; end: number }> {
  // Not `matchAll`, which copies the pattern for each text. That took most of a large import.
  for (let end = 0;;) {
    ANY_IP.lastIndex = end;
    const found = ANY_IP.exec(text);
    if (!found) return;
    end = ANY_IP.lastIndex;
    const address = canonical(found[0]);
    if (address) yield { address, at: found.index, end };
  }
}

/** The IP addresses in a cell. */
export function ipAddressesIn(cell: string): string[] {
  // Most cells have neither sign, and there may be a million of them.
  if (!/[.:．：]/.test(cell)) return [];
  return [...findIpAddresses(plainText(cell)).map(({ address }) => address)];
}

/** Whether a cell is a host name beyond doubt. A bare word could be anything. */
export function isHostName(cell: string): boolean {
  const text = plainText(cell);
  return text.length <= 260 && HOST_NAME.test(text) && !NEARLY_IPV4.test(text);
}

/** Whether a cell is an address, and little else. */
export function looksLikeAddress(cell: string): boolean {
  const text = plainText(cell);
  if (!/[.:]|localhost/i.test(text)) return false;
  if (isHostName(text) || LOOPBACK_V6.test(text)) return true;
  const [first] = findIpAddresses(text);
  return first !== undefined && /^(https?:\/\/)?\[?$/i.test(text.slice(0, first.at));
}

/** Whether an IP address is a subnet's mask, or for another reason cannot be a device's. */
export function isNoDevice(address: string): boolean {
  return /^(0|22[4-9]|2[3-5]\d)\./.test(address);
}

/** What a German spreadsheet makes of 192.168.100.110: the number 192168100110. */
function addressInNumber(text: string): string | undefined {
  const digits = text.replace(/[,.'\s]/g, "");
  if (!/^\d{10,12}$/.test(digits)) return undefined;
  return canonical(digits.padStart(12, "0").match(/.../g)!.join("."));
}

/** The part of a cell that is its address, without a prefix length or a remark. */
function hostPartOf(text: string): string {
  const found = [...findIpAddresses(text)].filter(({ address }) => !isNoDevice(address));
  if (found.length > 1) {
    throw new InputError(
      `it has more than one address: ${found.map(({ address }) => address).join(", ")}`,
    );
  }
  if (/^[\d.]+\.0\s*\/\s*\d+$/.test(text)) throw new InputError(`"${text}" is a network`);
  if (found.length === 0 || /^[a-z]+:\/\//i.test(text)) return text;
  const rest = /^(:\d+)?\s*(\/[\d.\s]*|[(\[][^]*|\s\p{L}[^]*)?$/u.exec(text.slice(found[0]!.end));
  const isRange = /^\s(to|bis|and|or)\b/i.test(text.slice(found[0]!.end));
  return rest && !isRange && found[0]!.at === 0 && !found[0]!.address.includes(":")
    ? found[0]!.address + (rest[1] ?? "")
    : text.replace(/\/\d+$/, "");
}

/** Whether a text that is no address can be repeated. Any other may be a password in the wrong cell. */
export function isSafeToQuote(text: string): boolean {
  return NO_VALUE.test(text) || NEARLY_IPV4.test(text) && !/\s/.test(text) ||
    /^[\d.:,/?-]*\.[\d.:,/?-]*$/.test(text) || (PLACEHOLDER.test(text) && !/^\p{N}+$/u.test(text));
}

function notAnAddress(text: string): InputError {
  if (isSafeToQuote(text)) return new InputError(`"${text}" is not an address`);
  const hasOne = ipAddressesIn(text).length > 0;
  return new InputError(
    hasOne
      ? "its address stands among other text"
      : "its address is neither an IP address nor a host name",
  );
}

function readHost(cell: string, takesWords: boolean): ReturnType<typeof parseHost> {
  const text = hostPartOf(plainText(cell));
  const meant = /^\d+(\.\d{1,3}){3}$/.test(text) ? undefined : addressInNumber(text);
  if (meant) {
    throw new InputError(`"${text}" is a number. If it means ${meant}, type it in as text`);
  }
  const isNearly = NEARLY_IPV4.test(text) && !/^\d+(\.\d+){3}(:\d+)?$/.test(text);
  const isMereWord = !/[.:]/.test(text) && !takesWords && !isHostName(text) &&
    !SHORT_HOST_NAME.test(text);
  if (PLACEHOLDER.test(text) || NO_VALUE.test(text) || isNearly || isMereWord) {
    throw notAnAddress(text);
  }
  let typed: ReturnType<typeof parseHost>;
  try {
    typed = parseHost(text);
  } catch (error) {
    // Its message quotes the text.
    throw isSafeToQuote(text) ? error : notAnAddress(text);
  }
  if (isNoDevice(typed.host)) throw new InputError(`${typed.host} cannot be a device's address`);
  return typed;
}

/**
 * The address in a row's host and port cells. Throws if they hold none. Without `takesWords`, a
 * word without a dot is a remark, unless it has the shape of a host name.
 */
export function addressIn(
  hostCell: string | undefined,
  portCell: string | undefined,
  takesWords = true,
): Address {
  if (!hostCell?.trim()) throw new InputError("it has no address");
  const { host, port = PJLINK_PORT } = readHost(hostCell, takesWords);
  const text = plainText(portCell ?? "");
  if (text === "" || NO_VALUE.test(text)) return { host, port };
  const given = portIn(text);
  if (given === undefined) throw new InputError(`port "${text}" is not a number from 1 to 65535`);
  return { host, port: given };
}

/** The port in a cell, which a spreadsheet may show as 4,352 or 4352.00. */
export function portIn(cell: string): number | undefined {
  const text = plainText(cell).replace(/^tcp\W*|\W*tcp$/i, "");
  return parsePort(text.replace(/[.,]0{1,2}$/, "").replace(/[,.'\s](?=\d{3}$)/, ""));
}

/** Whether a cell only says that there is nothing to say, as "-" does. */
export function isDash(cell: string): boolean {
  return /^[-–—]+$/.test(cell.trim());
}
