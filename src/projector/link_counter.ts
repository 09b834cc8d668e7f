import type { FailureKind } from "../client/failure.ts";
import type { Clock } from "../platform/clock.ts";
import { type Count, type LinkFigures, LinkTally, noFailures } from "./link_tally.ts";

/** A link over the last hour. */
export type LinkQuality = LinkFigures;

/** Counts that only grow, as a monitoring system wants them. */
export type LinkTotals = Pick<LinkFigures, "polls" | "failedPolls" | "drops" | "failures">;

/** The last hour is kept as parts of this length: six whole ones, and the one that is running. */
const PART_MS = 10 * 60_000;
const PARTS = 7;
/** A link keeps failing if it drops so often in an hour, or loses this share of so many polls. */
const FLAKY = { drops: 3, share: 0.1, leastPolls: 60 };
/** It is steady after an hour without a drop, in which it lost less than this share. */
const STEADY_SHARE = 0.02;

const CAUSES: Record<Exclude<FailureKind, "again">, keyof LinkFigures["failures"]> = {
  refused: "refused",
  timeout: "timeout",
  closed: "hangUp",
  silent: "silence",
  foreign: "garbled",
  garbled: "garbled",
  password: "password",
};

/** Counts one projector's polls, failures and times, in memory that does not grow. */
export class LinkCounter {
  readonly totals: LinkTotals = { polls: 0, failedPolls: 0, drops: 0, failures: noFailures() };
  /** How it keeps failing; false if it is steady, and null until either can be told. */
  flakiness: string | false | null = null;

  readonly #clock: Clock;
  readonly #startedAt: number;
  /** The parts of the last hour, and after them what history has not been given. */
  readonly #tally = new LinkTally(PARTS + 1);
  /** How many parts had passed at the last count. */
  #part = 0;
  #poll: "none" | "answered" | "failed" = "none";
  /** The tick of the last poll, if that found it down. */
  #downAt: number | undefined;
  #isVerdictDue = false;

  constructor(clock: Clock) {
    this.#clock = clock;
    this.#startedAt = clock.ticks();
  }

  /** Takes in how long it took from dialling until a request could be sent. */
  noteConnect(ms: number): void {
    this.#tally.time(this.#advance(), "connect", ms);
    this.#tally.time(PARTS, "connect", ms);
  }

  noteReply(ms: number, isPoll: boolean): void {
    if (isPoll && this.#poll === "none") this.#poll = "answered";
    this.#tally.time(this.#advance(), "reply", ms);
    this.#tally.time(PARTS, "reply", ms);
  }

  noteFailure(kind: keyof typeof CAUSES, isPoll: boolean): void {
    if (isPoll) this.#poll = "failed";
    this.totals.failures[CAUSES[kind]]++;
    this.#count(CAUSES[kind]);
  }

  /** Takes in that a projector which answered has gone offline. */
  noteDrop(): void {
    this.totals.drops++;
    this.#count("drops");
  }

  /** Counts the poll that has just ended, if one has. Returns whether `flakiness` has changed. */
  endPoll(isDown: boolean, everyMs: number): boolean {
    if (this.#poll === "none") return false;
    const now = this.#clock.ticks();
    // One that is down is seldom tried, so a try stands for all the polls that were due meanwhile.
    const dueMs = isDown ? Math.min(PART_MS, now - (this.#downAt ?? now)) : 0;
    const count = Math.max(1, Math.floor(dueMs / everyMs));
    // What is left over of an interval counts towards the next try.
    this.#downAt = isDown ? now - (dueMs >= everyMs ? dueMs % everyMs : 0) : undefined;
    this.totals.polls += count;
    this.#count("polls", count);
    if (this.#poll === "failed") {
      this.totals.failedPolls += count;
      this.#count("failedPolls", count);
      if (isDown) this.#count("pollsWhileDown", count);
      this.#isVerdictDue = true;
    }
    this.#poll = "none";
    return this.#isVerdictDue && this.#judge();
  }

  lastHour(): LinkQuality {
    this.#advance();
    return this.#tally.sum(0, PARTS);
  }

  /** What has been counted since the last call, for history to keep. */
  takeUnrecorded(): LinkFigures {
    const figures = this.#tally.sum(PARTS, PARTS + 1);
    this.#tally.clear(PARTS);
    return figures;
  }

  /** Clears the parts that have grown too old, and returns the row of the one that is running. */
  #advance(): number {
    const part = Math.floor((this.#clock.ticks() - this.#startedAt) / PART_MS);
    for (let old = Math.max(this.#part, part - PARTS); old < part; old++) {
      this.#tally.clear((old + 1) % PARTS);
      this.#isVerdictDue = true;
    }
    this.#part = part;
    return part % PARTS;
  }

  #count(column: Count, by = 1): void {
    this.#tally.count(this.#advance(), column, by);
    this.#tally.count(PARTS, column, by);
  }

  #judge(): boolean {
    const count = (column: Count): number => this.#tally.total(0, PARTS, column);
    const before = this.flakiness;
    const drops = count("drops");
    // One long outage is told as that, and is no sign of a link that keeps failing.
    const polls = count("polls") - count("pollsWhileDown");
    const share = (count("failedPolls") - count("pollsWhileDown")) / Math.max(1, polls);
    this.#isVerdictDue = false;
    if (drops >= FLAKY.drops) this.flakiness ||= `it dropped ${drops} times or more within an hour`;
    else if (polls >= FLAKY.leastPolls && share >= FLAKY.share) {
      this.flakiness ||= `it lost ${Math.round(100 * share)}% of its polls`;
    } else if (this.#part >= PARTS - 1 && polls > 0 && drops === 0 && share < STEADY_SHARE) {
      this.flakiness = false;
    }
    return this.flakiness !== before;
  }
}
