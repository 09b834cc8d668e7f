import { InputError } from "../platform/errors.ts";
import { instantOf, zoneOf } from "../platform/zones.ts";
import { parseSpan } from "./phrases.ts";

/** The time meant by a span such as "2h", a local date, or a date and time. */
export function parseWhen(flag: string, text: string | undefined, now: number): number | undefined {
  if (text === undefined) return undefined;
  const span = parseSpan(text);
  if (span !== undefined) return now - span;
  try {
    if (/\d:\d\d.*(z|[+-]\d\d:?\d\d)$/i.test(text)) {
      return Temporal.Instant.from(text).epochMilliseconds;
    }
    return instantOf(
      zoneOf(null),
      Temporal.PlainDateTime.from(text).toZonedDateTime("UTC").epochMilliseconds,
    );
  } catch {
    throw new InputError(
      `${flag} "${text}" is not a span such as 2h or 7d, nor a date such as 2026-01-31`,
    );
  }
}
