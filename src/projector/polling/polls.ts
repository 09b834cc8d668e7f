import { isInTransition, NO_SIGNAL, type Power, QUERY_KEYS } from "../../pjlink/mod.ts";
import type { Clock } from "../../platform/clock.ts";
import { POLLED_VALUES, polledKeys } from "../polled_values.ts";
import { type Asked, codeAskedBy, type Question, type Readings } from "./readings.ts";
import type { UnitWatch } from "../unit_watch.ts";

/** What every poll asks of a projector in standby, and what of any other. */
const RESTING = polledKeys(({ cadence }) => cadence === "always");
const LIVE = [...RESTING, ...polledKeys(({ cadence }) => cadence === "lit")];
/** These are asked after any change, for as long as they are amiss, and else with every nth poll. */
const PICTURE = polledKeys(({ cadence }) => typeof cadence === "object");
const WHOLE = [...LIVE, ...PICTURE];
const HOURS = polledKeys(({ cadence }) => cadence === "hours");
/** What `status` and `check` read. The class says how to ask for the input. */
export const STATUS = QUERY_KEYS.filter((key) =>
  POLLED_VALUES[key].command === "status" || key === "class"
);
const RANKS = new Map<Question, number>(QUERY_KEYS.map((key, rank) => [key, rank]));

/** Polls this far apart ask everything. */
const SLOW_POLL_MS = 15_000;
const IDENTITY_PER_POLL = 3;
/** What went unanswered is asked again this often, and the hours, which move slowly, every fifth time. */
const RETRY_EVERY_MS = 60_000;
const RETRIES_PER_HOURS = 5;
/** Once an hour everything is read anew, so that no wrong answer is believed for longer. */
const RETRIES_PER_WHOLE = 60;
const TRANSITION_EVERY_MS = 1000;
/** Polls start on ten beats in each interval. Waking once for many costs much less than for each. */
const BEATS = { each: 10, longestMs: 500 };

/**
 * How much to read: `status` what a row shows, `info` everything. `refresh` is `info` on an
 * operator's request, which also tries a refused password again and drops what is remembered.
 */
export type Depth = "status" | "info" | "refresh";

/** How one projector is polled. */
export interface PollSettings {
  /** Null where it is read only on request. */
  everyMs(): number | null;
  /** Its place in the interval, from 0 to 1, which spreads a fleet's polls. */
  phase: number;
  /** Whether the inventory names this input, so that a row needs no other name for it. */
  isNamed(code: string): boolean;
  hasProfiles(): boolean;
  unit: Pick<UnitWatch, "checkQuestion" | "openQuestions">;
}

/** Which questions are due for one projector, and when the next ones will be. */
export class Polls {
  readonly #clock: Clock;
  readonly #readings: Readings;
  readonly #settings: PollSettings;
  readonly #due = new Set<Question>();
  #wantsStatus = false;
  #wantsEverything = false;
  #knowsClass = false;
  #doubtsClass = false;
  #identityShare = 0;
  #roundAt = -Infinity;
  #regularAt = Infinity;
  #retryAt = Infinity;
  #rounds = 0;
  #retries = 0;
  #picture = "";
  #soonAt = Infinity;

  constructor(clock: Clock, readings: Readings, settings: PollSettings) {
    this.#clock = clock;
    this.#readings = readings;
    this.#settings = settings;
  }

