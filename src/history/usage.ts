import type { ProjectorState } from "../fleet/mod.ts";
import type { LinkSummary, Story } from "../fleet/services.ts";
import { foldName } from "../text/names.ts";
import { dayOf } from "../text/phrases.ts";
import { dueAt } from "./lamps.ts";
import { HOUR_MS } from "./link_hours.ts";

/** A lamp, and when it falls due. Null stands for unknown. */
export interface LampOutlook {
  projector: string;
  /** Counted from 1. */
  lamp: number;
  hours: number;
  lifeHours: number | null;
  /** The day, as `2026-01-31`. It is not in the future once the lamp has reached its life. */
  due: string | null;
  partNumber: string | null;
}

/** How a projector, or all of a group's together, were used. */
export interface Usage {
  name: string;
  hoursOn: number;
  hoursStandby: number;
  hoursOffline: number;
  /** Nobody was watching. */
  hoursUnknown: number;
  starts: number;
  faults: number;
  lamps: LampOutlook[];
  polls: number;
  failedPolls: number;
  /** The mean of each hour's median. These two are null where no reply was counted. */
  replyMs: number | null;
  slowestMs: number | null;
}

/** A lamp that is hardly used would fall due beyond any date that means something. */
const FURTHEST_MS = 50 * 365 * 86_400_000;

function lampsOf(state: ProjectorState, story: Story): LampOutlook[] {
  const { name: projector, lampLifeHours: lifeHours } = state;
  const parts = state.lampModels ?? story.lampModels;
  return story.lamps.map((trend, index) => {
    const at = lifeHours === null ? undefined : dueAt(trend, lifeHours);
    const due = at !== undefined && at - trend.at < FURTHEST_MS ? dayOf(at) : null;
    // A projector lists each part once, however many of its lamps take it.
    const hasPartForEachLamp = parts.length === story.lamps.length;
    const part = hasPartForEachLamp ? parts[index] : parts.join(" ");
    const partNumber = part || null;
    return { projector, lamp: index + 1, hours: trend.hours, lifeHours, due, partNumber };
  });
}

function replyTimes(links: readonly LinkSummary[]): Pick<Usage, "replyMs" | "slowestMs"> {
  if (links.length === 0) return { replyMs: null, slowestMs: null };
  const polls = links.reduce((sum, link) => sum + link.polls, 0);
  return {
    replyMs: Math.round(links.reduce((sum, link) => sum + link.replyMs! * link.polls, 0) / polls),
    slowestMs: links.reduce((most, link) => Math.max(most, link.slowestMs ?? 0), 0),
  };
}

function sumOf(name: string, members: readonly (readonly [ProjectorState, Story])[]): Usage {
  const total = (of: (story: Story) => number): number =>
    members.reduce((sum, [, story]) => sum + of(story), 0);
  const hours = (condition: keyof Story["ms"]): number => {
    const hundredths = total(({ ms }) => ms[condition]) / (HOUR_MS / 100);
    return Math.round(hundredths) / 100;
  };
  return {
    name,
    hoursOn: hours("on"),
    hoursStandby: hours("standby"),
    hoursOffline: hours("offline"),
    hoursUnknown: hours("unknown"),
    starts: total(({ starts }) => starts),
    faults: total(({ faults }) => faults),
    lamps: members.flatMap(([state, story]) => lampsOf(state, story)),
    polls: total(({ link }) => link?.polls ?? 0),
    failedPolls: total(({ link }) => link?.failedPolls ?? 0),
    ...replyTimes(members.flatMap(([, { link }]) => link && link.replyMs !== null ? link : [])),
  };
}

/** The usage of each projector, and of each group as far as its members are among them. */
export function usageOf(
  states: readonly ProjectorState[],
  stories: readonly Story[],
): { projectors: Usage[]; groups: (Usage & { projectors: number })[] } {
  const pairs = states.map((state, index) => [state, stories[index]!] as const);
  const groups = new Map<string, { name: string; members: Set<typeof pairs[number]> }>();
  for (const pair of pairs) {
    for (const name of pair[0].groups) {
      groups.getOrInsert(foldName(name), { name, members: new Set() }).members.add(pair);
    }
  }
  return {
    projectors: pairs.map((pair) => sumOf(pair[0].name, [pair])),
    groups: [...groups.values()].map(({ name, members }) => ({
      ...sumOf(name, [...members]),
      projectors: members.size,
    })),
  };
}
