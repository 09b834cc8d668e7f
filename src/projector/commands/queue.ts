import type { Command } from "./command.ts";
import { supersedes } from "./actions.ts";
import type { Job } from "./job.ts";
import type { Ask, Send } from "./steps.ts";

const RECENT_COMMANDS = 5;

/** What a queue has for the wire, and the tick at which to look again. */
export interface Review {
  next?: { job: Job; step: Ask | Send };
  wakeAt: number;
}

/** One projector's commands, in the order in which they were given. */
export class CommandQueue {
  recent: Command[] = [];
  readonly #onChange: (ended?: Command) => void;
  #jobs: Job[] = [];

  constructor(onChange: (ended?: Command) => void) {
    this.#onChange = onChange;
  }

  get jobs(): readonly Job[] {
    return this.#jobs;
  }

  add(job: Job): void {
    for (const older of this.#jobs) {
      if (!supersedes(job.action, older.action)) continue;
      const isSameKind = job.action.kind === older.action.kind;
      older.withdraw(isSameKind ? "replaced by a newer command" : "dropped by power off", true);
      job.takeOver(older);
    }
    this.#jobs.push(job);
    this.#onChange();
  }

  /** Shows a job as being on the wire. */
  markSending(job: Job): void {
    job.noteSending();
    this.#show(job, "sending", job.command.detail);
  }

  /**
   * Lets every job decide, ends those that are over, and returns the first that wants the wire.
   * `holdUp` says why the wire is not to be had, if it is not.
   */
  review(holdUp: string | undefined): Review {
    const review: Review = { wakeAt: Infinity };
    if (this.#jobs.length === 0) return review;
    const ahead: Job[] = [];
    for (const job of this.#jobs) {
      const step = job.isInFlight ? undefined : job.plan(ahead);
      if (step?.kind === "end") {
        job.dispose();
        this.#show(job, step.outcome, step.detail);
        this.recent = [job.command, ...this.recent.slice(0, RECENT_COMMANDS - 1)];
        this.#onChange(job.command);
        continue;
      }
      ahead.push(job);
      if (!step) continue;
      review.wakeAt = Math.min(review.wakeAt, job.deadline);
      if (step.kind === "wait") {
        review.wakeAt = Math.min(review.wakeAt, step.until);
        this.#show(job, "waiting", step.reason);
        continue;
      }
      review.next ??= { job, step };
      if (holdUp) this.#show(job, "waiting", holdUp);
    }
    this.#jobs = ahead;
    return review;
  }

  #show(job: Job, state: Command["state"], detail: string | null): void {
    const { command } = job;
    if (command.state === state && command.detail === detail) return;
    job.command = { ...command, state, detail, sent: job.isSent };
    this.#onChange();
  }
}
