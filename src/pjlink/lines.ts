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
  /** Where the line named no command, `value` is all of it: an error, or text of no known meaning. */
  bare?: "error" | "unclear";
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
    const word = /^ERR[1-4A]\b/i.exec(value)?.[0].toUpperCase();
    if (word === "ERRA") return { kind: "refusal" };
    const error = word as ErrorCode | undefined ?? null;
    return { kind: "reply", name: reply[1]!.toUpperCase(), value, error };
  }
  if (/(^|PJLINK\s*)ERRA\b/i.test(line)) return { kind: "refusal" };
  const [, mode, argument] = /PJLINK\s*(\d)\s*(\S*)\s*$/i.exec(line) ?? [];
  if (mode === "0") return { kind: "greeting", nonce: null };
  if (mode === "1" && argument) return { kind: "greeting", nonce: argument };
  if (mode === "2" && /^[0-9a-f]{32}$/i.test(argument!)) {
    return { kind: "challenge", random: argument! };
  }
  return { kind: "junk" };
}

/** The error that a line means which names no command: a bare `ERR1`, or a refusal in words. */
export function bareError(line: string): ErrorCode | undefined {
  const code = /ERR[1-4]\b/i.exec(line)?.[0].toUpperCase();
  if (code) return code as ErrorCode;
  if (/\b(busy|unavailable|not (now|ready|available))\b/i.test(line)) return "ERR3";
  const refuses =
    /\b(invalid|illegal|unknown|undefined|unsupported|unrecogni[sz]ed|bad|not|err|error|nak)\b/i;
  if (!refuses.test(line)) return undefined;
  return /param|value|argument/i.test(line) ? "ERR2" : "ERR1";
}

/** Whether a reply is the `OK` of a set command. */
export function isOk(reply: Reply): boolean {
  return reply.value.toUpperCase() === "OK";
}
