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
  /** While it is closed, a lamp that nobody commands goes out after so long. */
  afterHoursMinutes?: number;
  /** Its projectors lose their mains while it is closed, so that being offline then is no trouble. */
  mainsOffWhenClosed?: boolean;
}

/** Hours that stand in for the regular ones for a time, as `open` and `close` give them. */
export interface SpecialHours {
  isOpen: boolean;
  since: number;
  /** A person's `close` ends at the next regular opening, and by this time at the latest. */
  until: number | null;
  /** Null where the hub itself puts off an opening whose lead time an edit has cut into. */
  by: string | null;
}

/** The time between two boundaries. An opening begins with its lead. An end may be infinite. */
export interface Period {
  isOpen: boolean;
  since: number;
  until: number;
  /** Set while special hours are in force. */
  special?: SpecialHours;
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

/** A single date goes before a range, and one year's before every year's. */
export function rankOf({ from, to }: Pick<DateRule, "from" | "to">): number {
  return (from.length === 5 ? 2 : 0) + (from === to ? 0 : 1);
}

/** For each list of rules: those of each rank, by their first day. Within a rank none overlap. */
const sortedRules = new WeakMap<readonly DateRule[], DateRule[][]>();

function ruleOn(dates: readonly DateRule[], date: string): DateRule | undefined {
  const ranks = sortedRules.getOrInsertComputed(
    dates,
    () =>
      [...Map.groupBy(dates, rankOf).values()].map((rules) =>
        rules.sort((a, b) => a.from < b.from ? -1 : 1)
      ),
  );
  for (const rules of ranks) {
    const day = date.slice(-rules[0]!.from.length);
    let low = 0;
    let high = rules.length;
    while (low < high) {
      const middle = (low + high) >> 1;
      if (rules[middle]!.from <= day) low = middle + 1;
      else high = middle;
    }
    // Before the first of them, only the last can cover it, by running over New Year.
    const rule = rules.at(low - 1)!;
    if (covers(rule, date)) return rule;
  }
}

/** The spans that begin on a day, which is counted from 1970-01-01. */
export function spansOn({ week, dates }: Pick<HoursEntry, "week" | "dates">, day: number): Span[] {
  const midnight = new Date(day * DAY_MS);
  const date = midnight.toISOString().slice(0, 10);
  return ruleOn(dates, date)?.spans ?? week[(midnight.getUTCDay() + 6) % 7]!;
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

function regularPeriodAt(entry: HoursEntry, at: number): Period {
  const today = Math.floor(wallAt(zoneOf(entry.timezone), at) / DAY_MS);
  let period: Period = { isOpen: false, since: -Infinity, until: Infinity };
  for (const reach of REACHES) {
    // Near the edges of the search, an opening may go on beyond them.
    const boundaries = openings(entry, today - reach - 3, today + reach + 3).flat();
    const passed = boundaries.filter((boundary) => boundary <= at).length;
    const near = (boundary: number | undefined, far: number): number =>
      boundary !== undefined && Math.abs(boundary - at) <= reach * DAY_MS ? boundary : far;
    const since = near(boundaries[passed - 1], -Infinity);
    const until = near(boundaries[passed], Infinity);
    period = { isOpen: passed % 2 === 1, since, until };
    if (Number.isFinite(until - since)) break;
  }
  return period;
}

function endOf(special: SpecialHours, entry: HoursEntry): number {
  const { isOpen, since, until, by } = special;
  const isClose = !isOpen && by !== null;
  return Math.min(until ?? Infinity, isClose ? nextOpening(entry, since) : Infinity);
}

/** When a venue that is closed at `at` opens again; Infinity if it never does. */
export function nextOpening(entry: HoursEntry, at: number): number {
  const { isOpen, until } = regularPeriodAt(entry, at);
  if (!isOpen) return until;
  // A venue that never closes has no next opening, and must not stay dark for good.
  if (until === Infinity) return at + DAY_MS;
  return regularPeriodAt(entry, until).until;
}

/** The period that `at` falls in. Special hours join a regular period of their kind that they touch. */
export function periodAt(entry: HoursEntry, at: number, special?: SpecialHours): Period {
  const regular = regularPeriodAt(entry, at);
  if (!special || at < special.since) return regular;
  const { isOpen, since } = special;
  const end = endOf(special, entry);
  if (at < end) {
    const next = end < Infinity ? regularPeriodAt(entry, end) : undefined;
    return { isOpen, since, until: next?.isOpen === isOpen ? next.until : end, special };
  }
  if (regular.since > end) return regular;
  return { ...regular, since: regular.isOpen === isOpen ? since : end };
}

/** When the doors open, for an opening whose scene runs at `at`: later, where that is lead time. */
export function doorsOpenAt(entry: HoursEntry, at: number): number {
  if (entry.leadMinutes === 0 || !Number.isFinite(at)) return at;
  const { isOpen, since } = regularPeriodAt(entry, at);
  return isOpen ? Math.max(at, since + entry.leadMinutes * 60_000) : at;
}
