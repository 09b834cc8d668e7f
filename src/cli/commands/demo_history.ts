import { describeFault, faultsIn, type HistoryEntry } from "../../fleet/mod.ts";
import type { Item } from "../../history/database.ts";
import { HOUR_MS, type LinkNote } from "../../history/link_hours.ts";
import { readErrors } from "../../pjlink/mod.ts";
import type { VenueMember } from "../../simulator/mod.ts";

// The day before the demo began, so that its timeline has something to show. Times are hours ago.

const DAY = 24;
/** Those that are on were on yesterday too, were off for the night, and came on this morning. */
const POWER = [[DAY, "on"], [17, "standby"], [2, "on"]] as const;
/** A switch failed in the night, and took the galleries with it. */
const OUTAGE = { group: "gallery", from: 11, to: 10.25 };
const FLAKY_DROPS = [21.3, 19.1, 14.6, 8.2, 7.9, 3.4];
const OFFLINE_FROM = 5;
const FAULTS_FROM = 1.5;
const POLLS_AN_HOUR = 720;
/** A larger demo has a past for so many, since writing more would hold up its start. */
const MOST_MEMBERS = 300;

/** The projector whose link loses connections, in the past and while the demo runs. */
export const FLAKY = { name: "Seminar 1", losesOneIn: 8 };

type Change = [hoursAgo: number, kind: HistoryEntry["kind"], what: string];

function outage(from: number, to: number): Change[] {
  return [[from, "link", "offline"], [to, "link", "online"]];
}

function changesOf({ device, entry, offline }: VenueMember): Change[] {
  const power = device.power === "on" ? POWER : [[DAY, "standby"]] as const;
  const faults = faultsIn(readErrors(device.errors ?? "")).map(describeFault);
  return [
    ...power.map(([ago, what]): Change => [ago, "power", what]),
    ...entry.groups.includes(OUTAGE.group) ? outage(OUTAGE.from, OUTAGE.to) : [],
    ...device.name === FLAKY.name ? FLAKY_DROPS.flatMap((ago) => outage(ago, ago - 0.01)) : [],
    ...offline ? [[OFFLINE_FROM, "link", "offline"] satisfies Change] : [],
    ...faults.length > 0 ? [[FAULTS_FROM, "faults", faults.join(", ")] satisfies Change] : [],
  ].sort((a, b) => b[0] - a[0]);
}

function linkOf(
  { device, offline }: VenueMember,
  index: number,
  ago: number,
): LinkNote["links"][number] {
  if (offline && ago < OFFLINE_FROM) {
    return [device.name, {
      polls: POLLS_AN_HOUR,
      failedPolls: POLLS_AN_HOUR,
      medianMs: null,
      slowestMs: null,
    }];
  }
  const figures = device.name === FLAKY.name
    ? { failedPolls: POLLS_AN_HOUR / FLAKY.losesOneIn, medianMs: 120, slowestMs: 2100 }
    : { failedPolls: 0, medianMs: 16 + index % 3, slowestMs: 40 + index * 7 % 50 };
  return [device.name, { polls: POLLS_AN_HOUR, ...figures }];
}

/** What history would hold if a hub had watched these projectors for the last day. */
export function demoHistory(all: readonly VenueMember[], now: number): Item[] {
  const members = all.slice(0, MOST_MEMBERS);
  const at = (hoursAgo: number): number => Math.round(now - hoursAgo * HOUR_MS);
  const names = members.map(({ device }) => device.name);
  return [
    { watch: "demo", at: at(DAY), joined: names, left: [] },
    { watch: "demo", at: now, joined: [], left: [] },
    ...members.flatMap((member) =>
      changesOf(member).map(([ago, kind, what]) => (
        { projector: member.device.name, at: at(ago), facts: [{ kind, what }] }
      ))
    ),
    ...Array.from(
      { length: DAY },
      (_, ago) => ({
        at: at(ago + 1),
        links: members.map((member, index) => linkOf(member, index, ago)),
      }),
    ),
  ];
}
