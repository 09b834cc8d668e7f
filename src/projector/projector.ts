import { type Lane, Link, LinkFailure, type Network, type WireEvent } from "../client/mod.ts";
import type { ProjectorConfig } from "../inventory/mod.ts";
import { ERROR_WORDS, isQuery, type Power, type Reply } from "../pjlink/mod.ts";
import { Alarm, type Clock } from "../platform/clock.ts";
import type { Profiles } from "../profiles/mod.ts";
import { MissedQuestions } from "./polling/missed_questions.ts";
import { CommandQueue } from "./commands/queue.ts";
import type { Command } from "./commands/command.ts";
import { inputNamesOf, type ProjectorParts } from "./describe.ts";
import type { InputNames } from "./input_names.ts";
import { Job } from "./commands/job.ts";
import { type Depth, Polls } from "./polling/polls.ts";
import { Reachability } from "./reachability.ts";
import { type Question, Readings } from "./polling/readings.ts";
import type { Stagger } from "./commands/stagger.ts";
import type { Ask, Send, Situation } from "./commands/steps.ts";

/** What a projector tells its fleet. */
export interface Observer {
  /** `seen`: only the time of the last reply is new. */
  changed(projector: Projector, what: "seen" | "state" | "queue"): void;
  ended(command: Command): void;
  /** Undefined where nobody reads the traffic. */
  traffic: ((projector: string, event: WireEvent, poll: boolean) => void) | undefined;
}

/** What the projectors of one fleet share. */
export interface ProjectorOptions {
  network: Network;
  profiles: Profiles;
  observer: Observer;
  /** False where projectors are read only on request. */
  polling: boolean;
}

/** Work for the wire; `job` is undefined for a poll. */
interface Work {
  job?: Job | undefined;
  step: Ask | Send;
}

/** Questions that any projector answers, and that none volunteers an answer to, best first. */
const TOUCHSTONES: readonly Question[] = ["class", "errors", "power", "mute"];
const NOTIFIED_GAP_MS = 400;

/** Runs one projector: one connection, one request at a time, commands before polls. */
export class Projector implements Situation, ProjectorParts {
  config: ProjectorConfig;
  readonly profiles: Profiles;
  readonly readings: Readings;
  readonly reach: Reachability;
  readonly queue: CommandQueue;
  powerSince: number | null = null;

  readonly #clock: Clock;
  readonly #budget: Network["budget"];
  readonly #observer: Observer;
  readonly #link: Link;
  readonly #polls: Polls;
  readonly #alarm: Alarm;
  readonly #missed = new MissedQuestions();
  #state: "new" | "idle" | "working" | "closed" = "new";
  #working: Promise<void> | undefined;
  #readers: (() => void)[] = [];
  /** What the connection is, or was last, used for. */
  #current: Work | undefined;
  #lastPower: Power | undefined;
  /** Whether the last request on this connection set something, so that a stray line may follow. */
  #justSet = false;

  constructor(config: ProjectorConfig, phase: number, options: ProjectorOptions) {
    const { network, observer, profiles, polling } = options;

    this.config = config;
    this.profiles = profiles;
    this.#clock = network.clock;
    this.#budget = network.budget;
    this.#observer = observer;
    this.readings = new Readings(this.#clock);
    this.reach = new Reachability(this.#clock, config.enabled);
    this.#alarm = new Alarm(this.#clock, () => this.#wake());
    this.#link = new Link(
      config,
      network,
      observer.traffic && ((event) => this.#log(event)),
    );
    this.queue = new CommandQueue((ended) => {
      observer.changed(this, "queue");
      if (ended) observer.ended(ended);
      if (ended?.sent) this.#polls.soon(0);
    });
    this.#polls = new Polls(this.#clock, this.readings, {
      everyMs: polling && config.enabled ? config.pollSeconds * 1000 : null,
      phase,
      isNamed: (code) => code in this.config.inputs,
      hasProfiles: profiles.size > 0,
    });
  }

  inputNames(): InputNames {
    return inputNamesOf(this);
  }

