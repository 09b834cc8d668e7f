import { didYouMean, foldName } from "../text/names.ts";
import type { Document, Node } from "./document.ts";
import { entriesOf, Fields, KeySet } from "./fields.ts";
import { covers, type DateRule, DAY_MS, type HoursEntry, type Span, spansOn } from "./hours.ts";
import type { ProjectorConfig, Scene } from "./inventory.ts";
import { findScene, isDay, noSuchScene, readTimeZone } from "./scene_entries.ts";
import type { Targets } from "./targets.ts";

const KEYS = new KeySet(
  [
    "name",
    "timezone",
    "open",
    "closed",
    "week",
    "dates",
    "leadMinutes",
    "afterHoursMinutes",
    "mainsOffWhenClosed",
  ],
  { close: "closed" },
);
const WEEKDAYS = ["monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday"];
const DAY_MINUTES = 1440;
const DASH = /\s*[-–—−]\s*/;

type Entry = Fields<typeof KEYS.keys[number]>;

function minutesOf(time: string | undefined): number {
  const [, hours, minutes] = /^(\d?\d)[:.]([0-5]\d)$/.exec(time ?? "") ?? [];
  const total = Number(hours) * 60 + Number(minutes);
  return total <= DAY_MINUTES ? total : NaN;
}

function clock(minutes: number): string {
  return new Date(minutes * 60_000).toISOString().slice(11, 16);
}

/** The spans of one day, in order. Null, "closed" and false are none. */
function readSpans(entry: Entry, node: Node): Span[] {
  const spans: Span[] = [];
  for (const item of node.type === "array" ? node.children! : [node]) {
    if (item.type === "null" || item.value === false || /^(closed)?$/i.test(item.value)) continue;
    for (const text of item.type === "string" ? item.value.normalize("NFKC").split(",") : [""]) {
      const times = text.trim().split(DASH);
      const [start, end] = [minutesOf(times[0]), minutesOf(times[1])];
      if (times.length !== 2 || !(start < DAY_MINUTES && end >= 0)) {
        entry.error(
          item,
          `${text ? `"${text.trim()}"` : "this"} is not a span such as "10:00-18:00"`,
        );
      } else if (start === end) {
        entry.error(item, `"${text.trim()}" ends as it begins; a whole day is "00:00-24:00"`);
      } else spans.push([start, end > start ? end : end + DAY_MINUTES]);
    }
  }
  spans.sort((a, b) => a[0] - b[0]);
  const clash = spans.findIndex(([start], index) => start < (spans[index - 1]?.[1] ?? 0));
  if (clash > 0) {
    const [a, b] = spans.slice(clash - 1).map((span) => span.map(clock).join("-"));
    entry.error(node, `${a} and ${b} overlap`);
  }
  return spans;
}

function readWeekdays(entry: Entry, key: Node): number[] {
  return foldName(key.value).split(/\s*,\s*/).flatMap((part) => {
    const words = part === "daily" ? ["mon", "sun"] : part.split(DASH);
    const days = words.map((word) =>
      WEEKDAYS.findIndex((day) => word.length > 1 && day.startsWith(word))
    );
    if (days.includes(-1) || days.length > 2) {
      const word = words[days.indexOf(-1)] ?? part;
      const hint = didYouMean(word, WEEKDAYS.map((day) => day.slice(0, 3)));
      entry.error(key, `"${word}" is not a day such as "mon", "tue-fri" or "sat,sun".${hint}`);
      return [];
    }
    const [first = 0, last = first] = days;
    return Array.from({ length: (last - first + 7) % 7 + 1 }, (_, step) => (first + step) % 7);
  });
}

/** The complaint if a day's last span runs into the next day's first. */
function overlapAtNight(day: readonly Span[], next: readonly Span[]): string | undefined {
  const end = (day.at(-1)?.[1] ?? 0) - DAY_MINUTES;
  const start = next[0]?.[0] ?? Infinity;
  if (end > start) return `a span until ${clock(end)} overlaps the next day's from ${clock(start)}`;
}

function objectIn(entry: Entry, key: "week" | "dates", example: string): [Node, Node][] {
  const node = entry.node(key);
  if (node && node.type !== "object") entry.error(node, `"${key}" must look like ${example}`);
  return node ? entriesOf(node) : [];
}

function readWeek(entry: Entry): Span[][] {
  const given = new Map<number, { spans: Span[]; node: Node }>();
  for (const [key, node] of objectIn(entry, "week", '{ "tue-fri": "10:00-18:00" }')) {
    const spans = readSpans(entry, node);
    for (const day of readWeekdays(entry, key)) {
      if (given.has(day)) entry.error(key, `${WEEKDAYS[day]} is given twice, so its spans overlap`);
      given.set(day, { spans, node });
    }
  }
  for (const [day, { spans, node }] of given) {
    const problem = overlapAtNight(spans, given.get((day + 1) % 7)?.spans ?? []);
    if (problem) entry.error(node, `on ${WEEKDAYS[day]}, ${problem}`);
  }
  return WEEKDAYS.map((_, day) => given.get(day)?.spans ?? []);
}

