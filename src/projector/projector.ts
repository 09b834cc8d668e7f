import { type Lane, Link, LinkFailure, type Network, type WireEvent } from "../client/mod.ts";
import type { ProjectorConfig } from "../inventory/mod.ts";
import { ERROR_WORDS, isQuery, type Reply } from "../pjlink/mod.ts";
import { Alarm, type Clock } from "../platform/clock.ts";
import type { Profiles } from "../profiles/mod.ts";
import { describeAction, isPowerOn } from "./commands/actions.ts";
import { strikesLamp } from "./commands/goals.ts";
import { type Command, hasEnded } from "./commands/command.ts";
import { type Ask, isCue, type Known, type Send } from "./commands/progress.ts";
import { CommandQueue, type EnqueueOptions, type Job } from "./commands/queue.ts";
import type { Stagger, Turn } from "./commands/stagger.ts";
import { ConnectionAllowance } from "./connection_allowance.ts";
import { describeMixUp, inputNamesOf, type ProjectorParts } from "./describe.ts";
import type { MemoryStore } from "./memory.ts";
import { KeptConnection } from "./kept_connection.ts";
import { LinkCounter } from "./link_counter.ts";
import { Lender, type Loan } from "./loan.ts";
import { Observations } from "./observations.ts";
import { testQuestion } from "./polling/missed_questions.ts";
import { type Depth, Polls } from "./polling/polls.ts";
import type { Annotations } from "./state.ts";
import type { Unit } from "./unit.ts";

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
  memory: MemoryStore | undefined;
  onError: ((projector: string, error: unknown) => void) | undefined;
  /** Hears that another unit answers at a projector's address. */
  onNewcomer(projector: Projector, unit: Unit): void;
  staggerOf(circuit: string): Stagger;
}

/** Work for the wire; `job` is undefined for a poll. */
interface Work {
  job?: Job | undefined;
  step: Ask | Send;
}

const NOTIFIED_GAP_MS = 400;
/** A kept connection may have died unnoticed, and a cue must have time for a new one. */
const KEPT_CUE_TIMEOUT_MS = 1000;
const RESTART_AFTER_MS = 5000;
/** How long a reading waits for a probe, before it does without. */
const WAIT_FOR_LOAN_MS = 4000;
/** How much longer than its interval a poll may take, in a crowd or on a projector that is silent. */
const POLL_SLACK_MS = 60_000;

/** Runs one projector: one connection, one request at a time, commands before polls. */
export class Projector implements ProjectorParts {
  config: ProjectorConfig;
  annotations: Annotations = {};
  readonly seen: Observations;
  readonly queue: CommandQueue;
  /** Undefined where it is not polled. */
  readonly linkCounter: LinkCounter | undefined;

  readonly #options: ProjectorOptions;
  readonly #clock: Clock;
  readonly #link: Link;
  readonly #polls: Polls;
  readonly #alarm: Alarm;
  readonly #allowance: ConnectionAllowance;
  readonly #kept: KeptConnection;
  readonly #lender = new Lender();
  #state: "new" | "idle" | "working" | "closed" = "new";
  #working: Promise<void> | undefined;
  #readers: (() => void)[] = [];
  /** What the connection is, or was last, used for. */
  #current: Work | undefined;
  /** Whether the last request on this connection set something, so that a stray line may follow. */
  #justSet = false;
  /** Whether anything has happened that may be worth remembering. */
  #hasLearnt = false;

