import type { LinkFailure } from "../../client/mod.ts";
import * as pjlink from "../../pjlink/mod.ts";
import type { Clock } from "../../platform/clock.ts";
import type { Action, Command } from "./command.ts";
import { explainRefusal, type Goal, goalOf, type ReadBack } from "./actions.ts";
import { fitAction } from "./preconditions.ts";
import { PATIENCE_MS } from "../reachability.ts";
import type { Turn } from "./stagger.ts";
import { askUnlessFresh, type End, end, type Situation, type Step, type Wait } from "./steps.ts";

/** How far a command has got. `doubtful`: it was sent, and no reply came. */
type Progress =
  | { kind: "unsent" }
  | { kind: "in-flight" }
  | { kind: "doubtful"; cause: string }
  | { kind: "accepted"; at: number };

/** How long an offline projector gets to show that it is back. */
const PROBE_MS = 1000;
const RETRY_MS = 1000;
const RETRY_WHILE_WARMING_MS = 2000;
const MOST_DOUBTS = 3;
const CHANGES: Partial<Record<pjlink.Power, string>> = {
  warming: "warming up",
  cooling: "cooling down",
};

/** One command on its way: decides each next step from what the projector has answered. */
export class Job {
  command: Command;

  readonly #clock: Clock;
  readonly #situation: Situation;
  readonly #turn: Turn | undefined;
  readonly #probeUntil: number;
  #progress: Progress = { kind: "unsent" };
  #goal: Goal | undefined;
  #verdict: End | undefined;
  #withdrawal: { detail: string; isReplaced: boolean } | undefined;
  #deadline: number;
  /** Answers from before this mark are too old to decide on. */
  #mark: number;
  #pause: Wait | undefined;
  #wasBusy = false;
  #doubts = 0;
  /** Some projectors say OK during a power change and do nothing. That earns one more try. */
  #secondTry: "unearned" | "earned" | "spent" = "unearned";

  constructor(command: Command, clock: Clock, situation: Situation, turn?: Turn) {
    this.command = command;
    this.#clock = clock;
    this.#situation = situation;
    this.#turn = turn;
    this.#mark = situation.readings.mark;
    this.#deadline = clock.ticks() + PATIENCE_MS;
    this.#probeUntil = clock.ticks() + PROBE_MS;
  }

  get action(): Action {
    return this.command.action;
  }

  get isInFlight(): boolean {
    return this.#progress.kind === "in-flight";
  }

  /** Whether the projector took it, or may have. */
  get isSent(): boolean {
    return this.#progress.kind !== "unsent" || this.#doubts > 0;
  }

  /** The tick at which it expires; infinite while it waits for its turn in a group. */
  get deadline(): number {
    return this.#deadline;
  }

  /** Ends it at its next step, unless the reply in flight ends it first. */
  withdraw(detail: string, isReplaced: boolean): void {
    this.#withdrawal ??= { detail, isReplaced };
  }

