import type { Request } from "../../pjlink/mod.ts";
import type { Clock } from "../../platform/clock.ts";

interface Bar {
  /** The tick until which the request is not made; infinite after ERR1. */
  until: number;
  strikes: number;
  /** Whether it was learnt while the projector was on. Standby says little. */
  whileOn: boolean;
}

const LONGEST_REST_MS = 60 * 60_000;
const BRIEF_DEADLINE_MS = 500;

function keyOf(request: Request): string {
  return request.class === 1 ? request.name : `2${request.name}`;
}

/** Which requests one projector answers, learnt request by request. */
export class SupportedQueries {
  readonly #clock: Clock;
  readonly #answered = new Set<string>();
  readonly #bars = new Map<string, Bar>();
  #class2: "untried" | "silent" | "answers" = "untried";
  #slowestMs = 0;

  constructor(clock: Clock) {
    this.#clock = clock;
  }

  /** Whether Class 2 requests have met silence, and none an answer. */
  get ignoresClass2(): boolean {
    return this.#class2 === "silent";
  }

  hasAnswered(request: Request): boolean {
    return this.#answered.has(keyOf(request));
  }

  /** Whether to make a request. A command may `insist` on one whose silence could be chance. */
  allows(request: Request, insist: boolean): boolean {
    const bar = this.#bars.get(keyOf(request));
    if (!bar || this.#clock.ticks() >= bar.until) return true;
    return insist && bar.until < Infinity &&
      (this.hasAnswered(request) || (request.class === 1 && bar.strikes < 2));
  }

  /** The deadline for a query: brief where silence is what we expect. */
  deadlineFor(request: Request, usualMs: number): number {
    if (request.class === 1 || !this.ignoresClass2) return usualMs;
    return Math.min(usualMs, Math.max(BRIEF_DEADLINE_MS, Math.ceil(4 * this.#slowestMs)));
  }

  noteAnswer(request: Request, ms: number): void {
    const key = keyOf(request);
    this.#answered.add(key);
    this.#bars.delete(key);
    this.#slowestMs = Math.max(this.#slowestMs, ms);
    if (request.class === 2) this.#class2 = "answers";
  }

  noteUnsupported(request: Request, whileOn: boolean): void {
    this.#bars.set(keyOf(request), { until: Infinity, strikes: 0, whileOn });
  }

  /** Rests a request, for longer each time. Silence while `isSettling` proves little. */
  noteSilence(request: Request, whileOn: boolean, isSettling: boolean): void {
    const isProven = this.hasAnswered(request);
    if (isProven && isSettling) return;
    if (request.class === 2 && this.#class2 === "untried") this.#class2 = "silent";
    const strikes = (this.#bars.get(keyOf(request))?.strikes ?? 0) + 1;
    const firstRestMs = isProven ? 10_000 : isSettling || request.class === 1 ? 60_000 : 600_000;
    const until = this.#clock.ticks() + Math.min(LONGEST_REST_MS, firstRestMs * 2 ** (strikes - 1));
    this.#bars.set(keyOf(request), { until, strikes, whileOn });
  }

  /** Gives requests another chance: those barred in standby, those that fell silent, or all. */
  forget(which: "standby" | "silence" | "all"): void {
    for (const [key, bar] of this.#bars) {
      const isForgotten = which === "all" ||
        (which === "standby" ? !bar.whileOn : bar.until < Infinity);
      if (isForgotten) this.#bars.delete(key);
    }
  }
}
