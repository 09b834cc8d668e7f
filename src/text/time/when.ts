import { InputError } from "../../platform/errors.ts";
import { instantOf, wallAt, type Zone, zoneOf } from "../../platform/zones.ts";
import { foldName } from "../names.ts";
import { parseTimeOfDay } from "./clock_times.ts";
import { parseDate } from "./dates.ts";
import { parseSpan } from "./spans.ts";
import { parseWeekday } from "./weekdays.ts";

// Moments as people type them: a day, a time of day, both, or a span from now.

const DAY_MS = 86_400_000;
const NAMED_DAYS: Record<string, number> = { yesterday: -1, today: 0, tonight: 0, tomorrow: 1 };
/** February 29 may be eight years away. */
const MOST_YEARS = 8;

/** What is typed without a year or a day is the nearest such moment in this direction. */
type Direction = -1 | 1;

interface Moment {
  at: number;
  /** Where a day was typed without a time: the instant at which the next one begins. */
  dayEndsAt?: number;
}

/** An instant in ISO form, with seconds or an offset. It is read in `zone` unless it has an offset. */
function isoInstant(text: string, zone: Zone): number | undefined {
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

/** The midnights that a typed day may mean, the nearest first, as though the clock were on UTC. */
function daysMeantBy(text: string, today: number, direction: Direction): number[] {
  const some = (count: number, dayAt: (step: number) => number): number[] =>
    Array.from({ length: count }, (_, index) => dayAt(index * direction));
  if (text === "") return some(2, (step) => today + step * DAY_MS);
  if (Object.hasOwn(NAMED_DAYS, text)) return [today + NAMED_DAYS[text]! * DAY_MS];
  const [, other, word = text] = /^(last|next) (.*)/.exec(text) ?? [];
  const weekday = parseWeekday(word);
  if (weekday !== undefined) {
    return some(8, (step) => today + step * DAY_MS)
      .filter((day) =>
        (new Date(day).getUTCDay() + 6) % 7 === weekday && !(other && day === today)
      );
  }
  const date = parseDate(text);
  if (date === undefined || date.length > 5) return date ? [Date.parse(date)] : [];
  const year = new Date(today).getUTCFullYear();
  return some(MOST_YEARS + 1, (step) => Date.parse(`${year + step}-${date}`))
    .filter((day) => new Date(day).toJSON().slice(5, 10) === date);
}

function readMoment(
  typed: string,
  now: number,
  zone: Zone,
  direction: Direction,
): Moment | undefined {
  const text = foldName(typed);
  const today = Math.floor(wallAt(zone, now) / DAY_MS) * DAY_MS;
  const words = text.split(/\s+/).filter((word) => word !== "at");
  // Its last two words may be a time, as "9 pm" is; else its last; else it has none.
  for (const count of [2, 1, 0]) {
    const minutes = count === 0 ? 0 : parseTimeOfDay(words.slice(-count).join(" "));
    if (minutes === undefined || count > words.length || text === "") continue;
    const day = words.slice(0, words.length - count).join(" ").replace(/,$/, "");
    const moments = daysMeantBy(day, today, direction).map((midnight): Moment => ({
      at: instantOf(zone, midnight + minutes * 60_000),
      ...count === 0 && { dayEndsAt: instantOf(zone, midnight + DAY_MS) },
    }));
    const nearest = moments.find(({ at }) => direction < 0 ? at <= now : at > now) ?? moments[0];
    if (nearest) return nearest;
  }
  const at = isoInstant(typed.trim(), zone);
  return at === undefined ? undefined : { at };
}

/** The last instant of a moment. A day counts whole. */
function endOf({ at, dayEndsAt }: Moment): number {
  return dayEndsAt ? dayEndsAt - 1 : at;
}

/** The past time meant by a span such as "2h", a day, or a time. As an `end`, a day counts whole. */
export function parseWhen(
  flag: string,
  typed: string | undefined,
  now: number,
  as: "start" | "end" = "start",
): number | undefined {
  if (typed === undefined) return undefined;
  const text = foldName(typed);
  const span = text === "now" ? 0 : parseSpan(
    text.replace(/ ago$/, "").replace(/^(last|past) (\d+ ?)?/, (_, __, count) => count ?? "1 "),
  );
  if (span !== undefined) return now - span;
  const [, first, second] = /^(\d\d?)\.(\d\d)$/.exec(text) ?? [];
  if (first && parseTimeOfDay(text) !== undefined && parseDate(`${text}.`)) {
    throw new InputError(
      `${flag} "${typed}" can mean two things. Write ${first}:${second} for the time, or ${text}. for the day.`,
    );
  }
  const moment = readMoment(typed, now, zoneOf(null), -1);
  if (moment) return as === "end" ? endOf(moment) : moment.at;
  throw new InputError(
    `${flag} "${typed}" is not a span such as 2h or 7d, nor a date such as 2026-01-31 or yesterday`,
  );
}

/** A period that begins in the past. `prefix` is what stands before "since" and "until" in errors. */
export function parsePeriod(
  typed: { since?: string | undefined; until?: string | undefined },
  now: number,
  prefix: string,
): { since: number | undefined; until: number | undefined } {
  const since = parseWhen(`${prefix}since`, typed.since, now);
  const until = parseWhen(`${prefix}until`, typed.until, now, "end");
  if (since === undefined || until === undefined || since < until) return { since, until };
  // From Monday until Friday ends on the coming Friday, if the last one was before that Monday.
  const coming = /^\s*last\s/i.test(typed.until!)
    ? undefined
    : readMoment(typed.until!, now, zoneOf(null), 1);
  return { since, until: coming ? endOf(coming) : until };
}

/** The time to come that is meant by a time of day in a zone, a span, or a day and time. */
export function parseUntil(
  typed: string,
  now: number,
  zoneName: string | null,
  prefix = "--until ",
): number {
  const text = typed.normalize("NFKC").trim().replace(/^(until|till) /i, "");
  const span = parseSpan(text);
  const moment = span === undefined
    ? readMoment(text, now, zoneOf(zoneName), 1)
    : { at: now + span };
  const forms = "a time such as 23:00, a span such as 3h, or a date and time";
  if (!moment) throw new InputError(`${prefix}"${typed}" is not ${forms}`);
  // A date in our own form has always meant the midnight at which it begins.
  if (moment.dayEndsAt && !/^\d{4}-\d\d-\d\d$/.test(text)) {
    throw new InputError(`"${typed}" needs a time too, such as "${text} 09:00" or "${text} 24:00"`);
  }
  if (moment.at <= now) throw new InputError(`${prefix}"${typed}" is over already`);
  return moment.at;
}

/** How long a hold or a silence is to last: a span such as "3h", or "until 22:00". */
export function parseLength(typed: string, now: number): number {
  if (/^\s*(until|till)\s/i.test(typed)) return parseUntil(typed, now, null, "") - now;
  const span = parseSpan(typed);
  if (span !== undefined) return span;
  const text = typed.trim();
  const [, hours, minutes] = /^(\d+)(?::(\d\d))?$/.exec(text) ?? [];
  if (hours === undefined) {
    throw new InputError(`"${text}" is not a span such as 90m, 3h or 2d, nor "until 22:00"`);
  }
  const choices = minutes
    ? `${hours}h${minutes}m or "until ${text}"`
    : `${hours}m, ${hours}h or ${hours}d`;
  throw new InputError(`"${text}" can mean several things. Write ${choices}.`);
}

/** How many of some words, from the first, are a length as `parseLength` takes it. 0 if none are. */
export function wordsOfLength(words: readonly string[]): number {
  const isLength = (count: number): boolean => {
    const [first = "", ...rest] = words.slice(0, count);
    if (!/^(until|till)$/i.test(first)) return parseSpan([first, ...rest].join(" ")) !== undefined;
    // It ends with its time. What stands before that is checked when it is read.
    return [1, 2].some((last) => parseTimeOfDay(rest.slice(-last).join(" ")) !== undefined);
  };
  const counts = Array.from({ length: Math.min(words.length, 5) }, (_, index) => index + 1);
  if (!/^(until|till)$/i.test(words[0] ?? "")) return counts.findLast(isLength) ?? 0;
  // A note may hold another time, so the first counts, with its "pm" if one follows.
  const first = counts.find(isLength) ?? 0;
  return first > 0 && /^[ap]\.?m\.?$/i.test(words[first] ?? "") ? first + 1 : first;
}
