import type { HistoryEntry, HistoryQuery } from "../../fleet/mod.ts";
import type { Story, Trouble } from "../../fleet/services.ts";
import { widthOf } from "../../terminal/mod.ts";
import { pageHeight } from "./layout.ts";
import type { Effect, Model, TimelineDialog, Update } from "./model.ts";

// What the timeline shows, and what it has to ask history for. It asks only for the rows in view.

const HOUR_MS = 3_600_000;

/** How far back it looks. `slots` are the widths that make round parts, the widest first. */
export const ZOOMS = [
  { title: "last hour", ms: HOUR_MS, slots: [120, 60, 40, 30, 20, 12] },
  { title: "last 24 h", ms: 24 * HOUR_MS, slots: [144, 96, 72, 48, 36, 24, 12] },
  { title: "last 7 days", ms: 168 * HOUR_MS, slots: [168, 84, 56, 42, 28, 21, 14] },
] as const;

/** Failures this close count as one event, because projectors are polled at different moments. */
const TOGETHER_MS = 2 * 60_000;
export const READOUT_LINES = 3;
/** The columns of loss and reply times, which a narrow window does without. */
const FIGURES_WIDTH = 22;
const NAME_WIDTH = { least: 6, most: 24, spare: 11 };
const NARROWEST_WITH_FIGURES = 64;
const MOST_ENTRIES = { own: 20, together: 20_000 };
const REFRESH_MS = 60_000;

/** Where things stand on the screen. */
export interface TimelinePlan {
  rows: number;
  slots: number;
  nameWidth: number;
  hasFigures: boolean;
  since: number;
  slotMs: number;
}

export function planTimeline(model: Model, dialog: TimelineDialog): TimelinePlan {
  const { ms, slots: choices } = ZOOMS[dialog.zoom]!;
  const hasFigures = model.size.width >= NARROWEST_WITH_FIGURES;
  const room = model.size.width - 5 - (hasFigures ? FIGURES_WIDTH : 0);
  const wanted = Math.max(NAME_WIDTH.least, Math.min(NAME_WIDTH.most, dialog.longestName));
  // Names are cut before the strip gets coarser, but only down to a width that still tells them apart.
  const fitting = choices.find((count) => count + Math.min(wanted, NAME_WIDTH.spare) <= room);
  const slots = fitting ?? choices.at(-1)!;
  return {
    // The scale, the cursor's time and the legend take a line each.
    rows: Math.max(1, pageHeight(model) - READOUT_LINES - 3),
    slots,
    nameWidth: Math.min(wanted, room - slots),
    hasFigures,
    since: dialog.until - ms,
    slotMs: ms / slots,
  };
}

/** The slot that contains an instant, or the nearest one. */
function slotAt({ since, slotMs, slots }: TimelinePlan, at: number): number {
  return Math.max(0, Math.min(slots - 1, Math.floor((at - since) / slotMs)));
}

/** The slot that the cursor is on. */
export function cursorSlot(plan: TimelinePlan, dialog: TimelineDialog): number {
  return slotAt(plan, dialog.at ?? dialog.until);
}

/** The times at which the cursor's slot begins and ends. */
export function cursorSpan(plan: TimelinePlan, dialog: TimelineDialog): [number, number] {
  const from = plan.since + cursorSlot(plan, dialog) * plan.slotMs;
  return [Math.floor(from), Math.floor(from + plan.slotMs)];
}

/** The troubles of a story that touch a span, the gravest first. */
export function troublesIn(story: Story | undefined, [from, to]: [number, number]): Trouble[] {
  return (story?.troubles ?? [])
    .filter(({ since, until }) => since < to && (until ?? Infinity) > from)
    .sort((a, b) => b.kind.localeCompare(a.kind));
}

/** The timeline as it opens, on the rows that are shown. */
export function newTimeline(model: Model): TimelineDialog {
  const names = model.rows.map((place) => model.roster.list[place]!.name);
  return {
    kind: "timeline",
    names,
    longestName: names.reduce((most, name) => Math.max(most, widthOf(name)), 0),
    row: model.cursor,
    top: 0,
    zoom: 1,
    until: model.now,
    at: null,
    stories: new Map(),
    asked: { scale: "", names: new Set(), moment: "" },
    moment: null,
  };
}

