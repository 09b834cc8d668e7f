import type { HoursEntry, SpecialHours } from "../inventory/hours.ts";
import { fingerprint } from "../platform/machine_lock.ts";
import { CLOCK_TOLERANCE_MS } from "./clock_watch.ts";
import { type AreaRecord, type HoursFile, recordOf } from "./hours_file.ts";
import type { Area, Timetable } from "./timetable.ts";

/**
 * How an entry of hours came to be in another period than the one on record. Only a `boundary` runs
 * a scene. `clock`: the clock, or its zone, was set back. `edit`: the hours are new or were changed.
 */
export interface Crossing {
  area: Area;
  cause: "boundary" | "clock" | "edit";
}

const fingerprints = new WeakMap<HoursEntry, string>();

function rulesOf(entry: HoursEntry): string {
  const { timezone, week, dates, leadMinutes } = entry;
  return fingerprints.getOrInsertComputed(
    entry,
    () => fingerprint(JSON.stringify([timezone, week, dates, leadMinutes])),
  );
}

/** Whether the period on record is over. */
function hasRunOut(record: AreaRecord, { period }: Area, now: number): boolean {
  // A record of version 0.2.0 has no end. For it, any later period is a new one.
  if (record.until === undefined) return period.since > record.since;
  return record.until !== null && now >= record.until;
}

function wasEdited({ rules }: AreaRecord, entry: HoursEntry): boolean {
  return rules !== undefined && rules !== rulesOf(entry);
}

/** Why an area is no longer in the period of its record; undefined if it still is. */
function causeOfCrossing(
  record: AreaRecord | undefined,
  area: Area,
  now: number,
): Crossing["cause"] | undefined {
  if (!record) return "edit";
  const { entry, period } = area;
  const isLater = period.since > record.since;
  const isAhead = record.since > now + CLOCK_TOLERANCE_MS;
  const isSamePeriod = period.isOpen === record.isOpen && !hasRunOut(record, area, now) && !isAhead;
  if (isSamePeriod) return undefined;
  // After an edit, a boundary counts only if the old hours had it too.
  if (wasEdited(record, entry)) return period.since === record.until ? "boundary" : "edit";
  return isLater ? "boundary" : "clock";
}

/** Keeps the record of which period each entry of hours is in, and says when one has left it. */
export class Boundaries {
  readonly #file: HoursFile;
  readonly #timetable: Timetable;
  readonly #onChange: () => void;

  /** `onChange` is called when the file's value has changed. The caller writes the file. */
  constructor(file: HoursFile, timetable: Timetable, onChange: () => void) {
    this.#file = file;
    this.#timetable = timetable;
    this.#onChange = onChange;
  }

  recordOf({ entry }: Area): AreaRecord | undefined {
    return recordOf(this.#file, entry, this.#timetable.entries);
  }

  /** Puts the present periods on record, and returns those that are new. */
  look(now: number, isStarting: boolean): Crossing[] {
    for (const area of this.#timetable.areas) this.#reviewSpecialHours(area, now, isStarting);
    const crossings: Crossing[] = [];
    const records = this.#timetable.areas.map((area): AreaRecord => {
      const old = this.recordOf(area);
      const cause = causeOfCrossing(old, area, now);
      if (cause) crossings.push({ area, cause });
      const { entry, period } = area;
      return {
        name: entry.name,
        since: Math.max(0, period.since),
        isOpen: period.isOpen,
        until: period.until < Infinity ? period.until : null,
        rules: rulesOf(entry),
        scene: entry.open,
        special: old?.special,
        hadBoundary: cause ? cause === "boundary" : old?.hadBoundary,
        run: cause ? undefined : old?.run,
        tries: [],
      };
    });
    if (JSON.stringify(records) !== JSON.stringify(this.#file.value.areas)) {
      this.#file.value.areas = records;
      this.#onChange();
    }
    return crossings;
  }

  /** Puts special hours in the place of an area's regular ones, or with undefined takes them away. */
  setSpecialHours(area: Area, special: SpecialHours | undefined, now: number): void {
    this.recordOf(area)!.special = special;
    this.#onChange();
    this.#timetable.update(now);
  }

  #reviewSpecialHours(area: Area, now: number, isStarting: boolean): void {
    const record = this.recordOf(area);
    if (!record) return;
    const isEdited = wasEdited(record, area.entry);
    const { special } = record;
    const isFromWrongClock = special && special.since > now + CLOCK_TOLERANCE_MS;
    const wasForOldHours = special?.by === null && isEdited;
    if (isFromWrongClock || wasForOldHours) this.setSpecialHours(area, undefined, now);
    if (!isEdited || isStarting || record.isOpen) return;
    // An edit must send nothing. If it puts the present moment into the lead time of an opening,
    // the area stays closed until the doors open.
    const { period } = this.#timetable.areas.find(({ entry }) => entry === area.entry)!;
    const isInLeadTime = period.isOpen && now < period.doorsAt;
    const wasDueAnyway = period.since === record.until;
    if (!isInLeadTime || wasDueAnyway) return;
    const putOff = { isOpen: false, since: record.since, until: period.doorsAt, by: null };
    this.setSpecialHours(area, putOff, now);
  }
}
