import * as v from "valibot";
import type { HoursEntry, SpecialHours } from "../inventory/hours.ts";
import { StateFile, type StateFolder } from "../platform/state_file.ts";

/** What the hub still has to bring about for one projector. */
const OWED = v.object({
  name: v.string(),
  address: v.string(),
  /** The kinds of action that have not been seen to take effect. The scene has their values. */
  settings: v.array(v.string()),
  /** Whether it is owed by an opening, or by a closing. */
  isOpen: v.boolean(),
  since: v.number(),
  /** After this time, only a missing power-on is still sent. Null means the whole period. */
  until: v.nullable(v.number()),
  tries: v.number(),
  /** When the last try ended, and why it did not work. */
  triedAt: v.optional(v.number()),
  cause: v.optional(v.string()),
  /** How many tries in a row have reached the projector and failed, and when that began a rest. */
  failures: v.number(),
  restedAt: v.optional(v.number()),
});

/** The run of a boundary's scene. It is kept until every projector is as the scene wants it. */
const RUN = v.object({
  scene: v.string(),
  at: v.number(),
  /** Whether it has been reported as failed or missed, or began late. */
  isReported: v.boolean(),
  isLate: v.boolean(),
});

/** How far one entry of hours has been dealt with. Version 0.2.0 stored the first three fields. */
const AREA = v.object({
  name: v.string(),
  /** The period that was last entered. Null stands for no end. */
  since: v.number(),
  isOpen: v.boolean(),
  until: v.optional(v.nullable(v.number())),
  /** A fingerprint of the hours that were in force, so that an edit is not taken for a boundary. */
  rules: v.optional(v.string()),
  /** Its open scene, by which it is known again under a new name. */
  scene: v.optional(v.string()),
  special: v.optional(v.object({
    isOpen: v.boolean(),
    since: v.number(),
    until: v.nullable(v.number()),
    by: v.nullable(v.string()),
  })),
  /** Whether that period began with a boundary, and not with the hours being new or changed. */
  hadBoundary: v.optional(v.boolean()),
  run: v.optional(RUN),
  /** Always empty. Version 0.2.0 would call the file damaged without it. */
  tries: v.pipe(v.unknown(), v.transform((): never[] => [])),
});

export type Owed = v.InferOutput<typeof OWED>;
export type AreaRecord = v.InferOutput<typeof AREA>;

/** A boundary and what it leaves owed are in one file, so that no crash can come between them. */
export type HoursFile = StateFile<{ areas: AreaRecord[]; owed: Owed[] }>;

export function openHoursFile(folder: StateFolder): HoursFile {
  const schema = v.object({ areas: v.array(AREA), owed: v.optional(v.array(OWED), []) });
  return new StateFile(folder, "hours.json", schema, { areas: [], owed: [] });
}

/** The record of an entry of hours. A renamed entry is found by its open scene. */
export function recordOf(
  { value: { areas } }: HoursFile,
  entry: HoursEntry,
  all: readonly HoursEntry[],
): AreaRecord | undefined {
  const isOrphan = ({ name }: AreaRecord): boolean => all.every((other) => other.name !== name);
  return areas.find(({ name }) => name === entry.name) ??
    areas.find((record) => record.scene === entry.open && isOrphan(record));
}

/** The special hours of these entries, by name. */
export function specialHoursIn(
  file: HoursFile,
  hours: readonly HoursEntry[],
): Record<string, SpecialHours> {
  return Object.fromEntries(hours.flatMap((entry) => {
    const special = recordOf(file, entry, hours)?.special;
    return special ? [[entry.name, special]] : [];
  }));
}
