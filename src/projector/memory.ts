import * as v from "valibot";
import { POWER_STATES } from "../pjlink/mod.ts";
import type { Address } from "../platform/address.ts";
import { lifeOf } from "./beliefs.ts";
import { UNIT } from "./unit.ts";

const count = v.pipe(v.number(), v.safeInteger(), v.minValue(0));
const text = v.pipe(v.string(), v.maxLength(1024));
const code = v.pipe(v.string(), v.regex(/^[1-9][0-9A-Z]$/));

const MEMORY = v.object({
  version: v.literal(1),
  /** The wall time at which it was begun. */
  since: v.number(),
  model: v.object({
    class: v.optional(count),
    manufacturer: v.optional(text),
    model: v.optional(text),
    mac: v.optional(text),
    inputs: v.optional(v.array(code)),
    inputNames: v.record(code, text),
    blanksPictureOnly: v.optional(v.boolean()),
    firmware: v.optional(text),
    /** The last hours, by which a drop is noticed. They are never shown. */
    lamps: v.optional(v.array(count)),
    filterHours: v.optional(count),
  }),
  unit: v.optional(
    v.object({ present: UNIT, former: v.optional(UNIT), formerEntry: v.optional(text) }),
  ),
  /** The queries that have ever had a value. */
  answered: v.optional(v.array(text), []),
  link: v.object({
    auth: v.optional(v.picklist(["md5", "sha256"])),
    proven: v.optional(count),
    limit: v.optional(v.object({ count, retestAt: v.number(), restMs: count })),
  }),
  silent: v.record(
    text,
    v.object({ until: v.number(), ms: count, silences: count, whileOn: v.boolean() }),
  ),
  changes: v.object({
    sent: v.array(v.object({
      wants: v.union([v.object({ power: v.boolean() }), v.object({ input: code })]),
      at: v.number(),
      isAccepted: v.boolean(),
      isSeen: v.boolean(),
    })),
    shown: v.optional(
      v.object({ power: v.picklist(POWER_STATES), at: v.number(), isComplete: v.boolean() }),
    ),
  }),
});

/** What is remembered of one projector between runs. It is a cache, and never a live value. */
export type Memory = v.InferOutput<typeof MEMORY>;

/** Where memories are kept, as text, by address. Neither method throws. */
export interface MemoryStore {
  read(address: Address): string | undefined;
  write(address: Address, text: string): void;
}

/** After so long a memory is dropped, and all is learnt anew. */
export const MEMORY_LIFE_MS = lifeOf("model", 1);

/** The memory in `text`; undefined if that is damaged, of another version, or too old. */
export function parseMemory(text: string | undefined, now: number): Memory | undefined {
  try {
    const memory = text === undefined ? undefined : v.parse(MEMORY, JSON.parse(text));
    return memory && Math.abs(now - memory.since) < MEMORY_LIFE_MS ? memory : undefined;
  } catch {
    return undefined;
  }
}
