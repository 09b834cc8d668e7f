import { foldName } from "../names.ts";

const MINUTE_MS = 60_000;
const HOUR_MS = 3_600_000;
const DAY_MS = 86_400_000;

/** Each unit's spellings, and its length. A month counts as 30 days, and a year as 365. */
const UNITS: [RegExp, number][] = [
  [/^(s|secs?|seconds?|秒)$/, 1000],
  [/^(m|mins?|minutes?|minuten|分)$/, MINUTE_MS],
  [/^(h|hrs?|hours?|std|stunden?|時間)$/, HOUR_MS],
  [/^(d|days?|tage?|日間?)$/, DAY_MS],
  [/^(w|wks?|weeks?|wochen?|週間)$/, 7 * DAY_MS],
  [/^(mos?|months?|monate?)$/, 30 * DAY_MS],
  [/^(y|yrs?|years?)$/, 365 * DAY_MS],
];
const PART = /(\d+(?:[.,]\d\d?(?!\d)|\.\d+)?) ?(\p{L}+)\.?(?:,? and |,? )?/guy;

/** The milliseconds in a span such as "2h", "1h30" or "2 days"; undefined if it is none. */
export function parseSpan(typed: string): number | undefined {
  const text = foldName(typed).replace(/\s+/g, " ").replace(/^half an hour$/, "30m")
    .replace(/^(an?|one) /, "1 ").replace(/(?<=\dh)([0-5]\d)$/, "$1m");
  const parts = [...text.matchAll(PART)];
  if (parts.length === 0 || parts.map(([whole]) => whole).join("") !== text) return undefined;
  const ms = parts.reduce((sum, [, count, unit]) => {
    const unitMs = UNITS.find(([spelling]) => spelling.test(unit!))?.[1] ?? NaN;
    return sum + Number(count!.replace(",", ".")) * unitMs;
  }, 0);
  return Number.isFinite(ms) ? ms : undefined;
}

/** How a span such as "3M" is read, since its capital may be meant for months. */
export function doubtAboutSpan(typed: string): string | undefined {
  const count = /^(\d+) ?M(?: ago)?$/.exec(typed.trim())?.[1];
  return count && `"${typed.trim()}" is read as ${count} minutes. For months, write ${count}mo.`;
}
