import { instantOf, wallAt, zoneOf } from "../platform/zones.ts";

/** Minutes from a day's midnight. An end past 1,440 is on the next day. */
export type Span = [start: number, end: number];

/** Days that differ from their weekday: `2026-12-25`, or `12-25` in every year. */
export interface DateRule {
  from: string;
  to: string;
  spans: Span[];
}

/** When one part of a venue is open. */
export interface HoursEntry {
  name: string;
  /** Null for the machine's own. */
  timezone: string | null;
  /** The scenes that open and close it. */
  open: string;
  closed: string | null;
  /** Monday first. */
  week: Span[][];
  /** The most specific first. */
  dates: DateRule[];
  leadMinutes: number;
}

/** The time between two boundaries. An opening begins with its lead. An end may be infinite. */
export interface Period {
  isOpen: boolean;
  since: number;
  until: number;
}

/** The length of a day on the calendar. */
export const DAY_MS = 86_400_000;
/** So many days either way are searched for a boundary, until one is found. */
const REACHES = [3, 40, 800];

/** Whether a rule covers a date such as `2026-12-25`. A yearly range may run over New Year. */
export function covers({ from, to }: Pick<DateRule, "from" | "to">, date: string): boolean {
  const day = date.slice(-from.length);
  return from <= to ? day >= from && day <= to : day >= from || day <= to;
}

/** The spans that begin on a day, which is counted from 1970-01-01. */
export function spansOn({ week, dates }: Pick<HoursEntry, "week" | "dates">, day: number): Span[] {
  const midnight = new Date(day * DAY_MS);
  const date = midnight.toISOString().slice(0, 10);
  return dates.find((rule) => covers(rule, date))?.spans ?? week[(midnight.getUTCDay() + 6) % 7]!;
}

/** The openings that begin on these days, as instants. Those that touch are one. */
function openings(entry: HoursEntry, firstDay: number, lastDay: number): Span[] {
  const zone = zoneOf(entry.timezone);
  const merged: Span[] = [];
  for (let day = firstDay; day <= lastDay; day++) {
    for (const span of spansOn(entry, day)) {
      const [opens = 0, end = 0] = span.map((minutes) =>
        instantOf(zone, day * DAY_MS + minutes * 60_000)
      );
      const start = opens - entry.leadMinutes * 60_000;
      const last = merged.at(-1);
      if (last && start <= last[1]) last[1] = Math.max(last[1], end);
      else if (end > opens) merged.push([start, end]);
    }
  }
  return merged;
}

/** The period that `at` falls in. */
export function periodAt(entry: HoursEntry, at: number): Period {
  const today = Math.floor(wallAt(zoneOf(entry.timezone), at) / DAY_MS);
  let period: Period = { isOpen: false, since: -Infinity, until: Infinity };
  for (const reach of REACHES) {
    // Near the edges of the search, an opening may go on beyond them.
    const boundaries = openings(entry, today - reach - 3, today + reach + 3).flat();
    const passed = boundaries.filter((boundary) => boundary <= at).length;
    const near = (boundary: number | undefined, far: number): number =>
      boundary !== undefined && Math.abs(boundary - at) <= reach * DAY_MS ? boundary : far;
    const [since, until] = [
      near(boundaries[passed - 1], -Infinity),
      near(boundaries[passed], Infinity),
    ];
    period = { isOpen: passed % 2 === 1, since, until };
    if (Number.isFinite(until - since)) break;
  }
  return period;
}
