import * as v from "valibot";

/** The schema of an alert, as it is kept on disk and as our own JSON sends it. */
export const ALERT = v.object({
  kind: v.picklist([
    "fault",
    "offline",
    "password",
    "scene",
    "hours",
    "lamp",
    "unit",
    "link",
    "signal",
    "hub",
    "test",
  ]),
  state: v.picklist(["begin", "clear"]),
  /** A projector's name, a scene's, or "hub". */
  subject: v.string(),
  detail: v.string(),
  /** When it began to count, or ended. */
  at: v.string(),
  // Version 0.2.0 stored none of the following.
  /** When it was first seen. */
  since: v.optional(v.string()),
  /** For `hours`: the projector's `expected.why`. */
  why: v.optional(v.string()),
  /** For `scene`: the projectors on which it failed. */
  projectors: v.optional(v.array(v.string())),
  /** For a `clear` of something that has not been mended. */
  ending: v.optional(v.picklist(["no longer watched", "no longer applies"])),
});

/** A trouble that began or cleared. */
export type Alert = v.InferOutput<typeof ALERT>;

/** An alert as it goes out. */
export interface News extends Alert {
  /** What its reader should do. */
  advice?: string | undefined;
  /** The first group of its projector. */
  group?: string | undefined;
}

/** All that one channel is told at one time. */
export interface Message {
  /** The same for each try at the same news, so that a mail server can drop a second copy. */
  id: string;
  venue: string;
  /** The zone in which its times are given, and the time to which they are relative. */
  timezone: string | null;
  now: number;
  alerts: readonly News[];
}

/** The key of a trouble. The subject is null for the hub's own. */
export function keyOf(subject: string | null, topic: string): string {
  return JSON.stringify([subject, topic]);
}

/** The subject and the topic of a key. */
export function partsOf(key: string): [subject: string | null, topic: string] {
  return JSON.parse(key);
}

/** Whether a trouble that goes on has changed so much that it is told again. */
export function hasChanged(before: Alert, now: Pick<Alert, "detail">): boolean {
  return before.kind === "fault" && before.detail !== now.detail;
}
