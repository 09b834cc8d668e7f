import { InputError } from "../../platform/errors.ts";
import { foldName } from "../names.ts";
import { namesIn } from "./weekdays.ts";

// A date is kept as `2026-12-25`, or as `12-25` for every year.

export const MONTHS = [
  "January",
  "February",
  "March",
  "April",
  "May",
  "June",
  "July",
  "August",
  "September",
  "October",
  "November",
  "December",
];
const OTHER_LANGUAGES = ["de", "fr", "es", "it", "nl"];
const YEAR_FIRST = /^(\d{4}) ?[-/.年] ?(\d\d?) ?[-/.月] ?(\d\d?)[日.]?$/;
const YEAR_LAST = /^(\d\d?) ?([-/.]) ?(\d\d?)(?:\2 ?(\d{4})|(\.))?$/;
const DAY_THEN_MONTH =
  /^(\d\d?)(?:st|nd|rd|th|\.)?[ -]?(?:of |de )?(\p{L}{3,})\.?,?(?:[ -](\d{4}))?$/u;
const MONTH_THEN_DAY = /^(\p{L}{3,})\.? (\d\d?)(?:st|nd|rd|th)?(?:,? (\d{4}))?$/u;
const RANGE_SIGN =
  /\s*(?:\.\.(?!\.)|[–—~〜]|から)\s*|\s+(?:-|to|until|till|through|bis)\s+|(?<=\d\.|\d\.\d{4})-(?=\d)/;

type Part = string | number;

/** The date of those parts, if it exists. */
function dateOf(month: Part, day: Part, year?: Part): string | undefined {
  const yearly = [month, day].map((part) => String(part).padStart(2, "0")).join("-");
  const whole = `${year ?? 2024}-${yearly}`;
  if (!new Date(whole).toJSON()?.startsWith(whole)) return undefined;
  return year ? whole : yearly;
}

function monthNamed(word: string): number {
  const numberIn = (names: readonly string[]): number =>
    names.findIndex((name) => name.toLowerCase().startsWith(word)) + 1;
  return numberIn(MONTHS) ||
    (OTHER_LANGUAGES.map((one) => numberIn(namesIn(one, "month"))).find(Boolean) ?? 0);
}

/** A date in words, such as "25 December 2026". */
export function describeDate(date: string): string {
  const [day, month, year = ""] = date.split("-").reverse();
  return `${Number(day)} ${MONTHS[Number(month) - 1]} ${year}`.trim();
}

/** Two numbers, of which either may be the month. */
function dateOfNumbers(
  typed: string,
  [text, first = "", sign, second = "", year, dot]: string[],
): string | undefined {
  const dayFirst = dateOf(second, first, year);
  const monthFirst = dateOf(first, second, year);
  // This is our own form, and so is not in doubt.
  if (/^\d\d-\d\d$/.test(text!) && monthFirst) return monthFirst;
  // Where a dot follows each number, the day comes first.
  if (sign === "." && (year || dot)) return dayFirst;
  if (!dayFirst || !monthFirst || dayFirst === monthFirst) return dayFirst ?? monthFirst;
  const choices = [dayFirst, monthFirst].map((date) => `"${date}" for ${describeDate(date)}`);
  throw new InputError(`"${typed.trim()}" can mean two dates. Write ${choices.join(", or ")}.`);
}

/** The date that a text means; undefined if it is none. Throws if it can mean two. */
export function parseDate(typed: string): string | undefined {
  const text = foldName(typed).replace(/\s+/g, " ");
  const [, year, month, day] = YEAR_FIRST.exec(text) ?? /^()(\d\d?)月(\d\d?)日$/.exec(text) ?? [];
  if (month) return dateOf(month, day!, year || undefined);
  const numbers = YEAR_LAST.exec(text);
  if (numbers) return dateOfNumbers(typed, numbers);
  const dayFirst = DAY_THEN_MONTH.exec(text);
  if (dayFirst) return dateOf(monthNamed(dayFirst[2]!), dayFirst[1]!, dayFirst[3]);
  const monthFirst = MONTH_THEN_DAY.exec(text);
  return monthFirst ? dateOf(monthNamed(monthFirst[1]!), monthFirst[2]!, monthFirst[3]) : undefined;
}

/** As `parseDate`, but throws if it is none. */
export function requireDate(typed: string): string {
  const date = parseDate(typed);
  if (date) return date;
  if (RANGE_SIGN.test(typed) || /^\s*\d\d?\.?-\d\d?\.? \p{L}/u.test(typed)) {
    throw new InputError(
      `"${typed.trim()}" is not one date. Give each date in full; "dates" also takes a range such as "12-25..12-26"`,
    );
  }
  throw new InputError(
    `"${typed.trim()}" is not a date that exists, such as "2026-12-25", or "12-25" for every year`,
  );
}

/** Reads dates and ranges of them, such as "12-25, 2027-08-01..2027-08-14". */
export function parseDateRanges(typed: string): { text: string; from: string; to: string }[] {
  // The comma in "Dec 25, 2026" parts nothing.
  return typed.normalize("NFKC").split(/[,;、](?! ?\d{4}(?![-/.年\d]))/).map((text) => {
    const [from = "", to = from, ...more] = text.trim().split(RANGE_SIGN).map(requireDate);
    if (more.length > 0) throw new InputError(`"${text.trim()}" has more than two ends`);
    if (from.length !== to.length) {
      throw new InputError("both ends of a range need a year, or neither");
    }
    if (from.length > 5 && from > to) throw new InputError(`"${text}" ends before it begins`);
    return { text, from, to };
  });
}
