import * as v from "valibot";
import { HISTORY_KINDS } from "../../fleet/fleet.ts";
import { LEVELS, PARTS, POWER_STATES } from "../../pjlink/mod.ts";

// What the API answers with. Fields may be added, so no object is closed.

const time = v.pipe(v.string(), v.isoTimestamp());
const text = v.nullable(v.string());
const holdOrSilence = v.nullable(v.object({ until: time, by: v.string(), note: text }));
const state = v.picklist([
  "queued",
  "sending",
  "waiting",
  "confirmed",
  "failed",
  "cancelled",
  "expired",
  "unknown",
]);

export const projector: v.GenericSchema = v.object({
  name: v.string(),
  host: v.string(),
  port: v.number(),
  link: v.picklist(["connecting", "online", "offline", "auth-failed", "disabled"]),
  power: v.nullable(v.picklist(POWER_STATES)),
  input: v.nullable(v.object({ code: v.string(), name: v.string() })),
  mute: v.nullable(v.object({ video: v.boolean(), audio: v.boolean() })),
  errors: v.nullable(
    v.object(Object.fromEntries(PARTS.map((part) => [part, v.nullable(v.picklist(LEVELS))]))),
  ),
  lamps: v.nullable(v.array(v.object({ hours: v.number(), on: v.nullable(v.boolean()) }))),
  problem: text,
  seenAt: v.nullable(time),
  expected: v.nullable(
    v.object({
      power: v.picklist(["on", "off"]),
      by: v.string(),
      met: v.nullable(v.boolean()),
      why: text,
      wantedInput: text,
    }),
  ),
  hold: holdOrSilence,
  silence: holdOrSilence,
  wrongUnit: text,
  missing: v.record(v.string(), v.string()),
});

export const verdicts: v.GenericSchema = v.array(v.object({
  name: v.string(),
  outcome: state,
  detail: text,
  commands: v.array(
    v.object({ command: v.string(), outcome: state, detail: text, sent: v.boolean() }),
  ),
}));

export const scenes: v.GenericSchema = v.array(
  v.object({ name: v.string(), projectors: v.array(v.string()) }),
);

export const entries: v.GenericSchema = v.array(v.object({
  at: time,
  projector: v.string(),
  kind: v.picklist(HISTORY_KINDS),
  what: v.string(),
  by: text,
  outcome: text,
  detail: text,
}));

/** RFC 9457. */
export const problem: v.GenericSchema = v.object({
  type: v.string(),
  title: v.string(),
  status: v.number(),
  detail: v.string(),
});
