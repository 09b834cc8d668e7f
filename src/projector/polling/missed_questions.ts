import type { LinkFailure } from "../../client/mod.ts";
import { formatRequest, type Request } from "../../pjlink/mod.ts";
import type { Asked, Question, Readings } from "./readings.ts";

/** Questions that any projector answers, and that none volunteers an answer to, best first. */
const TEST_QUESTIONS: readonly Question[] = ["class", "errors", "power", "mute"];

/** A question other than `other` that shows whether the link works. */
export function testQuestion(readings: Readings, other: Question): Asked | undefined {
  const all = TEST_QUESTIONS.flatMap((question) => {
    const request = question === other ? undefined : readings.requestFor(question);
    return request ? { question, request } : [];
  });
  return all.find(({ request }) => readings.spared.hasReplied(request)) ?? all[0];
}

/**
 * Tells a question that a projector will not answer from a link that is down or worn out. A question
 * is at fault once it has failed twice, once as the first of its connection, and a different one
 * has been answered straight afterwards.
 */
export class MissedQuestions {
  /** The first and the last of what went unanswered since the last reply. */
  #run: { first: Asked; last: Asked; lastWasLate: boolean; isExcused: boolean } | undefined;
  /** How each request has failed since it was last answered. */
  readonly #misses = new Map<string, { late: number; first: number }>();

  /** Whether a question has just failed on a new connection, so that another should go first. */
  needsTest(question: Question): boolean {
    return this.#run?.last.question === question && !this.#run.lastWasLate;
  }

  hasMissed(request: Request): boolean {
    return this.#misses.size > 0 && this.#misses.has(formatRequest(request));
  }

  /** `isExcused`: the projector has a reason to be deaf, so that the miss says nothing. */
  noteMiss(asked: Asked, { mayHaveArrived, isLate }: LinkFailure, isExcused: boolean): void {
    if (!mayHaveArrived) return;
    const first = this.#run?.first ?? asked;
    this.#run = { first, last: asked, lastWasLate: isLate, isExcused };
    const line = formatRequest(asked.request);
    const misses = this.#misses.get(line) ?? { late: 0, first: 0 };
    misses[isLate ? "late" : "first"]++;
    this.#misses.set(line, misses);
  }

  /** Takes in a reply. Returns the question that is now shown to be at fault. */
  noteReply(request: Request, wasSilentBefore: (request: Request) => boolean): Asked | undefined {
    const run = this.#run;
    this.#run = undefined;
    if (this.#misses.size > 0) this.#misses.delete(formatRequest(request));
    if (!run || run.first.request.name === request.name) return undefined;
    const line = formatRequest(run.first.request);
    const { late = 0, first = 0 } = this.#misses.get(line) ?? {};
    // A spell of deafness costs a question two misses, so it takes more to show more than that.
    const usual = wasSilentBefore(run.first.request) ? 1 : 2;
    const enough = run.isExcused ? 4 : usual;
    if (first === 0 || late + first < enough) return undefined;
    this.#misses.delete(line);
    return run.first;
  }
}
