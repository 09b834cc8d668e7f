import { parseMessage } from "./lines.ts";

/** What a controller broadcasts to find Class 2 projectors. */
export const SEARCH_LINE = "%2SRCH";

/** A datagram from a projector: its answer to a search, or news of a change or of its start. */
export type Datagram = { kind: "answer"; mac: string } | { kind: "notification"; mac?: string };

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
  const digits = message.value.toLowerCase().replace(/[:.-]/g, "");
  const mac = /^[0-9a-f]{12}$/.test(digits) ? digits.replace(/..(?!$)/g, "$&:") : undefined;
  if (message.name === "ACKN") return mac ? { kind: "answer", mac } : undefined;
  if (!NOTIFICATIONS[message.name]?.test(message.value)) return undefined;
  return { kind: "notification", ...mac && { mac } };
}