  constructor(config: ProjectorConfig, phase: number, options: ProjectorOptions) {
    const { network, observer } = options;
    this.config = config;
    this.#options = options;
    this.#clock = network.clock;
    this.#alarm = new Alarm(this.#clock, () => this.#wake());
    this.linkCounter = options.polling && config.enabled ? new LinkCounter(this.#clock) : undefined;
    this.#allowance = new ConnectionAllowance(this.#clock);
    this.#link = new Link(config, network, observer.traffic && ((event) => this.#log(event)));
    this.#kept = new KeptConnection(this.#clock, this.#link, () => this.#alarm.in(0));
    this.seen = new Observations(this.#clock, this.#link, config.enabled, options.memory);
    this.seen.changes.startMs = 1000 * (config.startSeconds ?? 0);
    this.queue = new CommandQueue({
      remark: () => describeMixUp(this),
      onRule: (command, rule) => {
        const result = hasEnded(command) ? command.state : "to be sent again";
        const text = `${describeAction(command.action)}: ${result}, by rule ${rule}`;
        this.#log({ kind: "note", text }, false);
      },
      known: () => this.#known(),
      turnFor: (...args) => this.#turnFor(...args),
      onChange: (ended) => {
        observer.changed(this, "queue");
        if (ended) observer.ended(ended);
        if (ended?.sent) this.#polls.soon(0);
      },
    });
    this.#polls = new Polls(this.#clock, this.seen.readings, {
      everyMs: () => options.polling && config.enabled ? this.config.pollSeconds * 1000 : null,
      phase,
      isNamed: (code) => code in this.config.inputs,
      hasProfiles: () => this.profiles.size > 0,
      unit: this.seen.unit,
    });
  }

  get profiles(): Profiles {
    return this.#options.profiles;
  }

  /** Whether a poll has lately ended, in a reply or a failure, or is put off on purpose. */
  get isPolled(): boolean {
    const { repliedAt, failedAt, retryAt } = this.seen.reach;
    const dueAt = Math.max(repliedAt, failedAt, retryAt) + this.config.pollSeconds * 1000;
    return this.#clock.ticks() < dueAt + POLL_SLACK_MS || this.#lender.isLent;
  }