  /** Goes on from where the same power command had got, so that it is not sent again. */
  takeOver(older: Job): void {
    const [ours, theirs] = [this.action, older.action];
    if (ours.kind !== "power" || theirs.kind !== "power" || ours.on !== theirs.on) return;
    if (older.#progress.kind !== "accepted") return;
    this.#progress = older.#progress;
    this.#goal = older.#goal;
  }

  /** Cuts a pause short, because the power has changed. */
  nudge(): void {
    this.#pause = undefined;
  }

  /** Ends it, because the projector cannot be reached. */
  abandon(problem: string): void {
    this.#verdict ??= end(this.isSent ? "unknown" : "failed", problem);
  }

  /** Frees what it holds, once it has ended. */
  dispose(): void {
    this.#turn?.pass(this.isSent);
  }

  /** The next step, given the commands that are ahead in the same queue. */
  plan(ahead: readonly Job[]): Step {
    if (this.#verdict) return this.#verdict;
    const now = this.#clock.ticks();
    if (this.#withdrawal) {
      const { detail, isReplaced } = this.#withdrawal;
      const isMoot = !this.isSent || (isReplaced && this.#progress.kind === "accepted");
      return isMoot ? end("cancelled", detail) : end("unknown", `${detail}, but it had been sent`);
    }
    if (now >= this.#deadline) {
      const detail = `still ${this.command.detail ?? "queued"} after ${PATIENCE_MS / 1000} s`;
      return end(this.isSent ? "unknown" : "expired", detail);
    }
    const { reach } = this.#situation;
    if (reach.link === "disabled") return end("failed", "it is disabled in the inventory");
    if (reach.isDown) {
      return reach.link === "offline" && now < this.#probeUntil
        ? { kind: "wait", reason: "offline", until: this.#probeUntil }
        : end("failed", reach.problem);
    }
    const step = this.#progress.kind === "unsent" ? this.#prepare(ahead) : this.#verify(ahead);
    if (step.kind === "wait" && step.isPlanned) this.#deadline = Infinity;
    else if (this.#deadline === Infinity) this.#deadline = now + PATIENCE_MS;
    return step;
  }

  noteSending(): void {
    this.#progress = { kind: "in-flight" };
    if (this.#change && this.#secondTry === "unearned") this.#secondTry = "earned";
  }

  noteReply(reply: pjlink.Reply): void {
    const { action } = this;
    const { request, readBack } = this.#goal!;
    this.#mark = this.#situation.readings.mark;
    this.#progress = reply.error
      ? { kind: "unsent" }
      : { kind: "accepted", at: this.#clock.ticks() };
    this.#turn?.pass(!reply.error);
    if (action.kind === "raw") {
      const meaning = reply.error ? ` (${pjlink.ERROR_WORDS[reply.error]})` : "";
      const line = `%${request.class}${reply.name}=${reply.value}${meaning}`;
      this.#verdict = end(reply.error ? "failed" : "confirmed", line);
    } else if (reply.error === "ERR3" && readBack) {
      this.#wasBusy = true;
      this.#rest(this.#change ?? "busy", this.#change ? RETRY_WHILE_WARMING_MS : RETRY_MS);
    } else if (reply.error) {
      const isMoot = reply.error === "ERR1" && action.kind === "freeze" && action.ifAble;
      this.#verdict = end(isMoot ? "confirmed" : "failed", explainRefusal(action, reply.error));
    } else if (!readBack) {
      this.#verdict = pjlink.isOk(reply)
        ? end("confirmed")
        : end("unknown", "the reply was not OK");
    }
  }

  noteFailure({ mayHaveArrived, message }: LinkFailure): void {
    this.#mark = this.#situation.readings.mark;
    this.#progress = mayHaveArrived ? { kind: "doubtful", cause: message } : { kind: "unsent" };
    if (!mayHaveArrived) return;
    this.#doubts++;
    this.#turn?.pass(true);
    if (!this.#goal!.readBack) this.#verdict = end("unknown", `${message}; not sent again`);
  }

  /** The power change that is under way, in words. */
  get #change(): string | undefined {
    return CHANGES[this.#situation.readings.values.power ?? "on"];
  }

  /** Pauses, and wants fresh answers afterwards. */
  #rest(reason: string, ms: number): Wait {
    this.#mark = this.#situation.readings.mark;
    return this.#pause = { kind: "wait", reason, until: this.#clock.ticks() + ms };
  }

  get #resting(): Wait | undefined {
    return this.#pause && this.#clock.ticks() < this.#pause.until ? this.#pause : undefined;
  }

  #prepare(ahead: readonly Job[]): Step {
    const { kind } = this.action;
    const obstacle = kind === "raw"
      ? undefined
      : kind === "power"
      ? this.#beforePower()
      : this.#behind(ahead) ?? this.#beforePicture();
    if (obstacle) return obstacle;
    const fit = fitAction(this.action, this.#situation, this.#mark);
    if (fit === "busy") return this.#rest(this.#change ?? "busy", RETRY_MS);
    if (fit.kind !== "fit") return fit;
    this.#goal = goalOf(fit.action);
    return { kind: "send", request: this.#goal.request, once: !this.#goal.readBack };
  }

  #beforePower(): Step | undefined {
    const { readings } = this.#situation;
    if (this.#resting || !this.#turn) return this.#resting;
    // A lamp that is lit draws no inrush and needs no turn, but that must be known for sure.
    const isLit = readings.values.power === "on" || readings.values.power === "warming";
    const ask = isLit && askUnlessFresh(readings, "power", this.#mark);
    if (ask) return ask;
    if (isLit) return end("confirmed", "it was on already");
    const isPlanned = !this.#wasBusy;
    return this.#turn.take()
      ? undefined
      : { kind: "wait", reason: "staggered", until: Infinity, isPlanned };
  }

  /** Waits for the commands ahead whose order matters. */
  #behind(ahead: readonly Job[]): Wait | undefined {
    const own = this.action.kind;
    const blocker = ahead.find(({ action: { kind } }) =>
      kind === "power" || kind === own || (kind === "input" && own === "freeze") ||
      (kind !== "raw" && this.#change !== undefined)
    );
    if (!blocker) return undefined;
    this.#mark = this.#situation.readings.mark;
    const reason = this.#change ?? `waiting for ${blocker.action.kind}`;
    return { kind: "wait", reason, until: Infinity, isPlanned: blocker.deadline === Infinity };
  }

  #beforePicture(): Step | undefined {
    const { readings } = this.#situation;
    const { power } = readings.values;
    if (power !== "on" && this.#resting) return this.#resting;
    // "On" is taken on trust until an ERR3; "standby" is checked, since it ends the command.
    const ask = (power !== "on" || this.#wasBusy) && askUnlessFresh(readings, "power", this.#mark);
    if (ask) return ask;
    if (power === "standby") return end("failed", "projector is in standby; power it on first");
    if (power === "cooling") return end("failed", "projector is cooling down");
    // A volume step gets one try, which must not be spent on a projector that is warming up.
    if (power === "warming" && this.action.kind === "volume") {
      return this.#rest("warming up", RETRY_MS);
    }
    return this.#resting;
  }

  #verify(ahead: readonly Job[]): Step {
    if (this.#resting) return this.#resting;
    const { readings, reach } = this.#situation;
    const progress = this.#progress;
    const readBack = this.#goal!.readBack!;
    const ask = (readBack.question !== "power" && readBack.question !== "mute" &&
      readings.values.class === undefined && askUnlessFresh(readings, "class")) ||
      askUnlessFresh(readings, readBack.question, this.#mark);
    if (ask) return ask;
    const answer = readings.answerTo(readBack.question, this.#mark) ?? "unsupported";
    if (answer === "value" && readBack.isReached(readings.values)) {
      const isUnsettled = this.action.kind === "power" && this.action.settle && this.#change;
      return isUnsettled ? this.#rest(isUnsettled, RETRY_MS) : end("confirmed");
    }
    if (progress.kind === "accepted") return this.#judge(readBack, progress.at, ahead);
    if (progress.kind === "doubtful" && this.#doubts >= MOST_DOUBTS && !reach.isSettling) {
      return end("unknown", progress.cause);
    }
    this.#progress = { kind: "unsent" };
    // Reading back proves that the link works, so nothing else would slow this loop down.
    return this.#doubts > 1 ? this.#rest("no reply", RETRY_MS) : this.#prepare(ahead);
  }

  /** Decides on a command that was accepted, and whose effect has not been seen. */
  #judge({ question, withinMs }: ReadBack, acceptedAt: number, ahead: readonly Job[]): Step {
    const { readings } = this.#situation;
    const answer = readings.answerTo(question, this.#mark) ?? "unsupported";
    const elapsed = this.#clock.ticks() - acceptedAt;
    if (answer === "unsupported") return end("confirmed", "accepted; it cannot be read back");
    if (answer === "failure") return end("failed", explainRefusal(this.action, "ERR4"));
    if (question !== "power" && readings.values.power === "standby") {
      return end("failed", "projector went to standby");
    }
    if (this.#change) {
      if (this.#secondTry === "unearned") this.#secondTry = "earned";
      const ask = askUnlessFresh(readings, "power", this.#mark);
      return ask ?? this.#rest(this.#change, RETRY_MS);
    }
    if (answer === "value" && this.#secondTry === "earned") {
      this.#secondTry = "spent";
      this.#progress = { kind: "unsent" };
      return this.#prepare(ahead);
    }
    if (answer === "busy" || elapsed < withinMs) {
      return this.#rest("pending", Math.min(RETRY_MS, Math.max(150, elapsed)));
    }
    return answer === "value"
      ? end("failed", `the projector said OK, but nothing changed within ${withinMs / 1000} s`)
      : end("unknown", "the projector said OK, but does not tell its state");
  }
}
