import type { LinkFailure } from "../../client/mod.ts";
import type { Question } from "./readings.ts";
import type { Ask } from "../commands/steps.ts";

const GUILTY = 2;

/**
 * Tells a question that a projector will not answer from a link that is down. A question is
 * blamed only once a different one has been answered after it.
 */
export class MissedQuestions {
  /** What went unanswered since the last reply: the first miss, the last, and how many. */
  #misses: { first: Ask; last: Question; count: number; wasSilent: boolean } | undefined;
  readonly #points = new Map<Question, number>();

  /** Whether a question went unanswered just now, so that another should go first. */
  suspects(question: Question): boolean {
    return this.#misses?.last === question;
  }

  noteMiss(ask: Ask, { kind, mayHaveArrived }: LinkFailure): void {
    if (!mayHaveArrived) return;
    this.#misses ??= { first: ask, last: ask.question, count: 0, wasSilent: kind === "silent" };
    this.#misses.last = ask.question;
    this.#misses.count++;
  }

  /** Takes in a reply to a request of that name. Returns the question that is now to blame. */
  noteReply(name: string, answered: Question | undefined): Ask | undefined {
    const misses = this.#misses;
    this.#misses = undefined;
    if (answered) this.#points.delete(answered);
    if (!misses || misses.first.request.name === name) return undefined;
    // A lone silence is proof enough, and costly to repeat. Anything else may be chance, once.
    const { question } = misses.first;
    const points = (this.#points.get(question) ?? 0) +
      (misses.wasSilent && misses.count === 1 ? GUILTY : 1);
    this.#points.set(question, points % GUILTY);
    return points >= GUILTY ? misses.first : undefined;
  }
}