  start(): void {
    if (this.#state !== "new") return;
    this.#state = "idle";
    this.#polls.start();
    this.#wake();
  }

  /** Queues a command. Nothing happens until `go`, so that a batch is queued whole first. */
  enqueue(command: Command, stagger: Stagger): void {
    const { action } = command;
    const spacingMs = action.kind === "power" && action.on ? this.config.staggerSeconds * 1000 : 0;
    const turn = spacingMs > 0 ? stagger.join(spacingMs, () => this.#wake()) : undefined;
    this.queue.add(new Job(command, this.#clock, this, turn));
  }

  /** Gets on with what was queued, ahead of every poll. */
  go(): void {
    if (this.reach.link === "offline") this.#polls.probe();
    if (this.reach.link !== "auth-failed") this.reach.retryNow();
    this.#link.hurry();
    this.#wake();
  }

  cancel(isChosen: (command: Command) => boolean, detail: string): void {
    for (const job of this.queue.jobs) if (isChosen(job.command)) job.withdraw(detail, false);
    this.#wake();
  }

  /** Resolves when the projector has been read, or found unreachable. */
  read(depth: Depth): Promise<void> {
    const isHeld = this.reach.link === "auth-failed" && depth !== "refresh";
    if (isHeld || !this.config.enabled || this.#state === "closed") return Promise.resolve();
    if (depth === "refresh") this.readings.support.forget("silence");
    this.#polls.want(depth === "status" ? "status" : "info");
    this.reach.retryNow();
    return new Promise((resolve) => {
      this.#readers.push(resolve);
      this.#wake();
    });
  }

  /** Polls soon, because a datagram says that something changed. Anyone could have sent it. */
  notified(): void {
    this.#polls.soon(NOTIFIED_GAP_MS);
    if (this.reach.link === "offline") {
      this.reach.retryAt = Math.min(this.reach.retryAt, this.#clock.ticks() + NOTIFIED_GAP_MS);
    }
    this.#wake();
  }

  /** Ends every command and closes the connection in good order. */
  async close(reason: string): Promise<void> {
    this.#state = "closed";
    this.#alarm.clear();
    this.cancel(() => true, reason);
    await Promise.all([this.#link.dispose(), this.#working]);
    this.queue.review(undefined);
    this.#releaseReaders();
  }

  #wake(): void {
    if (this.#state === "idle") {
      this.#state = "working";
      this.#working = this.#work();
    } else this.#review();
  }

  /** Lets commands decide and expire, also while the wire is busy. */
  #review(): Work | undefined {
    const { next, wakeAt } = this.queue.review(
      this.reach.failures > 0 ? "not answering" : undefined,
    );
    if (this.#state !== "closed") this.#alarm.at(wakeAt);
    return next;
  }

  async #work(): Promise<void> {
    let hasPolled = false;
    while (this.#state === "working") {
      // One poll per connection, so that a slow projector is still let go between polls.
      if (!hasPolled && !this.#link.isConnected) hasPolled = this.#beginPoll();
      const work = this.#choose();
      if (!work && !this.#link.isConnected) {
        this.#state = "idle";
        return this.#alarm.at(this.#nextWakeAt());
      }
      this.#current = work ?? this.#current;
      try {
        if (!work) await this.#link.close();
        else if (
          this.#link.isReady(work.step.kind === "send" && work.step.once) && !this.#givesWay(work)
        ) {
          await this.#exchange(work);
        } else {
          this.#justSet = false;
          await this.#link.open(this.#lane);
        }
      } catch (error) {
        if (!(error instanceof LinkFailure)) throw error;
        if (this.#state === "working") this.#noteFailure(error);
        await this.#link.close();
      }
    }
  }

  /** In a crowd, identity is read a little with each poll, so that all rows fill and stay fresh. */
  #givesWay({ job, step }: Work): boolean {
    const isCrowded = this.#budget.isCrowded && this.#readers.length === 0;
    return isCrowded && !job && step.kind === "ask" && this.#polls.postpones(step.question);
  }

  #beginPoll(): boolean {
    if (this.#clock.ticks() < this.reach.retryAt) return false;
    if (this.reach.isDown) this.#polls.soon(0);
    this.#polls.beginRound(this.reach.isSettling);
    return true;
  }

  #nextWakeAt(): number {
    const { retryAt } = this.reach;
    return retryAt > this.#clock.ticks() ? retryAt : this.#polls.nextAt;
  }

  get #lane(): Lane {
    if (this.queue.jobs.length > 0) return "operator";
    return this.reach.isDown || this.reach.failures > 1 ? "suspect" : "poll";
  }

  #choose(): Work | undefined {
    const commanded = this.#review();
    const poll = this.#polls.next();
    if (!poll) this.#releaseReaders();
    if (this.#clock.ticks() < this.reach.retryAt) return undefined;
    const work: Work | undefined = commanded ??
      (poll && { step: { kind: "ask", ...poll } as const });
    if (work?.step.kind !== "ask") return work;
    // A stray line after an OK would pass for the read-back, and a question that is never answered
    // for a dead link. A different question in between settles both.
    const needsTouchstone = this.#justSet || this.#missed.suspects(work.step.question);
    const step = needsTouchstone ? this.#touchstone(work.step.question) : undefined;
    return step ? { job: work.job, step } : work;
  }

  #touchstone(other: Question): Ask | undefined {
    const asks = TOUCHSTONES.flatMap((question) => {
      const request = question === other ? undefined : this.readings.requestFor(question);
      return request ? { kind: "ask", question, request } as const : [];
    });
    return asks.find(({ request }) => this.readings.support.hasAnswered(request)) ?? asks[0];
  }

  async #exchange({ job, step }: Work): Promise<void> {
    const { support } = this.readings;
    const usualMs = this.config.timeoutSeconds * 1000;
    const startedAt = this.#clock.ticks();
    const sender = step.kind === "send" ? job : undefined;
    const isPowerChange = step.request.name === "POWR" && !isQuery(step.request);
    if (sender) this.queue.markSending(sender);
    let reply: Reply;
    try {
      reply = await this.#link.request(
        step.request,
        sender ? usualMs : support.deadlineFor(step.request, usualMs),
      );
    } catch (error) {
      const failure = error as LinkFailure;
      sender?.noteFailure(failure);
      // Only the first doubt counts, or a hung projector would be excused for ever.
      if (isPowerChange && failure.mayHaveArrived && this.reach.failures === 0) {
        this.reach.notePowerChange();
      }
      if (step.kind === "ask") this.#missed.noteMiss(step, failure);
      throw error;
    }
    const version = this.readings.version;
    const wasTroubled = this.reach.link !== "online" || this.reach.failures > 0;
    this.#justSet = !reply.error && !isQuery(step.request);
    this.#noteReply(step);
    if (step.kind === "ask") {
      support.noteAnswer(step.request, this.#clock.ticks() - startedAt);
      this.#record(step, reply);
    } else {
      if (isPowerChange && !reply.error) this.reach.notePowerChange();
      sender?.noteReply(reply);
    }
    this.#observer.changed(
      this,
      wasTroubled || version !== this.readings.version ? "state" : "seen",
    );
  }

  #record({ question, request }: Ask, reply: Reply): void {
    if (this.readings.record(question, request, reply)) this.#polls.done(question);
    const { power } = this.readings.values;
    if (question !== "power" || power === undefined) return;
    const hasChanged = this.#lastPower !== undefined && power !== this.#lastPower;
    if (power !== this.#lastPower) this.powerSince = this.#clock.now();
    this.#lastPower = power;
    if (hasChanged || power === "warming" || power === "cooling") this.reach.notePowerChange();
    if (!hasChanged) return;
    for (const job of this.queue.jobs) job.nudge();
    if (power === "on") this.readings.support.forget("standby");
    this.#polls.notePower(power);
  }

  /** Takes in that the link works: a return from offline, or a question that was to blame. */
  #noteReply(step: Ask | Send): void {
    const culprit = this.#missed.noteReply(
      step.request.name,
      step.kind === "ask" ? step.question : undefined,
    );
    if (this.reach.isDown) {
      this.#log({ kind: "note", text: "back online" }, false);
      this.readings.support.forget("all");
      this.#polls.renew();
    } else if (
      culprit &&
      this.readings.recordSilence(culprit.question, culprit.request, this.reach.isSettling)
    ) {
      this.#polls.done(culprit.question);
    }
    this.reach.noteReply();
  }

  #noteFailure(failure: LinkFailure): void {
    const { reach } = this;
    const kind = failure.kind === "again" ? "note" : "failure";
    this.#log({ kind, text: failure.message });
    if (failure.kind === "again") return;
    const before = reach.link;
    reach.noteFailure(failure, this.queue.jobs.length > 0);
    this.#observer.changed(this, "state");
    if (!reach.isDown) return;
    if (reach.link !== before) {
      this.#log({ kind: "failure", text: `${reach.link}: ${failure.message}` }, false);
    }
    for (const job of this.queue.jobs) job.abandon(failure.message);
    this.#polls.abandon();
  }

  #log(event: WireEvent, isPoll = !this.#current?.job): void {
    const step = this.#current?.step;
    if (event.remark === ERROR_WORDS.ERR3 && step?.kind === "send" && !step.once) {
      event.remark += ", will retry";
    }
    this.#observer.traffic?.(this.config.name, event, isPoll);
  }

  #releaseReaders(): void {
    if (this.#readers.length === 0) return;
    for (const resolve of this.#readers.splice(0)) resolve();
  }
}