/** What to ask for the lines under the strips: the row's own entries, and who failed with it. */
function momentQueries(
  name: string,
  story: Story,
  span: [number, number],
): { own: HistoryQuery; others: HistoryQuery } {
  const [since, until] = span;
  const [trouble] = troublesIn(story, span);
  const around = trouble
    ? { kind: trouble.kind, since: trouble.since - TOGETHER_MS, until: trouble.since + TOGETHER_MS }
    : { kind: "link", since: since - TOGETHER_MS, until: until + TOGETHER_MS } as const;
  return {
    own: { projectors: [name], since, until, eventsOnly: true, limit: MOST_ENTRIES.own },
    others: { ...around, limit: MOST_ENTRIES.together },
  };
}

/** Shows the timeline with its cursor in view, and asks for whatever it then lacks. */
export function showTimeline(model: Model, before: TimelineDialog): Update {
  const isOld = model.now - before.until >= REFRESH_MS && model.info.connected;
  const dialog = { ...before, until: isOld ? model.now : before.until };
  const plan = planTimeline(model, dialog);
  const { names, row, until } = dialog;
  const { rows, since, slots } = plan;
  dialog.top = Math.max(0, row - rows + 1, Math.min(dialog.top, row, names.length - rows));

  const effects: Effect[] = [];
  const scale = `${since} ${until} ${slots}`;
  const asked = scale === dialog.asked.scale ? dialog.asked.names : new Set<string>();
  const missing = names.slice(dialog.top, dialog.top + rows).filter((name) => !asked.has(name));
  if (missing.length > 0) {
    const query = { projectors: missing, since, until, slots, withoutLamps: true };
    effects.push({ kind: "timeline", scale, query, withLastHour: dialog.zoom === 0 });
  }
  const loaded = dialog.stories.get(names[row]!);
  const span = cursorSpan(plan, dialog);
  const moment = loaded?.scale === scale ? `${names[row]} ${span}` : dialog.asked.moment;
  if (loaded && moment !== dialog.asked.moment) {
    effects.push({ kind: "moment", key: moment, ...momentQueries(names[row]!, loaded, span) });
  }
  dialog.asked = {
    scale,
    names: missing.length > 0 ? asked.union(new Set(missing)) : asked,
    moment,
  };
  return { model: { ...model, dialog }, effects };
}

/** When the row last went offline; else when several in view did; else when it last had a fault. */
function firstCursorTime(own: Story | undefined, all: readonly Story[]): number | undefined {
  const outagesOf = (story?: Story): number[] =>
    story?.troubles?.filter(({ kind }) => kind === "link").map(({ since }) => since) ?? [];
  const outages = all.flatMap((story) => outagesOf(story).map((at) => ({ story, at })))
    .sort((a, b) => a.at - b.at);
  const shared = outages.findLast(({ story, at }, index) => {
    const next = outages[index + 1];
    return next && next.story !== story && next.at - at <= TOGETHER_MS;
  });
  const ownOutage = outagesOf(own).at(-1);
  if (ownOutage !== undefined) return ownOutage;
  return shared ? shared.at : own?.troubles?.at(-1)?.since;
}

/** Takes in stories. The first to come put the cursor where something went wrong. */
export function withStories(dialog: TimelineDialog, scale: string, fresh: Story[]): TimelineDialog {
  if (scale !== dialog.asked.scale) return dialog;
  const stories = new Map(dialog.stories);
  for (const story of fresh) stories.set(story.name, { ...story, scale });
  if (dialog.stories.size > 0 || dialog.at !== null) return { ...dialog, stories };
  return {
    ...dialog,
    stories,
    at: firstCursorTime(stories.get(dialog.names[dialog.row]!), fresh) ?? null,
  };
}

/** Takes in the entries for the cursor, unless that has moved on. */
export function withMoment(
  dialog: TimelineDialog,
  moment: { key: string; own: HistoryEntry[]; others: HistoryEntry[] },
): TimelineDialog {
  return moment.key === dialog.asked.moment ? { ...dialog, moment } : dialog;
}
