import * as v from "valibot";
import { type Action, ACTIONS, type FieldType } from "../projector/commands/actions.ts";
import type { Call, Hello } from "./wire.ts";

const text = (most: number): v.GenericSchema<string> => v.pipe(v.string(), v.maxLength(most));
const names = v.array(v.string());

function fieldSchema(type: FieldType): v.GenericSchema {
  if (typeof type !== "string") return v.picklist(type);
  return type === "text" ? text(256) : type === "flag" ? v.boolean() : v.optional(v.boolean());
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
      kind: v.optional(
        v.picklist(["command", "power", "input", "faults", "link", "lamp", "filter", "schedule"]),
      ),
      since: v.optional(v.number()),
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
