import type { ProjectorConfig } from "../inventory/mod.ts";
import type { Timings } from "../simulator/probe_file.ts";
import type { ProbeRecord } from "./record.ts";

/** All that a finding may be drawn from. */
export interface Evidence extends ProbeRecord {
  timings: Timings;
  config: ProjectorConfig;
}

/** What has to be changed, where pjconsole cannot handle a finding alone. */
export interface Cure {
  advice: string;
  settings?: Record<string, string | number | boolean>;
}

/** One thing that a probe can find. */
export interface FindingRow {
  /** A section of the specification 1.04, or with "2.00, " in front, of that version. */
  section: string | null;
  /** What the projector does, in a sentence; nothing if it was not seen to. */
  seen(evidence: Evidence): string | false | undefined;
  /** What is worth knowing although it is handled. */
  note?: string;
  /** Nothing where it is handled as the inventory stands. */
  cure?(evidence: Evidence): Cure | false | undefined;
}

/** Seconds in words, as exact as they were measured. */
export function seconds(count: number | null): string {
  return `${count !== null && count >= 10 ? Math.round(count) : count} s`;
}
