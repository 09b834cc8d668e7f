import { clockText, DAY_MINUTES, parseTimeRange } from "../text/time/clock_times.ts";
import { parseDateRanges } from "../text/time/dates.ts";
import { parseWeekdays, WEEKDAYS } from "../text/time/weekdays.ts";
import type { Node } from "./document.ts";
import { entriesOf, type Fields } from "./fields.ts";
import { covers, type DateRule, DAY_MS, rankOf, type Span, spansOn } from "./hours.ts";
import { doubtAboutDates } from "./likely_mistakes.ts";

// Reads `week` and `dates` of an entry of `hours`.

type Entry = Pick<Fields<"week" | "dates">, "node" | "error" | "warn" | "attempt">;

const CLOSED = /^\s*(closed|off|none|-|geschlossen|fermé|cerrado|休館|休み)?\s*$/i;
const SPAN_LIST_SIGN = /[,;&、]|\sand\s/;

/** The spans of one day, in order. Null, "closed" and false are none. */
function readSpans(entry: Entry, node: Node): Span[] {
  const spans: Span[] = [];
  for (const item of node.type === "array" ? node.children! : [node]) {
    if (item.type === "null" || item.value === false || CLOSED.test(item.value)) continue;
    if (item.type !== "string") {
      entry.error(item, 'this is not a span such as "10:00-18:00"');
      continue;
    }
    for (const text of item.value.normalize("NFKC").split(SPAN_LIST_SIGN)) {
      const range = entry.attempt(item, () => parseTimeRange(text));
      if (range) spans.push([range.start, range.end]);
      if (range?.doubt) entry.warn(item, range.doubt);
    }
  }
  spans.sort((a, b) => a[0] - b[0]);
  const clash = spans.findIndex(([start], index) => start < (spans[index - 1]?.[1] ?? 0));
  if (clash > 0) {
    const pair = spans.slice(clash - 1, clash + 1).map((span) => span.map(clockText).join("-"));
    entry.error(node, `${pair.join(" and ")} overlap`);
  }
  return spans;
}

/** The complaint if a day's last span runs into the next day's first. */
function overlapAtNight(day: readonly Span[], next: readonly Span[]): string | undefined {
  const end = (day.at(-1)?.[1] ?? 0) - DAY_MINUTES;
  const start = next[0]?.[0] ?? Infinity;
  if (end <= start) return undefined;
  return `a span until ${clockText(end)} overlaps the next day's from ${clockText(start)}`;
}

function objectIn(entry: Entry, key: "week" | "dates", example: string): [Node, Node][] {
  const node = entry.node(key);
  if (node && node.type !== "object") entry.error(node, `"${key}" must look like ${example}`);
  return node ? entriesOf(node) : [];
}

/** The spans of each weekday, Monday first. */
export function readWeek(entry: Entry): Span[][] {
  const lines = objectIn(entry, "week", '{ "tue-fri": "10:00-18:00" }').map(([key, node]) => {
    const { days = [], isSet = false } = entry.attempt(key, () => parseWeekdays(key.value)) ?? {};
    return { key, node, days, isSet, spans: readSpans(entry, node) };
  });
  const given = new Map<number, typeof lines[number]>();
  for (const line of lines.sort((a, b) => b.days.length - a.days.length)) {
    for (const day of line.days) {
      const wider = given.get(day);
      // A line with fewer days overrides a set such as "daily". It overrides a range only to close.
      const isException = wider && wider.days.length > line.days.length &&
        (wider.isSet || line.spans.length === 0);
      if (wider && !isException) {
        entry.error(
          line.key,
          `${
            WEEKDAYS[day]
          } is given twice, so its spans overlap. Name each day once, or make an exception to "weekdays" or "daily"`,
        );
      }
      given.set(day, line);
    }
  }
  for (const [day, { spans, node }] of given) {
    const problem = overlapAtNight(spans, given.get((day + 1) % 7)?.spans ?? []);
    if (problem) entry.error(node, `on ${WEEKDAYS[day]}, ${problem}`);
  }
  return WEEKDAYS.map((_, day) => given.get(day)?.spans ?? []);
}

type TypedRule = DateRule & { key: Node; text: string };

/** The rules without those that overlap another of their rank. Each of those is an error. */
function withoutOverlaps(entry: Entry, rules: readonly TypedRule[]): TypedRule[] {
  return [...Map.groupBy(rules, rankOf).values()].flatMap((ofRank) => {
    const kept: TypedRule[] = [];
    for (const rule of ofRank.sort((a, b) => Number(a.from > b.from) - Number(a.from < b.from))) {
      // In this order a rule can meet the one before it, and over New Year the first.
      const rival = [kept.at(-1), kept[0]].find((other) =>
        other && (covers(other, rule.from) || covers(rule, other.from))
      );
      if (!rival) {
        kept.push(rule);
        continue;
      }
      const [first, second] = [rival, rule].sort((a, b) => a.key.offset - b.key.offset);
      entry.error(second!.key, `"${second!.text}" overlaps "${first!.key.value}"`);
    }
    return kept;
  });
}

/** The days that differ from their weekday, the most specific first. */
export function readDates(entry: Entry, week: Span[][]): DateRule[] {
  const typed = objectIn(entry, "dates", '{ "12-25": null }').flatMap(([key, node]) => {
    const spans = readSpans(entry, node);
    const ranges = entry.attempt(key, () => parseDateRanges(key.value)) ?? [];
    for (const { from, to } of ranges) entry.warn(key, doubtAboutDates(from, to));
    return ranges.map((range) => ({ ...range, spans, key }));
  });
  const kept = new Set(withoutOverlaps(entry, typed));
  const rules = typed.filter((rule) => kept.has(rule));
  const dates = rules.toSorted((a, b) => rankOf(a) - rankOf(b)).map(({ from, to, spans }) => ({
    from,
    to,
    spans,
  }));
  for (const { from, to, key } of rules.filter(({ from }) => from.length > 5)) {
    const [first = 0, last = 0] = [from, to].map((date) => Date.parse(date) / DAY_MS);
    const [problem] = [first - 1, first, last].flatMap((day) =>
      overlapAtNight(spansOn({ week, dates }, day), spansOn({ week, dates }, day + 1)) ?? []
    );
    if (problem) entry.error(key, problem);
  }
  return dates;
}
