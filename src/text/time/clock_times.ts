import { InputError } from "../../platform/errors.ts";
import { foldName } from "../names.ts";

// Times of day as people type them. This folder is the one reader for the inventory, the flags and
// the console. Each function throws an `InputError` that says what to write instead.

export const DAY_MINUTES = 1440;
const HALF_DAY = 720;
const EARLIEST_OPENING = 7 * 60;
const TIME =
  /^(\d\d?)(?:(?:[:.h]|時) ?([0-5]\d)(?:分|:00)?|h|時)? ?(?:([ap])\.? ?m?\.?|uhr|h|o'clock)?$/;
const NAMED: Record<string, string> = { noon: "12pm", midday: "12pm", midnight: "12am" };
/** What stands between the two ends of a range. */
export const RANGE_SIGN = /\s*(?:[-–—−‐~〜]|から)\s*|\s+(?:to|until|till|through|thru|bis|à|a)\s+/;
const WHOLE_DAY = /^(24 ?h(ours|rs)?|24\/7|all day|always)$/;

interface Time {
  /** Since midnight. */
  minutes: number;
  /** `bare` is an hour alone, such as "9". `half` has am or pm. */
  form: "bare" | "clock" | "half";
  /** Its hour has a zero in front, as only those write it who count 24 hours. */
  isPadded: boolean;
}

function readTime(typed: string): Time | undefined {
  const text = Object.hasOwn(NAMED, typed)
    ? NAMED[typed]!
    : typed.replace(/^(\d\d)([0-5]\d)$/, "$1:$2");
  const [, hours, minutes = 0, half] = TIME.exec(text) ?? [];
  if (hours === undefined || (half && Number(hours) > 12)) return undefined;
  const hour = half ? Number(hours) % 12 + (half === "p" ? 12 : 0) : Number(hours);
  const total = hour * 60 + Number(minutes);
  if (total > DAY_MINUTES) return undefined;
  const form = /^\d\d?$/.test(text) ? "bare" : "clock";
  return {
    minutes: total,
    form: half ? "half" : form,
    isPadded: text.startsWith("0"),
  };
}

/** Minutes since midnight as `17:00`. */
export function clockText(minutes: number): string {
  return new Date(minutes * 60_000).toISOString().slice(11, 16);
}

/** The minutes since midnight of a time such as "23:00", "23.00" or "11pm"; undefined if it is none. */
export function parseTimeOfDay(typed: string): number | undefined {
  const text = foldName(typed);
  // These may be a span, a count or a year.
  if (/^\d+ ?h?$/.test(text)) return undefined;
  return readTime(text)?.minutes;
}

/** Minutes from a day's midnight. An end past 1,440 is on the next day. */
export interface TimeRange {
  start: number;
  end: number;
  /** What it means, where its writer may well have meant something else. */
  doubt?: string;
}

/** Where only one end has am or pm, the other is in the half of the day that makes the range short. */
function inNearerHalf(time: Time, lengthFrom: (minutes: number) => number): number {
  if (time.form === "half" || time.isPadded || time.minutes >= HALF_DAY + 60) {
    return time.minutes;
  }
  const early = time.minutes % HALF_DAY;
  return lengthFrom(early) <= lengthFrom(early + HALF_DAY) ? early : early + HALF_DAY;
}

function lengthOf(start: number, end: number): number {
  return (end - start + DAY_MINUTES) % DAY_MINUTES || DAY_MINUTES;
}

/** Reads a range such as "10:00-18:00", "9am-5pm" or "9-17". */
export function parseTimeRange(typed: string): TimeRange {
  const text = foldName(typed).replace(/^(from|von|de) /, "");
  const shown = `"${typed.trim()}"`;
  if (WHOLE_DAY.test(text)) return { start: 0, end: DAY_MINUTES };
  const parts = text.split(RANGE_SIGN);
  const [from, to] = parts.map(readTime);
  if (parts.length !== 2 || !from || !to || from.minutes === DAY_MINUTES) {
    throw new InputError(`${shown} is not a span such as "10:00-18:00"`);
  }
  const start = to.form === "half"
    ? inNearerHalf(from, (at) => lengthOf(at, to.minutes))
    : from.minutes;
  // A venue may open at ten in the morning as well as at ten at night.
  if (start !== from.minutes && from.minutes >= EARLIEST_OPENING && from.minutes < HALF_DAY) {
    const [early, late] = [from.minutes, start].map((at) => `"${clockText(at)}-${parts[1]}"`);
    const morning = early!.replace("-", "am-");
    throw new InputError(
      `${shown} can mean two things. For the morning write ${morning}, and for the evening ${late}.`,
    );
  }
  const end = from.form === "half" ? inNearerHalf(to, (at) => lengthOf(start, at)) : to.minutes;
  if (start === end) {
    throw new InputError(`${shown} ends as it begins; a whole day is "00:00-24:00"`);
  }
  const range = { start, end: end > start ? end : end + DAY_MINUTES };

  if (/^12(:00)? ?a/.test(parts[0]!) && end > HALF_DAY) {
    return { ...range, doubt: `${shown} begins at midnight. For noon, write "12pm".` };
  }
  const mayBeSwapped = to.form !== "half" && start > HALF_DAY && end >= EARLIEST_OPENING &&
    range.end - start > HALF_DAY && end < start;
  if (mayBeSwapped) {
    const swapped = `"${clockText(end)}-${clockText(start)}"`;
    return { ...range, doubt: `${shown} lasts through the night. For the day, write ${swapped}.` };
  }
  const mayEndAfternoon = from.form !== "half" && to.form !== "half" && end < start &&
    start < HALF_DAY + 60 && end >= 60;
  if (!mayEndAfternoon) return range;
  const byDay = `"${clockText(start)}-${clockText(end + HALF_DAY)}"`;
  const byNight = `"${clockText(start)}-${Math.floor(end / 60)}:${clockText(end).slice(3)}am"`;
  const choices = `For the afternoon write ${byDay}, and for the night ${byNight}.`;
  if (to.form === "bare") throw new InputError(`${shown} can mean two things. ${choices}`);
  // "10:00-02:00" is a bar's day.
  if (to.isPadded && range.end - start <= 16 * 60) return range;
  const hours = Math.round((range.end - start) / 6) / 10;
  return { ...range, doubt: `${shown} lasts ${hours} hours, until the next morning. ${choices}` };
}
