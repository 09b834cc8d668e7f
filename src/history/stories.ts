import type { DatabaseSync } from "node:sqlite";
import type { HistoryEntry } from "../fleet/mod.ts";
import type { Condition, Story, StoryQuery, Trouble } from "../fleet/services.ts";
import { lampTrends, TREND_MS } from "./lamps.ts";
import { linkSummary } from "./link_hours.ts";
import { watchedSpans } from "./watches.ts";

type Row = Pick<HistoryEntry, "at" | "kind" | "what">;
type Facts = Record<string, string | undefined>;

/** What is taken for granted of a projector that history has not met. */
export const UNREMARKABLE = { link: "online", faults: "none" };
const STATE_KINDS = ["link", "power", "faults"];
/** A slot of the strip shows the first of these that was so at any time within it. */
const SLOT_ORDER: Condition[] = ["fault", "offline", "on", "standby", "unknown"];

const MOST_TROUBLES = 200;

function isLit(power: string | undefined): boolean {
  return power === "on" || power === "warming";
}

/** How things stood at `since`: as now, unless they have changed from then on. */
function factsAt(
  sql: DatabaseSync,
  projector: string,
  since: number,
  latest: Facts,
  later: readonly Row[],
): Facts {
  const before = sql.prepare(`
    SELECT what FROM entries INDEXED BY entries_by_projector
    WHERE projector = ? AND at < ? AND kind = ? ORDER BY at DESC, id DESC LIMIT 1`);
  const factOf = (kind: string): string | undefined => {
    const hasChangedSince = later.some((row) => row.kind === kind);
    if (!hasChangedSince) return latest[kind];
    const recorded = before.get(projector, since, kind)?.what as string | undefined;
    return recorded ?? (UNREMARKABLE as Facts)[kind];
  };
  return Object.fromEntries(STATE_KINDS.map((kind) => [kind, factOf(kind)]));
}

function conditionOf({ link, power }: Facts, isWatched: boolean): keyof Story["ms"] {
  if (!isWatched) return "unknown";
  if (link !== "online") return "offline";
  if (!power) return "unknown";
  return isLit(power) ? "on" : "standby";
}

/** The outages and faults that reach into the time from `since`, which `changes` cover. */
function troublesOf(
  sql: DatabaseSync,
  projector: string,
  since: number,
  atStart: Facts,
  changes: readonly Row[],
): Trouble[] {
  const began = sql.prepare(`
    SELECT at FROM entries INDEXED BY entries_by_projector
    WHERE projector = ? AND at < ? AND kind = ? ORDER BY at DESC LIMIT 1`);
  return (["link", "faults"] as const).flatMap((kind) => {
    const isTrouble = (what: string | undefined): what is string =>
      what !== undefined && what !== UNREMARKABLE[kind];
    const own: Omit<Row, "kind">[] = changes.filter((row) => row.kind === kind);
    const what = atStart[kind];
    if (isTrouble(what)) {
      own.unshift({ at: Number(began.get(projector, since, kind)?.at ?? since), what });
    }
    return own.map(({ at, what }, index) => ({
      kind,
      what,
      since: at,
      until: own[index + 1]?.at ?? null,
    }))
      .filter(({ what }) => isTrouble(what));
  }).sort((a, b) => a.since - b.since).slice(-MOST_TROUBLES);
}

/** One projector's time between two instants. */
export function storyOf(
  sql: DatabaseSync,
  name: string,
  { since, until, slots = 0, withoutLamps = false }: StoryQuery,
): Story {
  const earliest = withoutLamps ? since : Math.min(since, until - TREND_MS);
  const rows = sql.prepare(`
    SELECT at, kind, what FROM entries INDEXED BY entries_by_projector
    WHERE projector = ? AND at >= ? AND kind IN ('link', 'power', 'faults', 'lamp') ORDER BY at, id`)
    .all(name, earliest) as unknown as Row[];
  const stored = sql.prepare("SELECT facts FROM latest WHERE projector = ?").get(name);
  const latest: Facts = stored ? JSON.parse(String(stored.facts)) : {};
  const changes = rows.filter(({ at, kind }) => at >= since && kind !== "lamp");
  const facts = factsAt(sql, name, since, latest, changes);
  const events = [
    ...changes.filter(({ at }) => at <= until),
    ...watchedSpans(sql, name).flatMap((span) => [
      { at: span.since, kind: "watch", what: "begins" },
      { at: span.until, kind: "watch", what: "ends" },
    ]),
    { at: until, kind: "end", what: "" },
  ].sort((a, b) => a.at - b.at);

  const story: Story = {
    name,
    ms: { on: 0, standby: 0, offline: 0, unknown: 0 },
    starts: 0,
    faults: 0,
    strip: new Array<Condition>(slots).fill("unknown"),
    lamps: withoutLamps
      ? []
      : lampTrends(rows.filter(({ at, kind }) => kind === "lamp" && at <= until)),
    lampModels: latest.lampModels ? JSON.parse(latest.lampModels) : [],
    link: linkSummary(sql, name, since, until),
    ...slots > 0 &&
      { troubles: troublesOf(sql, name, since, facts, changes.filter(({ at }) => at <= until)) },
  };
  const slotOf = (at: number): number => (at - since) / (until - since) * slots;
  let from = since;
  let watchers = 0;
  for (const { at, kind, what } of events) {
    const to = Math.min(at, until);
    if (to > from) {
      const condition = conditionOf(facts, watchers > 0);
      story.ms[condition] += to - from;
      const isFaulty = watchers > 0 && facts.link === "online" && facts.faults !== "none";
      const shown = isFaulty ? "fault" : condition;
      for (let slot = Math.floor(slotOf(from)); slot < Math.min(slots, slotOf(to)); slot++) {
        story.strip[slot] = SLOT_ORDER.find((one) => one === shown || one === story.strip[slot])!;
      }
      from = to;
    }
    if (kind === "watch") watchers += what === "begins" ? 1 : -1;
    const wasOff = facts.power && !isLit(facts.power);
    if (kind === "power" && wasOff && isLit(what)) story.starts++;
    if (kind === "faults" && what !== "none") {
      const known = facts.faults?.split(", ") ?? [];
      story.faults += what.split(", ").filter((fault) => !known.includes(fault)).length;
    }
    facts[kind] = what;
  }
  return story;
}
