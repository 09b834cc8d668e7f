import { isInTransition } from "../../pjlink/mod.ts";
import { onlyAsks } from "./goals.ts";
import type { Command, WaitCause } from "./command.ts";
import { advance, begin, join, nextLookAt, waitFor } from "./machine.ts";
import { relationOf } from "./actions.ts";
import type { Ask, Event, Known, Progress, Send } from "./progress.ts";
import type { Turn } from "./stagger.ts";

const RECENT_COMMANDS = 5;

/** A command that has not ended. */
export interface Job {
  command: Command;
  progress: Progress;
  turn?: Turn | undefined;
}

/** How a command is given. */
export interface EnqueueOptions {
  isForLaterPhase: boolean;
  /** No other projector gets it. */
  isAlone: boolean;
  sendWithinMs?: number | undefined;
}

/** What a queue has for the wire, and the tick at which to look again. */
export interface Review {
  next?: { job: Job; step: Ask | Send };
  wakeAt: number;
}

/** What a queue needs of its projector. */
export interface QueueOptions {
  known(): Known;
  /** A place in the stagger for a command that needs one, at `place` if that is given. */
  turnFor(command: Command, isAlone: boolean, place?: number): Turn | undefined;
  onChange(ended?: Command): void;
  /** Hears that a row of the table has ended a command, or has it sent again. */
  onRule(command: Command, rule: string): void;
  /** What every outcome has to add, because it may be another projector's. */
  remark(): string | undefined;
}

function isOnItsWay({ progress: { deliveries, stage } }: Job): boolean {
  return deliveries > 0 || stage.kind === "sending";
}

/** One projector's commands, in the order in which they were given. It runs their machines. */
export class CommandQueue {
  recent: Command[] = [];
  readonly #options: QueueOptions;
  #jobs: Job[] = [];

  constructor(options: QueueOptions) {
    this.#options = options;
  }

  get jobs(): readonly Job[] {
    return this.#jobs;
  }

  /** Whether any command is more than waiting for its phase of a scene. */
  get isActive(): boolean {
    return this.#jobs.some(({ progress }) => progress.stage.kind !== "later-phase");
  }

