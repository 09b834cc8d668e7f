/** `deno task soak [--minutes N] [--seed N] [--virtual]`: the long soak, which also watches memory. */
import assert from "node:assert/strict";
import { parseArgs } from "node:util";
import { soak } from "./soak.ts";
import { realWorld, virtualWorld } from "./worlds.ts";

/** What compiled code and the bounded caches may add to the heap. */
const ALLOWANCE_MB = 10;

const { values } = parseArgs({
  args: Deno.args,
  options: {
    minutes: { type: "string", default: "20" },
    seed: { type: "string", default: "1" },
    virtual: { type: "boolean" },
  },
});

function heapMb() {
  globalThis.gc();
  return Math.round(Deno.memoryUsage().heapUsed / 1e5) / 10;
}

const heaps = [];
const before = heapMb();
const totals = await soak(values.virtual ? virtualWorld : realWorld, {
  seed: Number(values.seed),
  minutes: Number(values.minutes),
  onMinute: (minute) => console.log(`minute ${minute}: heap ${heaps[minute] = heapMb()} MB`),
});
const after = heapMb();
console.log(JSON.stringify(totals), `\nheap: ${before} MB before, ${after} MB after`);
assert.ok(after <= before + ALLOWANCE_MB, "memory did not return to its baseline");
assert.ok(heaps.length < 5 || heaps.at(-1) <= heaps[3] + ALLOWANCE_MB, "memory grew while it ran");
