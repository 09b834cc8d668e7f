import { parseMessage } from "./lines.ts";

/** What a controller broadcasts to find Class 2 projectors. */
export const SEARCH_LINE = "%2SRCH";

/** A datagram from a projector: its answer to a search, or news of a change. */
export type Datagram = { kind: "answer"; mac: string } | { kind: "notification" };

const NOTIFICATIONS: Record<string, RegExp> = {
  LKUP: /^\S+$/,
  POWR: /^[0-3]$/,
  ERST: /^\d{6}$/,
  INPT: /^[1-6][0-9a-z]$/i,
};

/** Reads one line of a datagram; undefined for junk. */
export function parseDatagram(line: string): Datagram | undefined {
  const message = parseMessage(line);
  if (message.kind !== "reply") return undefined;
  if (message.name !== "ACKN") {
    return NOTIFICATIONS[message.name]?.test(message.value) ? { kind: "notification" } : undefined;
  }
  const digits = message.value.toLowerCase().replace(/[:.-]/g, "");
  if (!/^[0-9a-f]{12}$/.test(digits)) return undefined;
  return { kind: "answer", mac: digits.replace(/..(?!$)/g, "$&:") };
}