  /** Adds a command. One that `isForLaterPhase` stays out of everything until that begins. */
  add(command: Command, { isForLaterPhase, isAlone, sendWithinMs }: EnqueueOptions): void {
    const job = {
      command,
      progress: begin(command.action, isForLaterPhase, this.#options.known(), sendWithinMs),
    };
    if (!isForLaterPhase) this.#fitIn(job, isAlone);
    this.#jobs.push(job);
    this.#options.onChange();
  }

  /** Lets a command of a later phase go, as though it had just been given. */
  beginPhase(id: number): void {
    const job = this.#jobs.find(({ command }) => command.id === id);
    if (!job || job.progress.withdrawal) return;
    this.#jobs = this.#jobs.filter((other) => other !== job);
    this.#tell(job, { kind: "phase-begins" });
    this.#fitIn(job, false);
    this.#jobs.push(job);
  }

  /** Ends the chosen commands at their next step, unless the reply in flight ends them first. */
  withdraw(isChosen: (job: Job) => boolean, detail: string): void {
    for (const job of this.#jobs.filter(isChosen)) {
      this.#tell(job, { kind: "withdraw", detail, isReplaced: false });
    }
  }

  /** Takes a job onto the wire, with those that have joined it. False if its turn has gone. */
  startSending(job: Job, step: Send): boolean {
    if (job.turn?.take() === false) return false;
    for (const other of this.#jobs) {
      const { stage, withdrawal } = other.progress;
      const sharesIt = stage.kind !== "later-phase" && !withdrawal &&
        relationOf(other.command.action, job.command.action) === "joins";
      if (other !== job && !sharesIt) continue;
      if (other !== job) other.turn?.pass(false);
      this.#tell(other, { kind: "sending", goal: step, isOwn: other === job });
      this.#show(other, "sending", other.command.detail);
    }
    return true;
  }

  /** Takes in the reply to what `job` sent, or that there was none. */
  finishSending(job: Job, event: Extract<Event, { kind: "reply" | "no-reply" }>): void {
    job.turn?.pass(event.kind === "reply" ? !event.reply.error : event.mayHaveArrived);
    for (const other of this.#jobs) this.#tell(other, event);
  }

  /** Lets every job decide, ends those that are over, and returns the first that wants the wire. */
  review(): Review {
    const review: Review = { wakeAt: Infinity };
    if (this.#jobs.length === 0) return review;
    const known = this.#options.known();
    const ahead: Job[] = [];
    for (const job of this.#jobs) {
      const { progress, step, rule } = advance(job.progress, { kind: "look" }, {
        ...known,
        ahead: this.#blocker(job, ahead, known),
        turn: job.turn && (job.turn.isCalled ? "called" : "waiting"),
      });
      job.progress = progress;
      if (step?.kind === "end") {
        this.#end(job, step.outcome, step.detail, rule!);
        continue;
      }
      if (rule) this.#options.onRule(job.command, rule);
      ahead.push(job);
      if (progress.stage.kind === "in-line") job.turn?.ask();
      if (!step) continue;
      const wait = step.kind === "wait" ? step : known.reach.failures > 0 && waitFor("link");
      review.wakeAt = Math.min(
        review.wakeAt,
        nextLookAt(progress, known),
        wait ? wait.until : Infinity,
      );
      if (wait) this.#show(job, "waiting", wait.reason, wait.cause);
      if (step.kind !== "wait") review.next ??= { job, step };
    }
    this.#jobs = ahead;
    return review;
  }

  /** Joins or replaces the commands that are there already. */
  #fitIn(job: Job, isAlone: boolean): void {
    const { action } = job.command;
    let place: number | undefined;
    for (const older of this.#jobs) {
      const { stage, withdrawal, hasJoined } = older.progress;
      if (stage.kind === "later-phase" || withdrawal) continue;
      const relation = relationOf(action, older.command.action);
      if (relation !== "joins" && relation !== "replaces") continue;
      if (relation === "joins" && isOnItsWay(older)) {
        job.progress = join(job.progress, older.progress);
        // It replaces any other that has joined, or a repeating key would fill the queue.
        if (!hasJoined) continue;
      }
      place = older.turn?.place;
      const isSameKind = action.kind === older.command.action.kind;
      const detail = isSameKind ? "replaced by a newer command" : "dropped by power off";
      this.#tell(older, { kind: "withdraw", detail, isReplaced: true });
    }
    job.turn = this.#options.turnFor(job.command, isAlone, place);
  }

  #blocker(job: Job, ahead: readonly Job[], { readings, changes, now }: Known): Known["ahead"] {
    if (job.progress.stage.kind !== "unsent") return undefined;
    const blocker = ahead.find(({ command, progress }) => {
      if (progress.stage.kind === "later-phase") return false;
      const relation = relationOf(job.command.action, command.action);
      return relation === "passes" ? isInTransition(readings.values.power) : relation !== "ignores";
    });
    if (blocker) {
      return {
        kind: blocker.command.action.kind,
        isPlanned: !!blocker.progress.lastWait?.isPlanned,
      };
    }
    // An input may still take effect after its command has ended.
    const until = changes.switchingUntil;
    const follows = now < until &&
      relationOf(job.command.action, { kind: "input", input: "" }) === "follows";
    return follows ? { kind: "input", isPlanned: false, until } : undefined;
  }

  #tell(job: Job, event: Event): void {
    job.progress = advance(job.progress, event, this.#options.known()).progress;
  }

  #end(job: Job, outcome: Command["state"], detail: string | null, rule: string): void {
    job.turn?.leave();
    const remark = onlyAsks(job.command.action) || outcome === "cancelled"
      ? undefined
      : this.#options.remark();
    this.#show(job, outcome, remark ? [detail, remark].filter(Boolean).join("; ") : detail);
    job.command = { ...job.command, rule };
    this.#options.onRule(job.command, rule);
    this.recent = [job.command, ...this.recent.slice(0, RECENT_COMMANDS - 1)];
    this.#options.onChange(job.command);
  }

  #show(job: Job, state: Command["state"], detail: string | null, waitsFor?: WaitCause): void {
    const { waitsFor: _, ...command } = job.command;
    const sent = isOnItsWay(job) && state !== "cancelled";
    if (command.state === state && command.detail === detail && command.sent === sent) return;
    job.command = { ...command, state, detail, sent, ...waitsFor && { waitsFor } };
    this.#options.onChange();
  }
}