  /** Reads everything now, and from then on polls, if this projector is polled at all. */
  start(): void {
    if (this.#settings.everyMs() === null) return;
    this.want("info");
    this.#roundAt = this.#clock.ticks();
    this.#retryAt = this.#roundAt + RETRY_EVERY_MS * (1 + this.#settings.phase);
    this.#rounds = Math.floor(this.#settings.phase * 60);
    this.#retries = this.#rounds;
    this.retime();
  }

  /** Finds this projector's place in the interval, at the start and when the interval changes. */
  retime(): void {
    const everyMs = this.#settings.everyMs();
    if (everyMs === null) return;
    this.#regularAt = this.#clock.ticks() + everyMs * (1 - this.#settings.phase) +
      Math.min(everyMs, 1000);
  }

  get hasDue(): boolean {
    return this.#due.size > 0;
  }

  /** Makes the questions of a whole reading due. */
  want(depth: "status" | "info"): void {
    this.#wantsStatus = true;
    this.#wantsEverything ||= depth === "info";
    this.#add(depth === "info" ? QUERY_KEYS : STATUS);
  }

  /** Reads everything again, after a power-on or a return from offline. */
  renew(): void {
    if (this.#settings.everyMs() !== null) this.want("info");
  }

  /** Reads again all that was wanted, because what was believed has turned out wrong. */
  startOver(): void {
    this.#knowsClass = false;
    if (this.#wantsEverything) this.want("info");
    else if (this.#wantsStatus) this.want("status");
  }

  /** Makes due what a change of power changes with it. */
  notePower(power: Power): void {
    if (power === "on") this.renew();
    else if (this.#settings.everyMs() !== null) {
      this.#add([...WHOLE.filter((key) => key !== "power"), "lamps"]);
    }
  }

  /** Asks for a poll as soon as `gapMs` have passed since the last one. */
  soon(gapMs: number): void {
    if (this.#settings.everyMs() === null) return;
    this.#soonAt = Math.min(this.#soonAt, Math.max(this.#clock.ticks(), this.#roundAt + gapMs));
  }

  /** Makes one question due, to learn whether the projector is there. */
  askPower(): void {
    this.#due.add("power");
  }

  /** Makes some questions due. */
  ask(questions: readonly Question[]): void {
    this.#add(questions);
  }

  /** Makes the question due that shows whether it is still the same unit. */
  checkUnit(): void {
    const question = this.#settings.unit.checkQuestion;
    if (question && this.#settings.everyMs() !== null) this.#due.add(question);
  }

  /** Drops what is due. What was not read is due again with the next poll or request. */
  abandon(): void {
    this.#due.clear();
  }

  /** The tick at which the next poll is due. */
  get nextAt(): number {
    const last = this.#readings.lastAnswer("power");
    const isChanging = isInTransition(this.#readings.values.power) || last?.answer === "busy";
    const quickAt = last && isChanging && this.#settings.everyMs() !== null
      ? Math.max(this.#roundAt, last.at) + TRANSITION_EVERY_MS
      : Infinity;
    return Math.min(this.#wholeAt, quickAt);
  }

  /** The tick of the next poll that asks more than how far a power change has got. */
  get #wholeAt(): number {
    const beatMs = Math.min(BEATS.longestMs, (this.#settings.everyMs() ?? Infinity) / BEATS.each);
    return Math.min(Math.ceil(this.#regularAt / beatMs) * beatMs, this.#soonAt);
  }

  /** Starts a poll if one is due. While `isSettling`, what was refused as busy is asked again. */
  beginRound(isSettling: boolean): void {
    const now = this.#clock.ticks();
    // The last poll is finished first, or on a bad link its later questions would never be reached.
    if (now < this.nextAt || this.#due.size > 0) return;
    const everyMs = this.#settings.everyMs()!;
    this.#roundAt = now;
    if (now < this.#wholeAt) return this.askPower();
    this.#add(now >= this.#soonAt ? WHOLE : this.#routine(everyMs));
    this.#soonAt = Infinity;
    // Whole intervals, so that the projector keeps its place in the spread.
    if (now >= this.#regularAt) {
      this.#regularAt += everyMs * (Math.floor((now - this.#regularAt) / everyMs) + 1);
    }
    this.#add(this.#readings.lapsed);
    const isTimeToRetry = now >= this.#retryAt;
    if (isTimeToRetry) {
      this.#retryAt = now + RETRY_EVERY_MS;
      if (++this.#retries % RETRIES_PER_HOURS === 0) {
        this.#add(HOURS);
        this.checkUnit();
      }
      if (this.#retries % RETRIES_PER_WHOLE === 0) this.want("info");
      this.#add(QUERY_KEYS.filter((key) => !this.#readings.answerTo(key)));
      for (const answer of ["silent", "failure", "unsupported", "odd"] as const) {
        this.#add(this.#readings.metWith(answer));
      }
    }
    if (this.#readings.values.power === "on" && (isTimeToRetry || isSettling)) {
      this.#add(this.#readings.metWith("busy"));
    }
  }

  /** The most urgent question that is due, with its request. */
  next(): Asked | undefined {
    // Find out which unit answers before anything but the power is read.
    const [open] = this.#due.size > 0 && !this.#due.has("power")
      ? this.#settings.unit.openQuestions
      : [];
    if (open) return { question: open, request: this.#readings.requestFor(open)! };
    while (this.#due.size > 0) {
      let question: Question = "power";
      let best = Infinity;
      for (const candidate of this.#due) {
        const rank = this.#rank(candidate);
        if (rank >= best) continue;
        question = candidate;
        best = rank;
      }
      const isSpared = this.#readings.isPointless(question) ||
        (question === "class" && this.#canSpareClass);
      const request = isSpared ? undefined : this.#readings.requestFor(question);
      if (request) return { question, request };
      this.#due.delete(question);
    }
  }

  /** Counts a question that no row needs. False if it has had its share, and waits behind a poll. */
  takeShare(question: Question): boolean {
    if (this.#rank(question) < RANKS.get("inputs")!) return true;
    this.#identityShare--;
    if (this.#identityShare >= 0) return true;
    this.#identityShare = IDENTITY_PER_POLL;
    this.#add(LIVE);
    return false;
  }

  /** Notes that a question was settled, and makes due what follows from its answer. */
  done(question: Question): void {
    const { values } = this.#readings;
    const wasDue = this.#due.delete(question);
    if (question === "input" && this.#settings.everyMs() !== null) {
      const picture = `${values.input} ${values.mute?.video}`;
      if (this.#picture && picture !== this.#picture) this.#add(PICTURE);
      this.#picture = picture;
    }
    if (question === "input" && this.#canSpareClass && !this.#readings.bearsOutClass) {
      this.#doubtsClass = true;
      this.#add(["class", "input"]);
    }
    if (question === "class" && values.class !== undefined && !this.#knowsClass) {
      // What was passed over for want of the class is due after all.
      this.#knowsClass = true;
      if (this.#wantsEverything) this.#add(QUERY_KEYS.slice(QUERY_KEYS.indexOf("class") + 1));
    } else if (question === "inputs" && wasDue) {
      this.#add((values.inputs ?? []).map((code) => `inputName ${code}` as const));
    } else if (question === "input" && wasDue && values.input) {
      const name = `inputName ${values.input}` as const;
      // The input's name is the projector's own, or that of the profile for its maker and model.
      const sources: Question[] = this.#settings.hasProfiles()
        ? [name, "manufacturer", "model"]
        : [name];
      if (!this.#settings.isNamed(values.input)) {
        this.#add(sources.filter((q) => !this.#readings.answerTo(q)));
      }
    }
  }

  /** `status` needs the class only to ask for the input, and for that a remembered one will do. */
  get #canSpareClass(): boolean {
    const isRemembered = this.#readings.remembered.class !== undefined && !this.#knowsClass;
    return isRemembered && !this.#wantsEverything && !this.#doubtsClass;
  }

  /** The questions of a poll for which there is no other cause than that it is time. */
  #routine(everyMs: number): readonly Question[] {
    const { power, resolution, frozen, input, mute } = this.#readings.values;
    // The few that tell their input or mute in standby are asked for them there too.
    if (power === "standby") return input || mute ? LIVE : RESTING;
    if (resolution === NO_SIGNAL || frozen || everyMs >= SLOW_POLL_MS) return WHOLE;
    this.#rounds++;
    const due = PICTURE.filter((key) => {
      const { cadence } = POLLED_VALUES[key];
      return typeof cadence === "object" && this.#rounds % cadence.everyNthPoll === 0;
    });
    return [...LIVE, ...due];
  }

  #add(questions: readonly Question[]): void {
    for (const question of questions) this.#due.add(question);
  }

  #rank(question: Question): number {
    const rank = RANKS.get(question);
    if (rank !== undefined) return rank;
    const isCurrent = codeAskedBy(question) === this.#readings.values.input;
    return RANKS.get(isCurrent ? "input" : "inputs")! + 0.5;
  }
}
