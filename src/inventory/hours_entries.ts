import { foldName } from "../text/names.ts";
import { DAY_MINUTES } from "../text/time/clock_times.ts";
import { readDates, readWeek } from "./calendar_entries.ts";
import type { Document, Node } from "./document.ts";
import { Fields, KeySet } from "./fields.ts";
import type { HoursEntry } from "./hours.ts";
import type { ProjectorConfig, Scene } from "./inventory.ts";
import { doubtAboutScenes } from "./likely_mistakes.ts";
import { findScene, noSuchScene, readTimeZone } from "./scene_entries.ts";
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

type Entry = Fields<typeof KEYS.keys[number]>;

function readScene(
  entry: Entry,
  key: "open" | "closed",
  scenes: readonly Scene[],
): Scene | undefined {
  const name = entry.text(key);
  if (name === undefined) return undefined;
  return findScene(scenes, name) ??
    entry.error(entry.node(key)!, (withHint) => noSuchScene(scenes, name, withHint));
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
    const open = readScene(entry, "open", scenes);
    const closed = readScene(entry, "closed", scenes);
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
      const owner = owners.get(shared);
      entry.error(
        node,
        `"${shared.name}" is under "${owner}" too; a projector can have one set of hours`,
      );
    }
    for (const member of members) owners.set(member, name);
    entry.warn(node, doubtAboutScenes(open, closed));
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
