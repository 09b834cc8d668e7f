import type { Request } from "../../pjlink/mod.ts";
import type { Clock } from "../../platform/clock.ts";

/** A query that is not made for a while, because it met ERR1 or silence. */
export interface Rest {
  /** The wall time at which it ends, `ms` after it began. Infinite after ERR1 while on. */
  until: number;
  ms: number;
  /** How many silences led to it; none after ERR1. */
  silences: number;
  /** Whether it began while the projector was on. Standby says little. */
  whileOn: boolean;
}

/** How the projector stood when a query failed. */
export interface Occasion {
  isOn: boolean;
  /** Its power changed so lately that the failure may pass. */
  isSettling: boolean;
}

const MINUTE = 60_000;
const BRIEF_TIMEOUT_MS = 500;
/** A projector replies within 2 s (6), so a query that has just timed out gets little more. */
const SECOND_TRY_TIMEOUT_MS = 2500;
/** A row is of no use without these, so they are never hurried. */
const VITAL = new Set(["POWR", "ERST", "AVMT", "INPT"]);

function keyOf(request: Pick<Request, "class" | "name">): string {
  return request.class === 1 ? request.name : `2${request.name}`;
}

/** Which queries one projector answers, learnt one by one. */
export class SupportedQueries {
  readonly #clock: Clock;
  readonly #answered = new Set<string>();
  readonly #rests = new Map<string, Rest>();
  #slowestMs: number | undefined;

  constructor(clock: Clock) {
    this.#clock = clock;
  }

  /** Whether the most basic Class 2 query meets silence, and no other an answer. */
  get ignoresClass2(): boolean {
    return !!this.#rests.get("2INPT")?.silences &&
      !this.#answered.values().some((key) => key.startsWith("2"));
  }

  /** The queries that have met nothing but silence. */
  get silent(): Record<string, Rest> {
    return Object.fromEntries(
      this.#rests.entries().filter(([key, rest]) => rest.silences > 0 && !this.#answered.has(key)),
    );
  }

  /** Takes over what an earlier run found `silent`. */
  recall(silent: Record<string, Rest>): void {
    for (const [key, rest] of Object.entries(silent)) this.#rests.set(key, rest);
  }

  hasAnswered(request: Request): boolean {
    return this.#answered.has(keyOf(request));
  }

  /** Whether a request's last word was silence. */
  wasSilent(request: Request): boolean {
    return !!this.#rests.get(keyOf(request))?.silences;
  }

  /** Whether to make a request. A command may `insist` on one whose silence could be chance. */
  allows(request: Request, insist: boolean): boolean {
    const rest = this.#rests.get(keyOf(request));
    if (!rest) return true;
    const left = rest.until - this.#clock.now();
    if (left <= 0 || left > rest.ms) return true;
    return insist && rest.silences > 0 &&
      (this.hasAnswered(request) || (request.class === 1 && rest.silences < 2));
  }

  /** The time-out for a query: brief where silence is what we expect. */
  timeoutFor(request: Request, usualMs: number, isSecondTry: boolean): number {
    if (this.#slowestMs === undefined) return usualMs;
    const key = keyOf(request);
    const isDoubtful = this.#rests.size > 0 && !this.#answered.has(key) && !VITAL.has(key) &&
      this.#rests.values().some(({ silences }) => silences > 0);
    if (!isDoubtful && !isSecondTry) return usualMs;
    // It grows with each silence, in case the query is only slow.
    const silences = Math.min(2, this.#rests.get(key)?.silences ?? 0);
    const least = isDoubtful ? BRIEF_TIMEOUT_MS * 2 ** silences : SECOND_TRY_TIMEOUT_MS;
    return Math.min(usualMs, Math.max(least, Math.ceil(4 * this.#slowestMs)));
  }

  noteAnswer(request: Request, ms: number): void {
    const key = keyOf(request);
    this.#answered.add(key);
    this.#rests.delete(key);
    this.#slowestMs = Math.max(this.#slowestMs ?? 0, ms);
  }

  noteUnsupported(request: Request, { isOn, isSettling }: Occasion): void {
    this.#rest(request, isOn && isSettling ? MINUTE / 2 : Infinity, 0, isOn);
  }

  /** Rests a request, for longer each time. */
  noteSilence(request: Request, { isOn, isSettling }: Occasion): void {
    const isProven = this.hasAnswered(request);
    const isLikely = !isProven && !isSettling && request.class === 2;
    const silences = (this.#rests.get(keyOf(request))?.silences ?? 0) + 1;
    const firstMs = isProven ? 10_000 : isLikely ? 10 * MINUTE : MINUTE;
    const longestMs = (isLikely ? 24 : 1) * 60 * MINUTE;
    this.#rest(request, Math.min(longestMs, firstMs * 2 ** (silences - 1)), silences, isOn);
  }

  /** Gives requests another chance: those that failed in standby, those that fell silent, or all. */
  forget(which: "standby" | "silence" | "all"): void {
    for (const [key, { whileOn, silences }] of this.#rests) {
      if (which === "all" || (which === "standby" ? !whileOn : silences > 0)) {
        this.#rests.delete(key);
      }
    }
  }

  #rest(request: Request, ms: number, silences: number, whileOn: boolean): void {
    this.#rests.set(keyOf(request), { until: this.#clock.now() + ms, ms, silences, whileOn });
  }
}
