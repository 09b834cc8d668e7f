import { findIn, type HistoryEntry, type Roster } from "../../fleet/mod.ts";
import type { Condition, Trouble } from "../../fleet/services.ts";
import { describeEntry } from "../../history/entries.ts";
import { counted, pastTime, shortSpan, someOf } from "../../text/phrases.ts";
import type { Model, TimelineDialog } from "../model/model.ts";
import { cursorSlot, cursorSpan, type TimelinePlan, troublesIn } from "../model/timeline.ts";

// What the timeline says of the moment under its cursor.

/** A trouble that is shorter is given by its length, since its times would look alike. */
const SHORT_MS = 2 * 60_000;

const CONDITION_WORDS: Record<Condition, string> = {
  on: "was on",
  standby: "was in standby",
  offline: "was offline",
  fault: "had a fault",
  unknown: "was not watched",
};

/** Some projectors in few words: by the smallest group that has them all, else by name. */
function describeSet(names: readonly string[], roster: Roster): string {
  const [first = [], ...others] = names.map((name) => findIn(roster, name)?.groups ?? []);
  const sizeOf = (group: string): number =>
    roster.list.filter(({ groups }) => groups.includes(group)).length;
  const [group] = first.filter((one) => others.every((groups) => groups.includes(one)))
    .sort((a, b) => sizeOf(a) - sizeOf(b));
  const count = counted(names.length, "projector");
  return group ? `${count} of @${group}` : `${count} (${someOf(names, names.length > 3 ? 2 : 3)})`;
}

/** The projectors of this fleet that had the same trouble, at some moment of this one. */
function namesSharing(
  trouble: Trouble,
  entries: readonly HistoryEntry[],
  roster: Roster,
): string[] {
  const { what, since, until } = trouble;
  const isShared = (own: readonly HistoryEntry[]): boolean =>
    own.some((entry, index) =>
      entry.what === what && entry.at < (until ?? Infinity) &&
      (own[index + 1]?.at ?? Infinity) > since
    );
  return [...Map.groupBy(entries, ({ projector }) => projector)]
    .flatMap(([name, own]) => isShared(own) && findIn(roster, name) ? name : []);
}

function describeTrouble({ kind, what }: Trouble, isPlural: boolean): string {
  if (kind === "faults") return `reported ${what}`;
  if (what !== "offline") return "refused the password";
  return isPlural ? "were offline" : "was offline";
}

function describeSpan({ since, until }: Pick<Trouble, "since" | "until">, now: number): string {
  if (until === null) return `since ${pastTime(since, now)}`;
  return until - since < SHORT_MS
    ? `${pastTime(since, now)} for ${shortSpan(until - since)}`
    : `${pastTime(since, now)} to ${pastTime(until, now)}`;
}

/** The largest set of projectors that went offline together in a span, if there is one. */
function outageOfOthers(
  entries: readonly HistoryEntry[],
  [from, to]: [number, number],
  dialog: TimelineDialog,
  model: Model,
): string[] {
  const starts = entries.filter(({ what }) => what === "offline");
  // The most are offline at the end of a run of "offline" entries, so only those ends count.
  const offline = new Set<string>();
  let worst: { names: string[]; entry: HistoryEntry } | undefined;
  for (const [index, entry] of entries.entries()) {
    if (entry.what === "offline" && findIn(model.roster, entry.projector)) {
      offline.add(entry.projector);
    } else offline.delete(entry.projector);
    const isPeak = entry.what === "offline" && entries[index + 1]?.what !== "offline";
    if (isPeak && offline.size > (worst?.names.length ?? 1)) worst = { names: [...offline], entry };
  }
  const members = new Set(worst?.names);
  const own = starts.filter(({ projector, at }) => members.has(projector) && at <= worst!.entry.at);
  if (!worst || !own.some(({ at }) => at >= from && at <= to)) return [];
  const who = describeSet(worst.names, model.roster);
  // The end is known if one of them is among the rows that have been loaded.
  const outage = own.flatMap(({ projector, at }) =>
    dialog.stories.get(projector)?.troubles?.find(({ since }) => since === at) ?? []
  ).at(-1);
  return outage
    ? [`${describeSpan(outage, model.now)}  ${who} were offline together`]
    : [`${pastTime(worst.entry.at, model.now)}  ${who} went offline together`];
}

/** The lines under the strips, the most important first. */
export function readout(model: Model, dialog: TimelineDialog, plan: TimelinePlan): string[] {
  const name = dialog.names[dialog.row]!;
  const story = dialog.stories.get(name);
  if (!story) return ["Loading"];
  const moment = dialog.moment?.key === dialog.asked.moment ? dialog.moment : null;
  const span = cursorSpan(plan, dialog);
  const { own = [], others = [] } = moment ?? {};
  const troubles = troublesIn(story, span);
  const lines = troubles.map((trouble, index) => {
    // History was asked who else failed only for the first trouble.
    const names = index === 0 ? namesSharing(trouble, others, model.roster) : [];
    const what = names.length > 1
      ? `${describeSet(names, model.roster)} ${describeTrouble(trouble, true)} together`
      : `${name} ${describeTrouble(trouble, false)}`;
    return `${describeSpan(trouble, model.now)}  ${what}`;
  });
  if (troubles.length === 0) {
    const condition = story.strip[cursorSlot(plan, dialog)] ?? "unknown";
    lines.push(
      `${name} ${CONDITION_WORDS[condition]}`,
      ...outageOfOthers(others, span, dialog, model),
    );
  }
  // Entries on links and faults would repeat the lines above. Only an outage's cause is new.
  const cause = own.find(({ kind, detail }) => kind === "link" && detail);
  const news = own.filter((entry) => entry === cause || !["link", "faults"].includes(entry.kind));
  return [
    ...lines,
    ...news.map((entry) => `${pastTime(entry.at, model.now)}  ${describeEntry(entry)}`),
  ];
}
