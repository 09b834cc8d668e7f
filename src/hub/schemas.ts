import * as v from "valibot";
import { HISTORY_KINDS } from "../fleet/fleet.ts";
import { type Action, ACTIONS, type FieldType } from "../projector/commands/actions.ts";
import type { Call, Hello } from "./wire.ts";

const text = (most: number): v.GenericSchema<string> => v.pipe(v.string(), v.maxLength(most));
const names = v.array(v.string());

function fieldSchema(type: FieldType): v.GenericSchema {
  if (typeof type !== "string") return v.picklist(type);
  if (type === "text") return text(256);
  if (type === "flag") return v.boolean();
  return v.optional(v.boolean());
}

const action = v.variant(
  "kind",
  Object.entries(ACTIONS).map(([kind, { fields }]) => {
    const entries = Object.entries(fields).map(([key, type]) => [key, fieldSchema(type)]);
    return v.object({ ...Object.fromEntries(entries), kind: v.literal(kind) });
  }),
) as unknown as v.GenericSchema<Action>;

const hello: v.GenericSchema<Hello> = v.object({
  version: v.number(),
  user: text(256),
  console: v.boolean(),
  traffic: v.boolean(),
});

const id = v.number();
const call: v.GenericSchema<Call & { id: number }> = v.variant("call", [
  v.object({
    id,
    call: v.literal("submit"),
    at: v.number(),
    submission: v.object({
      orders: v.array(v.object({ projectors: names, action })),
      scene: v.optional(text(256)),
    }),
  }),
  v.object({ id, call: v.literal("test-alerts") }),
  v.object({
    id,
    call: v.literal("probe"),
    request: v.object({ projector: v.string(), exercise: v.boolean() }),
  }),
  v.object({ id, call: v.literal("stop-probe"), projector: v.string() }),
  v.object({ id, call: v.literal("link-quality"), projectors: names }),
  v.object({ id, call: v.literal("note"), projectors: names, text: v.string() }),
  v.object({
    id,
    call: v.literal("stories"),
    query: v.object({
      projectors: names,
      since: v.number(),
      until: v.number(),
      slots: v.optional(v.pipe(v.number(), v.integer(), v.minValue(0), v.maxValue(288))),
      withoutLamps: v.optional(v.boolean()),
    }),
  }),
  v.object({
    id,
    call: v.literal("mark"),
    request: v.variant("kind", [
      v.object({ kind: v.literal("release"), projectors: names }),
      v.object({
        kind: v.picklist(["hold", "silence"]),
        projectors: names,
        forMs: v.number(),
        note: v.nullable(v.string()),
      }),
    ]),
  }),
  v.object({
    id,
    call: v.literal("change-hours"),
    request: v.variant("kind", [
      v.object({ kind: v.literal("open"), hours: names, until: v.string() }),
      v.object({ kind: v.literal("close"), hours: names }),
    ]),
  }),
  v.object({ id, call: v.literal("cancel"), ids: v.array(v.number()) }),
  v.object({
    id,
    call: v.literal("read"),
    projectors: names,
    depth: v.picklist(["status", "info", "refresh"]),
  }),
  v.object({
    id,
    call: v.literal("history"),
    query: v.object({
      projectors: v.optional(names),
      targets: v.optional(v.pipe(v.array(text(256)), v.maxLength(1000))),
      kind: v.optional(v.picklist(HISTORY_KINDS)),
      since: v.optional(v.number()),
      until: v.optional(v.number()),
      eventsOnly: v.optional(v.boolean()),
      limit: v.pipe(v.number(), v.safeInteger(), v.minValue(1)),
    }),
  }),
]);

/** A client's first line. Throws if it is none. */
export function parseHello(message: unknown): Hello {
  return v.parse(hello, message, { abortEarly: true });
}

/** A client's call, without any keys that a call does not have. Throws if it is none. */
export function parseCall(message: unknown): Call & { id: number } {
  return v.parse(call, message, { abortEarly: true });
}