  start(): void {
    if (this.#state !== "new") return;
    this.#state = "idle";
    this.#polls.start();
    this.#wake();
  }

  /** Takes new settings, other than address and credentials. No command notices. */
  reconfigure(config: ProjectorConfig): void {
    const before = this.config;
    this.config = config;
    this.#link.endpoint = config;
    this.seen.changes.startMs = 1000 * (config.startSeconds ?? 0);
    if (config.pollSeconds !== before.pollSeconds) this.#polls.retime();
    if (config.encoding !== before.encoding) this.#polls.renew();
    if (this.#state !== "idle") return;
    if (Boolean(config.keepConnection) === Boolean(before.keepConnection)) {
      return this.#alarm.at(this.#nextWakeAt());
    }
    this.#polls.soon(0);
    this.#alarm.in(0);
  }

  /** Queues a command. Nothing happens until `go`, so that a batch is queued whole first. */
  enqueue(command: Command, how: EnqueueOptions): void {
    this.seen.recall();
    this.queue.add(command, how);
  }

  /** Gets on with what was queued, ahead of every poll. */
  go(): void {
    const { reach } = this.seen;
    if (this.#lender.isLent) {
      this.#lender.recall("A command came for the projector, and went first.");
    }
    if (reach.link === "offline") this.#polls.askPower();
    if (reach.link !== "auth-failed") reach.retryNow();
    this.#allowance.renew();
    this.#link.hurry();
    this.#wake();
  }

  cancel(isChosen: (job: Job) => boolean, detail: string): void {
    this.queue.withdraw(isChosen, detail);
    this.#wake();
  }

  /** Resolves when the projector has been read, or found unreachable. */
  read(depth: Depth): Promise<void> {
    const isPasswordRefused = this.seen.reach.link === "auth-failed" && depth !== "refresh";
    if (isPasswordRefused || !this.config.enabled || this.#state === "closed") {
      return Promise.resolve();
    }
    if (depth === "refresh") this.seen.drop("refresh");
    this.#polls.want(depth === "status" ? "status" : "info");
    if (this.config.serial !== undefined) this.#polls.ask(["class", "serial"]);
    this.seen.reach.retryNow();
    this.#hasLearnt = true;
    return new Promise((resolve) => {
      this.#readers.push(resolve);
      if (this.#lender.isLent) this.#clock.after(WAIT_FOR_LOAN_MS, resolve);
      this.#wake();
    });
  }

  /** Stops polling while `use` has the connection. A command takes it back at once. */
  async lend<T>(use: (loan: Loan) => Promise<T>): Promise<T> {
    const result = this.#lender.lend({
      config: this.config,
      network: this.#options.network,
      stagger: this.#options.staggerOf(this.config.circuit ?? ""),
      log: (event) => this.#log(event, false),
      letGo: async () => {
        this.#wake();
        await this.#working;
        this.#releaseReaders();
      },
    }, use);
    try {
      return await result;
    } finally {
      this.#polls.soon(0);
      if (this.seen.reach.link !== "auth-failed") this.seen.reach.retryNow();
      if (this.#state !== "closed") this.#wake();
    }
  }

  /** Checks soon whether the same unit still answers. */
  checkUnit(): void {
    this.#polls.checkUnit();
    if (this.#polls.hasDue) this.#wake();
  }

  /** Notes the entry under which its unit answered before, or with undefined that this is no concern. */
  setFormerEntry(formerEntry: string | undefined): void {
    const { seen } = this;
    seen.recall();
    if (seen.unit.record.formerEntry === formerEntry) return;
    seen.unit.record = { ...seen.unit.record, formerEntry };
    seen.remember();
    this.#options.observer.changed(this, "state");
  }

  /** Polls soon, because a datagram says that something changed. Anyone could have sent it. */
  notified(): void {
    const { reach } = this.seen;
    this.#polls.soon(NOTIFIED_GAP_MS);
    if (reach.link === "offline") {
      reach.retryAt = Math.min(reach.retryAt, this.#clock.ticks() + NOTIFIED_GAP_MS);
    }
    this.#wake();
  }

  /** Ends every command and closes the connection in good order. */
  async close(reason: string): Promise<void> {
    this.#state = "closed";
    this.#alarm.clear();
    this.cancel(() => true, reason);
    const recalled = this.#lender.recall(`It was cut short, since ${reason}.`);
    await Promise.all([this.#link.dispose(), this.#working, recalled]);
    this.queue.review();
    if (this.#hasLearnt) this.seen.remember();
    this.#releaseReaders();
  }

  #known(): Known {
    const { readings, changes, reach } = this.seen;
    return {
      now: this.#clock.ticks(),
      wall: this.#clock.now(),
      readings,
      changes,
      reach,
      ignoresClass2: readings.spared.ignoresClass2,
      unit: this.seen.unit,
      serial: this.config.serial,
      isPasswordUnproven: this.config.password !== undefined && reach.seenAt === null,
      inputNames: (source) => inputNamesOf(this, source),
    };
  }

  #turnFor({ action }: Command, isAlone: boolean, place?: number): Turn | undefined {
    const spacingMs = this.config.staggerSeconds * 1000;
    if (spacingMs === 0 || !strikesLamp(action)) return undefined;
    const stagger = this.#options.staggerOf(this.config.circuit ?? "");
    return stagger.join({ spacingMs, isAlone, place, wake: () => this.#wake() });
  }

  #wake(): void {
    if (this.#state === "idle") {
      this.#state = "working";
      this.#working = this.#work().catch((error) => this.#startAgainAfter(error));
    } else this.#review();
  }

  /** A bug in the work for one projector must not leave it unwatched for good. */
  async #startAgainAfter(error: unknown): Promise<void> {
    if (!this.#options.onError) throw error;
    this.#options.onError(this.config.name, error);
    await this.#link.close();
    if (this.#state !== "working") return;
    this.#state = "idle";
    this.#alarm.in(RESTART_AFTER_MS);
  }

  /** Lets commands decide and expire, also while the wire is busy. */
  #review(): Work | undefined {
    const { next, wakeAt } = this.queue.review();
    if (this.#state !== "closed") this.#alarm.at(wakeAt);
    return next;
  }

  async #work(): Promise<void> {
    let hasPolled = false;
    while (this.#state === "working") {
      // One poll per connection, so that a slow projector is still let go between polls.
      const mayPoll = !this.#link.isConnected || this.#kept.isKept;
      if (!hasPolled && mayPoll) hasPolled = this.#beginPoll();
      const chosen = this.#choose();
      const isReady = chosen && this.#link.isReady(this.#purposeOf(chosen)) &&
        !this.#givesWay(chosen);
      const isPaced = !isReady && chosen?.job && this.#mustWaitToConnect(chosen.job);
      const work = isPaced ? undefined : chosen;
      if (!work && (!this.#link.isConnected || this.#keepsConnection())) {
        return this.#rest(isPaced ? this.#allowance.nextAt : this.#nextWakeAt());
      }
      this.#current = work ?? this.#current;
      try {
        if (!isReady && this.#kept.isKept) this.#kept.forget();
        if (!work) await this.#link.close();
        else await (isReady ? this.#exchange(work) : this.#connect(work));
      } catch (error) {
        if (!(error instanceof LinkFailure)) throw error;
        if (this.#state === "working") this.#noteFailure(error);
        this.#kept.forget();
        await this.#link.close();
      }
    }
  }

  /** A cue has only seconds, and so it never waits to connect. */
  #mustWaitToConnect({ progress }: Job): boolean {
    const now = this.#clock.ticks();
    return now < this.#allowance.nextAt && !(isCue(progress) && now < progress.sendBy);
  }

  #keepsConnection(): boolean {
    const isWanted = this.config.keepConnection && this.#options.polling && !this.#lender.isLent;
    return !!isWanted && this.#kept.keep(this.seen.reach.repliedAt);
  }

  #rest(until: number): void {
    this.#state = "idle";
    this.#alarm.at(until);
    if (this.#hasLearnt) this.seen.remember();
    this.#hasLearnt = false;
  }

  async #connect({ job }: Work): Promise<void> {
    const { problem } = this.config;
    if (problem) throw new LinkFailure(problem.isPassword ? "password" : "foreign", problem.text);
    if (job) this.#allowance.spend();
    this.#justSet = false;
    await this.#link.open(this.#lane);
    this.linkCounter?.noteConnect(this.#clock.ticks() - this.#link.dialledAt);
  }

  #purposeOf({ job, step }: Work): Parameters<Link["isReady"]>[0] {
    if (step.kind === "ask") return job ? "question" : "poll";
    return step.readBack && !isPowerOn(job!.command.action) ? "command" : "once";
  }

  /** In a crowd, identity is read a little with each poll, so that all rows fill and stay fresh. */
  #givesWay({ job, step }: Work): boolean {
    const isCrowded = this.#options.network.budget.isCrowded && this.#readers.length === 0;
    return isCrowded && !job && step.kind === "ask" && !this.#polls.takeShare(step.question);
  }

  #beginPoll(): boolean {
    const { reach, changes } = this.seen;
    if (this.#clock.ticks() < reach.retryAt || this.#lender.isLent) return false;
    if (reach.isDown) this.#polls.soon(0);
    this.#polls.beginRound(changes.isSettling);
    if (this.#clock.ticks() >= this.#kept.dueAt) {
      this.#kept.dueAt = Infinity;
      this.#polls.askPower();
      // While the connection was broken, another unit may have taken the address.
      if (!this.#kept.isKept) this.#polls.checkUnit();
    }
    return true;
  }

  #nextWakeAt(): number {
    const { retryAt } = this.seen.reach;
    if (this.#lender.isLent) return Infinity;
    return retryAt > this.#clock.ticks() ? retryAt : Math.min(this.#polls.nextAt, this.#kept.dueAt);
  }

  get #lane(): Lane {
    const { isDown, failures } = this.seen.reach;
    if (this.queue.isActive) return "operator";
    return isDown || failures > 1 ? "suspect" : "poll";
  }

  #choose(): Work | undefined {
    const { readings, reach, missed } = this.seen;
    const commanded = this.#review();
    if (this.#lender.isLent) return undefined;
    if (this.#polls.hasDue) this.seen.recall();
    const poll = this.#polls.next();
    if (!poll) this.#endPoll();
    if (this.#clock.ticks() < reach.retryAt) return undefined;
    const work: Work | undefined = commanded ??
      (poll && { step: { kind: "ask", ...poll } as const });
    if (work?.step.kind !== "ask") return work;
    // A stray line after an OK would pass for the read-back, and a question that is never answered
    // for a dead link. A different question in between settles both.
    const needsTest = (this.#justSet && this.#link.isReady()) ||
      missed.needsTest(work.step.question);
    const test = needsTest ? testQuestion(readings, work.step.question) : undefined;
    return test ? { job: work.job, step: { kind: "ask", ...test } } : work;
  }

  async #exchange({ job, step }: Work): Promise<void> {
    const { seen, queue } = this;
    const { request } = step;
    const sender = step.kind === "send" ? job : undefined;
    if (step.kind === "send" && !queue.startSending(job!, step)) return;
    const usualMs = this.config.timeoutSeconds * 1000;
    const isUrgent = !!sender && isCue(sender.progress) && this.#kept.isKept;
    const timeoutMs = sender
      ? Math.min(usualMs, isUrgent ? KEPT_CUE_TIMEOUT_MS : Infinity)
      : seen.readings.spared.timeoutFor(request, usualMs, seen.missed.hasMissed(request));
    const startedAt = this.#clock.ticks();
    let reply: Reply;
    try {
      reply = await this.#link.request(request, timeoutMs);
    } catch (error) {
      const { message: cause, mayHaveArrived } = error as LinkFailure;
      seen.noteNoReply(step, error as LinkFailure, queue.isActive);
      if (sender) queue.finishSending(sender, { kind: "no-reply", cause, mayHaveArrived });
      throw error;
    }
    const { version } = seen.readings;
    const hadAnswered = seen.reach.seenAt !== null;
    const wasTroubled = seen.reach.link !== "online" || seen.reach.failures > 0;
    const ms = this.#clock.ticks() - startedAt;
    this.linkCounter?.noteReply(ms, !job);
    const { settled, isBack, isUpset, power } = seen.noteReply(step, reply, ms);
    const newcomer = seen.unit.takeNewcomer();
    if (newcomer) this.#options.onNewcomer(this, newcomer);
    if (sender) queue.finishSending(sender, { kind: "reply", reply });
    this.#justSet = !reply.error && !isQuery(request);
    if (isBack) {
      this.#log({ kind: "note", text: "back online" }, false);
      this.#polls.renew();
    }
    for (const question of settled) this.#polls.done(question);
    if (isUpset) this.#polls.startOver();
    // It may have been unplugged in that moment, and another unit plugged in.
    if (wasTroubled && !isBack && hadAnswered) this.#polls.checkUnit();
    if (power) this.#polls.notePower(power);
    const isNews = wasTroubled || version !== seen.readings.version;
    this.#hasLearnt ||= isNews || !!job;
    this.#options.observer.changed(this, isNews ? "state" : "seen");
  }

  #noteFailure(failure: LinkFailure): void {
    const { reach } = this.seen;
    this.#hasLearnt = true;
    this.#log({ kind: failure.kind === "again" ? "note" : "failure", text: failure.message });
    if (failure.kind === "again") return;
    const before = reach.link;
    const isExpected = this.#isExpected(failure);
    this.seen.noteFailure(failure, this.queue.isActive);
    if (!isExpected) this.linkCounter?.noteFailure(failure.kind, !this.#current?.job);
    if (!isExpected && before === "online" && reach.link === "offline") {
      this.linkCounter?.noteDrop();
    }
    this.#options.observer.changed(this, "state");
    if (!reach.isDown) return;
    if (reach.link !== before) {
      this.#log({ kind: "failure", text: `${reach.link}: ${reach.problem}` }, false);
    }
    this.#polls.abandon();
  }

  /** Whether a failure says nothing about the link. */
  #isExpected({ kind }: LinkFailure): boolean {
    // Many projectors leave Class 2 queries unanswered.
    const isHabit = kind === "silent" && this.#current?.step.request.class === 2;
    return isHabit || !!this.annotations.mayBeOffline ||
      this.seen.excusesSilence(this.queue.isActive);
  }

  #endPoll(): void {
    this.#releaseReaders();
    const hasNewVerdict = this.linkCounter?.endPoll(
      this.seen.reach.isDown,
      this.config.pollSeconds * 1000,
    );
    if (hasNewVerdict) this.#options.observer.changed(this, "state");
  }

  #log(event: WireEvent, isPoll = !this.#current?.job): void {
    const step = this.#current?.step;
    if (event.remark === ERROR_WORDS.ERR3 && step?.kind === "send" && step.readBack) {
      event.remark += ", will retry";
    }
    this.#options.observer.traffic?.(this.config.name, event, isPoll);
  }

  #releaseReaders(): void {
    if (this.#readers.length === 0) return;
    for (const resolve of this.#readers.splice(0)) resolve();
  }
}