/** A single date goes before a range, and one year's before every year's. */
function rankOf({ from, to }: DateRule): number {
  return (from.length === 5 ? 2 : 0) + (from === to ? 0 : 1);
}

function readDates(entry: Entry, week: Span[][]): DateRule[] {
  const rules: (DateRule & { key: Node })[] = [];
  for (const [key, node] of objectIn(entry, "dates", '{ "12-25": null }')) {
    const spans = readSpans(entry, node);
    for (const part of String(key.value).split(",")) {
      const [from = "", to = from, extra] = part.split("..").map((date) => date.trim());
      const rule = { from, to, spans, key };
      const wrong = [from, to].find((date) => !isDay(date)) ?? extra;
      const rival = rules.find((other) =>
        rankOf(other) === rankOf(rule) && (covers(other, from) || covers(rule, other.from))
      );
      if (wrong !== undefined) {
        entry.error(
          key,
          `"${wrong}" is not a date that exists, such as "2026-12-25", or "12-25" for every year`,
        );
      } else if (from.length !== to.length) {
        entry.error(key, "both ends of a range need a year, or neither");
      } else if (from.length > 5 && from > to) entry.error(key, `"${part}" ends before it begins`);
      else if (rival) entry.error(key, `"${part}" overlaps "${rival.key.value}"`);
      else rules.push(rule);
    }
  }
  const dates = rules.toSorted((a, b) => rankOf(a) - rankOf(b)).map(({ key: _, ...rule }) => rule);
  for (const { from, to, key } of rules.filter(({ from }) => from.length > 5)) {
    const [first = 0, last = 0] = [from, to].map((date) => Date.parse(date) / DAY_MS);
    const [problem] = [first - 1, first, last].flatMap((day) =>
      overlapAtNight(spansOn({ week, dates }, day), spansOn({ week, dates }, day + 1)) ?? []
    );
    if (problem) entry.error(key, problem);
  }
  return dates;
}

function readScene(
  entry: Entry,
  key: "open" | "closed",
  scenes: readonly Scene[],
): Scene | undefined {
  const name = entry.text(key);
  if (name === undefined) return undefined;
  return findScene(scenes, name) ?? entry.error(entry.node(key)!, noSuchScene(scenes, name));
}

/** Reads `hours`, and checks that no projector is under two entries. */
export function readHours(
  document: Document,
  nodes: readonly Node[],
  scenes: readonly Scene[],
  targets: Targets<ProjectorConfig>,
): HoursEntry[] {
  const owners = new Map<ProjectorConfig, string>();
  const names = new Set<string>();
  return nodes.map((node, index) => {
    const entry = new Fields(document, node, KEYS, `hours ${index + 1}`, "name");
    const name = entry.text("name") ?? (index === 0 ? "Venue" : `Venue ${index + 1}`);
    const [open, closed] = [readScene(entry, "open", scenes), readScene(entry, "closed", scenes)];
    if (names.has(foldName(name))) entry.error(node, "that name is given twice");
    names.add(foldName(name));
    if (node.type === "object" && !entry.node("open")) entry.error(node, '"open" is missing');
    if (node.type === "object" && !entry.node("week") && !entry.node("dates")) {
      entry.error(node, '"week" is missing, so it would never open');
    }
    const steps = [...open?.steps ?? [], ...closed?.steps ?? []];
    const members = new Set(
      steps.flatMap((step) => step.targets.flatMap((one) => targets.find(one))),
    );
    const shared = [...members].find((member) => member.enabled && owners.has(member));
    if (shared) {
      entry.error(
        node,
        `"${shared.name}" is under "${
          owners.get(shared)
        }" too; a projector can have one set of hours`,
      );
    }
    for (const member of members) owners.set(member, name);
    const week = readWeek(entry);
    const afterHoursMinutes = entry.number("afterHoursMinutes", 0, DAY_MINUTES);
    return {
      name,
      timezone: readTimeZone(entry, "timezone"),
      open: open?.name ?? "",
      closed: closed?.name ?? null,
      week,
      dates: readDates(entry, week),
      leadMinutes: entry.number("leadMinutes", 0, 720) ?? 0,
      ...afterHoursMinutes && { afterHoursMinutes },
      ...entry.flag("mainsOffWhenClosed") && { mainsOffWhenClosed: true },
    };
  });
}
