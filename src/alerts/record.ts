import * as v from "valibot";
import { StateFile, type StateFolder } from "../platform/state_file.ts";
import { ALERT } from "./alert.ts";

/** Alerts by their keys. */
const TROUBLES = v.array(v.tuple([v.string(), ALERT]));
const RECORD = v.object({
  standing: TROUBLES,
  /** How troubles ended, for as long as someone has yet to hear of that. */
  ended: v.optional(TROUBLES, []),
  /** What happened once, such as a missed run. Each is told even if it is long over. */
  events: v.array(v.object({ number: v.number(), alert: ALERT })),
  /** The scenes whose last run went wrong, and the projectors that were to blame, where any were. */
  failedScenes: v.array(v.string()),
  culprits: v.optional(v.array(v.tuple([v.string(), v.array(v.string())])), []),
  /** What each recipient has been told. */
  channels: v.array(v.object({ id: v.string(), told: TROUBLES, lastEvent: v.number() })),
});

/** What alerts keep on disk, so that each thing is told once, across restarts. */
export type AlertRecord = StateFile<v.InferOutput<typeof RECORD>>;

export function openAlertRecord(folder: StateFolder): AlertRecord {
  const empty = {
    standing: [],
    ended: [],
    events: [],
    failedScenes: [],
    culprits: [],
    channels: [],
  };
  return new StateFile(folder, "alerts.json", RECORD, empty);
}

/** The number of the newest event; 0 if there is none. */
export function lastEventIn({ value: { events } }: AlertRecord): number {
  return events.at(-1)?.number ?? 0;
}
