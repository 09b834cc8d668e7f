import { InputError } from "../../platform/errors.ts";
import { didYouMean, foldName } from "../names.ts";
import { RANGE_SIGN } from "./clock_times.ts";

/** Monday is 0. */
export const WEEKDAYS = [
  "monday",
  "tuesday",
  "wednesday",
  "thursday",
  "friday",
  "saturday",
  "sunday",
];
const OTHER_LANGUAGES = ["de", "fr", "es", "it", "nl", "ja"];
const SETS: [RegExp, string][] = [
  [/^(daily|every ?day|all( days| week)?|täglich|毎日)$/, "0123456"],
  [/^(week ?days?|work ?days?|平日)$/, "01234"],
  [/^(weekends?|wochenende|週末|土日)$/, "56"],
];
const LIST_SIGN = /\s*[,;/&+、・]\s*|\s+(?:and|und|et|y)\s+/;

/** Some days of the week. */
export interface Weekdays {
  days: number[];
  /** They were named by a word such as "daily", to which single days may make exceptions. */
  isSet: boolean;
}

/** The names of the days or the months in a language. They are made only when English fails. */
export function namesIn(language: string, what: "weekday" | "month"): string[] {
  const format = new Intl.DateTimeFormat(language, { [what]: "long", timeZone: "UTC" });
  // The year 2024 began on a Monday.
  const dateOf = (index: number): number =>
    what === "weekday" ? Date.UTC(2024, 0, 1 + index) : Date.UTC(2024, index, 1);
  return Array.from(
    { length: what === "weekday" ? 7 : 12 },
    (_, index) => foldName(format.format(dateOf(index))),
  );
}

function dayIn(names: readonly string[], typed: string): number {
  const word = typed.replace(/\.$/, "").replace(/(?<=day|^wed|tag)s$/, "");
  const isLongEnough = word.length > 1 || word >= "\u3000";
  return names.findIndex((name) => isLongEnough && name.startsWith(word));
}

/** The weekday that an English word names; undefined if it is none. */
export function parseWeekday(word: string): number | undefined {
  const day = dayIn(WEEKDAYS, foldName(word));
  return day < 0 ? undefined : day;
}

/** The days of some ranges, if all their ends are among `names`. */
function daysIn(names: readonly string[], ranges: readonly string[][]): number[] | undefined {
  const ends = ranges.map((words) => words.map((word) => dayIn(names, word)));
  if (ends.some((days) => days.length > 2 || days.includes(-1))) return undefined;
  return ends.flatMap(([first = 0, last = first]) =>
    Array.from({ length: (last - first + 7) % 7 + 1 }, (_, step) => (first + step) % 7)
  );
}

/** Reads days such as "mon", "tue-fri", "Sat. & Sun." or "weekdays". */
export function parseWeekdays(typed: string): Weekdays {
  const parts = foldName(typed).split(LIST_SIGN);
  const setOf = (part: string): number[] =>
    [...SETS.find(([word]) => word.test(part))?.[1] ?? ""].map(Number);
  const ofSets = parts.flatMap(setOf);
  const ranges = parts.filter((part) => setOf(part).length === 0).map((part) =>
    part.split(RANGE_SIGN)
  );
  const english = daysIn(WEEKDAYS, ranges);
  const readings = english
    ? [english]
    : OTHER_LANGUAGES.map((language) => daysIn(namesIn(language, "weekday"), ranges)).filter((
      days,
    ) => !!days);
  const meanings = new Set(
    readings.map((days) => days.map((day) => WEEKDAYS[day]!.slice(0, 3)).join()),
  );
  if (meanings.size === 1) return { days: [...ofSets, ...readings[0]!], isSet: ofSets.length > 0 };
  if (meanings.size > 1) {
    throw new InputError(
      `"${typed}" is another day in each language. Write "${[...meanings].join('" or "')}".`,
    );
  }
  const word = ranges.flat().find((one) => dayIn(WEEKDAYS, one) < 0) ?? typed;
  const hint = didYouMean(word, WEEKDAYS.map((day) => day.slice(0, 3)));
  throw new InputError(`"${word}" is not a day such as "mon", "tue-fri" or "sat,sun".${hint}`);
}
