import { InputError } from "../platform/errors.ts";
import { instantOf, wallAt, type Zone, zoneOf } from "../platform/zones.ts";
import { parseSpan } from "./phrases.ts";

/** The instant of a date, or a date and time. It is read in `zone` unless it has an offset. */
function instantIn(text: string, zone: Zone): number | undefined {
  try {
    if (/\d:\d\d.*(z|[+-]\d\d:?\d\d)$/i.test(text)) {
      return Temporal.Instant.from(text).epochMilliseconds;
    }
    return instantOf(
      zone,
      Temporal.PlainDateTime.from(text).toZonedDateTime("UTC").epochMilliseconds,
    );
  } catch {
    return undefined;
  }
}

/** The time meant by a span such as "2h", a local date, or a date and time. */
export function parseWhen(flag: string, text: string | undefined, now: number): number | undefined {
  if (text === undefined) return undefined;
  const span = parseSpan(text);
  const at = span === undefined ? instantIn(text, zoneOf(null)) : now - span;
  if (at !== undefined) return at;
  throw new InputError(
    `${flag} "${text}" is not a span such as 2h or 7d, nor a date such as 2026-01-31`,
  );
}

const DAY_MS = 86_400_000;

/** The minutes since midnight of a time such as "23:00", "23.00" or "11pm"; undefined if it is none. */
function minutesIn(text: string): number | undefined {
  const match = /^(\d\d?)(?:[:.]([0-5]\d))?\s*([ap]m)?$/i.exec(text);
  if (!match) return undefined;
  const [, hours, minutes, half] = match;
  if (half) {
    const offset = half.toLowerCase() === "pm" ? 12 : 0;
    return Number(hours) <= 12
      ? (Number(hours) % 12 + offset) * 60 + Number(minutes ?? 0)
      : undefined;
  }
  // A number alone could be an hour or a span, so it has no minutes and is no time.
  const total = Number(hours) * 60 + Number(minutes);
  return total <= 24 * 60 ? total : undefined;
}

/** The time to come that is meant by a time of day in a zone, a span, or a date and time. */
export function parseUntil(typed: string, now: number, zoneName: string | null): number {
  const text = typed.normalize("NFKC").trim();
  const zone = zoneOf(zoneName);
  const minutes = minutesIn(text);
  if (minutes !== undefined) {
    const wall = Math.floor(wallAt(zone, now) / DAY_MS) * DAY_MS + minutes * 60_000;
    const today = instantOf(zone, wall);
    return today > now ? today : instantOf(zone, wall + DAY_MS);
  }
  const span = parseSpan(text);
  const at = span === undefined ? instantIn(text, zone) : now + span;
  if (at === undefined) {
    const forms = "a time such as 23:00, a span such as 3h, or a date and time";
    throw new InputError(`--until "${typed}" is not ${forms}`);
  }
  if (at <= now) throw new InputError(`--until "${typed}" is over already`);
  return at;
}
