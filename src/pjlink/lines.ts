import { tryDecode } from "../text/encoding.ts";

/** The TCP and UDP port of PJLink. */
export const PJLINK_PORT = 4352;

/** What each error reply means, in a plain word or two (2.3). */
export const ERROR_WORDS = {
  ERR1: "not supported",
  ERR2: "bad parameter",
  ERR3: "busy",
  ERR4: "projector failure",
} as const;

/** One of the four error replies. */
export type ErrorCode = keyof typeof ERROR_WORDS;

/** A line from a controller. */
export interface Request {
  class: 1 | 2;
  name: string;
  parameter: string;
}

/** A projector's answer to a request. `value` is the text after `=`, error or not. */
export interface Reply {
  kind: "reply";
  name: string;
  value: string;
  error: ErrorCode | null;
}

/** A line from a projector. */
export type Message =
  | Reply
  | { kind: "greeting"; nonce: string | null }
  | { kind: "challenge"; random: string }
  | { kind: "refusal" }
  | { kind: "junk" };

/** The text of a line: UTF-8, else `encoding`, else Latin-1. Never throws. */
export function decodeLine(bytes: Uint8Array, encoding?: string): string {
  return tryDecode(bytes) ?? (encoding ? tryDecode(bytes, encoding) : undefined) ??
    String.fromCharCode(...bytes);
}

/** A request as it goes on the wire, less the terminator (2.1). */
export function formatRequest(request: Request): string {
  return `%${request.class}${request.name} ${request.parameter}`;
}

/** Reads a request strictly, as a projector does; undefined if it is malformed (2.1). */
export function parseRequest(line: string): Request | undefined {
  const [, version, name, parameter] = /^%([12])([A-Za-z0-9]{4}) ([ -~]{1,128})$/.exec(line) ?? [];
  if (!name || !parameter) return undefined;
  return { class: version === "2" ? 2 : 1, name: name.toUpperCase(), parameter };
}

/** Whether a request only asks (2.4). */
export function isQuery(request: Request): boolean {
  return request.parameter.startsWith("?");
}

/** Reads a projector's line generously: keywords in any case, stray bytes in front. */
export function parseMessage(line: string): Message {
  const reply = /%\d?([A-Za-z0-9]{4}) *=(.*)/s.exec(line);
  if (reply) {
    const value = reply[2]!.trim();
    const word = value.toUpperCase();
    if (word === "ERRA") return { kind: "refusal" };
    const error = Object.hasOwn(ERROR_WORDS, word) ? word as ErrorCode : null;
    return { kind: "reply", name: reply[1]!.toUpperCase(), value, error };
  }
  const [, mode, argument] = /PJLINK\s*(ERRA|\d)\s*(\S*)\s*$/i.exec(line) ?? [];
  if (mode?.toUpperCase() === "ERRA") return { kind: "refusal" };
  if (mode === "0") return { kind: "greeting", nonce: null };
  if (mode === "1" && argument) return { kind: "greeting", nonce: argument };
  if (mode === "2" && /^[0-9a-f]{32}$/i.test(argument!)) {
    return { kind: "challenge", random: argument! };
  }
  return { kind: "junk" };
}

/** Whether a reply is the `OK` of a set command. */
export function isOk(reply: Reply): boolean {
  return reply.value.toUpperCase() === "OK";
}
