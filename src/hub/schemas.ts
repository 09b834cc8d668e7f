import * as v from "valibot";
import type { Action } from "../fleet/mod.ts";
import type { Call, Hello } from "./wire.ts";

const text = (most: number): v.GenericSchema<string> => v.pipe(v.string(), v.maxLength(most));
const names = v.array(v.string());
const flag = v.optional(v.boolean());

const action: v.GenericSchema<Action> = v.variant("kind", [
  v.object({ kind: v.literal("power"), on: v.boolean(), settle: flag }),
  v.object({ kind: v.literal("input"), input: text(256) }),
  v.object({
    kind: v.literal("mute"),
    part: v.picklist(["video", "audio", "both"]),
    on: v.boolean(),
  }),
  v.object({ kind: v.literal("freeze"), on: v.boolean(), ifAble: flag }),
  v.object({
    kind: v.literal("volume"),
    channel: v.picklist(["speaker", "microphone"]),
    up: v.boolean(),
  }),
  v.object({ kind: v.literal("raw"), line: text(256) }),
]);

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
