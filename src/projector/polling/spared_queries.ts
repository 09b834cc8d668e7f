import type { Request } from "../../pjlink/mod.ts";
import type { Clock } from "../../platform/clock.ts";
import { type BeliefKind, BELIEFS, drops, lifeOf, type Upset } from "../beliefs.ts";

/** How a query failed. */
export type Miss = "refusal" | "silence";

/** The belief that a query is not worth making for a while. */
interface Rest {
  kind: BeliefKind;
  miss: Miss;
  /** How often in a row it has failed. */
  times: number;
  /** The wall time at which it ends, `ms` after it was learnt. */
  until: number;
  ms: number;
}

/** A belief in silence, as the cache has it. */
export interface CachedSilence {
  until: number;
  ms: number;
  silences: number;
  whileOn: boolean;
}

/** How the projector stood when a query failed. */
export interface Occasion {
  isOn: boolean;
  /** Its power changed so lately that the failure may pass. */
  isSettling: boolean;
}

/**
 * How much a query matters. A `poll` is spared it for any belief, and a `read-back` only for one that
 * is unlikely to be chance. Before a command fails unsent, no belief counts that is older than `since`.
 */
export type Need = "poll" | "read-back" | { since: number };

const BRIEF_TIMEOUT_MS = 500;
/** A projector replies within 2 s (6), so a query that has just timed out gets little more. */
const SECOND_TRY_TIMEOUT_MS = 2500;
/** A row is of no use without these, so they are never hurried, and never spared for long. */
const VITAL = new Set(["POWR", "ERST", "AVMT", "INPT"]);
/** A refusal costs next to nothing, so these are asked in spite of any. */
const ALWAYS_ASKED = new Set(["POWR", "ERST"]);

function keyOf(request: Pick<Request, "class" | "name">): string {
  return request.class === 1 ? request.name : `2${request.name}`;
}

/** Which queries one projector is spared, and until when. `BELIEFS` has the rules. */
export class SparedQueries {
  readonly #clock: Clock;
  /** The queries that have had any reply in this run, and those that have ever had a value. */
  readonly #replied = new Set<string>();
  #answered = new Set<string>();
  readonly #rests = new Map<string, Rest>();
  #slowestMs: number | undefined;

  constructor(clock: Clock) {
    this.#clock = clock;
  }

  /** Whether the most basic Class 2 query meets silence, and no other a reply. */
  get ignoresClass2(): boolean {
    return this.#rests.get("2INPT")?.miss === "silence" &&
      !this.#replied.values().some((key) => key.startsWith("2"));
  }

  /** What a later run is to know. */
  get cached(): { silent: Record<string, CachedSilence>; answered: string[] } {
    const silent: Record<string, CachedSilence> = {};
    for (const [key, { kind, miss, times, until, ms }] of this.#rests) {
      if (miss !== "silence" || !BELIEFS[kind].isCached) continue;
      silent[key] = { until, ms, silences: times, whileOn: kind === "silent" };
    }
    return { silent, answered: [...this.#answered].sort() };
  }

  /** Takes over what an earlier run has `cached`. */
  recall({ silent, answered }: SparedQueries["cached"]): void {
    this.#answered = new Set(answered);
    for (const [key, { until, ms, silences, whileOn }] of Object.entries(silent)) {
      // Version 0.2.0 cached these too.
      if (VITAL.has(key)) continue;
      const kind = whileOn ? "silent" : "not now";
      this.#rests.set(key, { kind, miss: "silence", times: silences, until, ms });
    }
  }

  hasReplied(request: Request): boolean {
    return this.#replied.has(keyOf(request));
  }

  /** Whether a request's last word was silence. */
  wasSilent(request: Request): boolean {
    return this.#rests.get(keyOf(request))?.miss === "silence";
  }

  /** Whether a request has failed that should not have, and is to be made again soon. */
  hasLapsed(request: Request): boolean {
    return this.#rests.get(keyOf(request))?.kind === "lapse";
  }

  /** Whether any request has. */
  get hasAnyLapsed(): boolean {
    return this.#rests.size > 0 && this.#rests.values().some(({ kind }) => kind === "lapse");
  }

  /** Whether to make a request. */
  allows(request: Request, need: Need): boolean {
    const rest = this.#rests.get(keyOf(request));
    if (!rest || (rest.miss === "refusal" && ALWAYS_ASKED.has(request.name))) return true;
    const leftMs = rest.until - this.#clock.now();
    // More than all of it is left only if the clock has been set back.
    if (leftMs <= 0 || leftMs > rest.ms) return true;
    if (need === "poll") return false;
    if (need !== "read-back") return rest.until - rest.ms < need.since;
    const mayBeChance = rest.kind === "lapse" && (this.hasReplied(request) || rest.times < 2);
    return mayBeChance && rest.miss === "silence";
  }

  /** The time-out for a query: brief where silence is what we expect. */
  timeoutFor(request: Request, usualMs: number, isSecondTry: boolean): number {
    if (this.#slowestMs === undefined) return usualMs;
    const key = keyOf(request);
    const isDoubtful = this.#rests.size > 0 && !this.#replied.has(key) && !VITAL.has(key) &&
      this.#rests.values().some(({ miss }) => miss === "silence");
    if (!isDoubtful && !isSecondTry) return usualMs;
    // It grows with each silence, in case the query is only slow.
    const silences = this.wasSilent(request) ? Math.min(2, this.#rests.get(key)!.times) : 0;
    const least = isDoubtful ? BRIEF_TIMEOUT_MS * 2 ** silences : SECOND_TRY_TIMEOUT_MS;
    return Math.min(usualMs, Math.max(least, Math.ceil(4 * this.#slowestMs)));
  }

  /** Takes in a reply of any kind, which took `ms`. */
  noteReply(request: Request, ms: number): void {
    this.#replied.add(keyOf(request));
    this.#slowestMs = Math.max(this.#slowestMs ?? 0, ms);
  }

  /** Takes in a reply that is no refusal. */
  noteSupported(request: Request, hasValue: boolean): void {
    if (hasValue) this.#answered.add(keyOf(request));
    this.#rests.delete(keyOf(request));
  }

  /** Rests a request, for longer each time. */
  noteMiss(request: Request, miss: Miss, occasion: Occasion): void {
    const key = keyOf(request);
    const kind = this.#kindOf(key, miss, occasion);
    const old = this.#rests.get(key);
    const times = old?.kind === kind ? old.times + 1 : 1;
    const ms = lifeOf(kind, times);
    this.#rests.set(key, { kind, miss, times, until: this.#clock.now() + ms, ms });
  }

  /** Drops the beliefs that an upset drops. */
  drop(upset: Upset): void {
    for (const [key, { kind }] of this.#rests) if (drops(upset, kind)) this.#rests.delete(key);
    if (upset !== "another unit") return;
    this.#replied.clear();
    this.#answered.clear();
  }

  #kindOf(key: string, miss: Miss, { isOn, isSettling }: Occasion): BeliefKind {
    if (this.#answered.has(key) || VITAL.has(key)) return "lapse";
    if (!isOn || isSettling) return "not now";
    return miss === "refusal" ? "unsupported" : "silent";
  }
}
