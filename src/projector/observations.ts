import type { Link, LinkFailure } from "../client/mod.ts";
import { isQuery, type Power, type Reply, type Request } from "../pjlink/mod.ts";
import type { Clock } from "../platform/clock.ts";
import { drops, type Upset } from "./beliefs.ts";
import { READ_BACK_QUESTIONS } from "./commands/goals.ts";
import { shared } from "./input_names.ts";
import { type Memory, MEMORY_LIFE_MS, type MemoryStore, parseMemory } from "./memory.ts";
import { MissedQuestions } from "./polling/missed_questions.ts";
import { type Asked, cadenceOf, type Question, Readings } from "./polling/readings.ts";
import type { Occasion } from "./polling/spared_queries.ts";
import { Reachability } from "./reachability.ts";
import { RecentChanges } from "./recent_changes.ts";
import { UnitWatch } from "./unit_watch.ts";

/** What a reply means for the questions that are due. */
export interface News {
  /** The questions that need not be asked again. */
  settled: Question[];
  /** The projector had been offline. */
  isBack: boolean;
  /** Its power, if that has changed. */
  power?: Power | undefined;
  /** What was believed of it has turned out wrong, so all is to be read anew. */
  isUpset?: boolean;
}

/** All that has been learnt of one projector: from its replies, its silences, and earlier runs. */
export class Observations {
  readonly readings: Readings;
  readonly reach: Reachability;
  readonly changes: RecentChanges;
  readonly unit: UnitWatch;
  readonly missed = new MissedQuestions();
  powerSince: number | null = null;
  /** Whether its last failure came as it went off, as with an eco standby. */
  wentSilentGoingOff = false;

  readonly #clock: Clock;
  readonly #link: Link;
  readonly #store: MemoryStore | undefined;
  #lastPower: Power | undefined;
  /** When the memory was begun, and its text as last read or written. Undefined before `recall`. */
  #memory: { since: number; text: string | undefined } | undefined;

  constructor(clock: Clock, link: Link, enabled: boolean, store: MemoryStore | undefined) {
    this.#clock = clock;
    this.#link = link;
    this.#store = store;
    this.readings = new Readings(clock);
    this.unit = new UnitWatch(this.readings);
    this.readings.expectedUnit = () => this.unit.record.present;
    this.reach = new Reachability(clock, enabled);
    this.changes = new RecentChanges(clock);
  }

  /** Takes up what earlier runs have learnt, unless that has been done. */
  recall(): void {
    if (this.#memory) return;
    const text = this.#store?.read(this.#link.endpoint);
    const memory = parseMemory(text, this.#clock.now());
    this.#memory = { since: memory?.since ?? this.#clock.now(), text };
    if (!memory) return;
    this.readings.remembered = { ...memory.model, inputNames: shared(memory.model.inputNames) };
    this.readings.spared.recall(memory);
    this.unit.record = memory.unit ?? this.unit.record;
    this.changes.recall(memory.changes);
    this.#link.recall(memory.link);
  }

  /** Leaves what has been learnt for later runs, if it is news. */
  remember(): void {
    if (!this.#store || !this.#memory) return;
    // A run that has not reached it has learnt nothing, but may have been told something.
    if (this.reach.seenAt === null && !this.#memory.text) return;
    if (this.#clock.now() - this.#memory.since > MEMORY_LIFE_MS) {
      this.#memory.since = this.#clock.now();
    }
    const memory: Record<keyof Memory, unknown> = {
      version: 1,
      since: this.#memory.since,
      model: this.readings.model,
      link: this.#link.habits,
      unit: this.unit.record,
      ...this.readings.spared.cached,
      changes: this.changes.remembered,
    };
    const text = JSON.stringify(memory);
    if (text !== this.#memory.text) this.#store.write(this.#link.endpoint, text);
    this.#memory.text = text;
  }

  /** Drops the beliefs that an upset drops. What the projector was lately told still holds. */
  drop(upset: Upset): void {
    this.recall();
    this.readings.spared.drop(upset);
    if (drops(upset, "link habits")) this.#link.recall();
    if (drops(upset, "model")) {
      this.#memory!.since = this.#clock.now();
      this.readings.forgetModel();
    }
    if (upset !== "power-on") this.unit.doubt();
  }

  /** Takes in the MAC that the projector's address gave. Another one casts doubt on all. */
  noteMac(mac: string): void {
    this.recall();
    if ((this.readings.remembered.mac ?? mac) !== mac) this.drop("contradiction");
    this.readings.remembered = { ...this.readings.remembered, mac };
  }

  /** Whether a change explains the projector's silence. Only a command waits for another run's. */
  excusesSilence(hasCommands: boolean): boolean {
    if (!hasCommands && this.reach.seenAt === null) return false;
    return this.changes.excusesSilence(hasCommands ? "commanded" : "polled");
  }

  /** Takes in the reply to a question, or to a command. It took `ms`. */
  noteReply(sent: Asked | { request: Request }, reply: Reply, ms: number): News {
    const { readings, reach, changes } = this;
    const news: News = { settled: [], isBack: reach.isDown };
    const silent = this.missed.noteReply(sent.request, (one) => readings.spared.wasSilent(one));
    if (news.isBack) this.drop("return");
    else if (silent && readings.recordSilence(silent, this.#occasion)) {
      news.settled.push(silent.question);
    }
    reach.noteReply();
    if (!("question" in sent)) {
      if (reply.error) return news;
      this.#noteSent(sent.request, true);
      if (sent.request.name === "INPT" && !isQuery(sent.request)) readings.noteNewInput();
      return news;
    }
    const { question } = sent;
    readings.spared.noteReply(sent.request, ms);
    const { version } = readings;
    const firmware = question === "firmware" ? readings.model.firmware : undefined;
    const recorded = readings.record(sent, reply, this.#occasion);
    // Another unit is the likeliest cause of fewer hours.
    if (recorded === "doubted" && !reply.error && cadenceOf(question) === "hours") {
      this.unit.doubt();
    }
    if (recorded !== "settled") return news;
    news.settled.push(question);
    if (readings.version === version && changes.isAtRest) return news;
    const upset = this.#upsetBy(question, firmware);
    if (upset) this.drop(upset);
    if (upset === "another unit") readings.forgetAllBut(question);
    news.isUpset = !!upset;
    const { mute } = readings.values;
    if (question === "mute" && (mute?.audio || (mute?.video && changes.awaitsBlank))) {
      readings.noteBlank(!mute.audio);
    }
    if (READ_BACK_QUESTIONS.has(question)) {
      const key = question as keyof typeof readings.values;
      changes.noteReading({ [key]: readings.values[key] });
    }
    const { power } = readings.values;
    if (question !== "power" || power === undefined || power === this.#lastPower) return news;
    if (power === "on") this.drop("power-on");
    if (this.#lastPower) news.power = power;
    this.#lastPower = power;
    this.powerSince = this.#clock.now();
    return news;
  }

  /** Takes in that a question or a command got no reply. */
  noteNoReply(
    sent: Asked | { request: Request },
    failure: LinkFailure,
    hasCommands: boolean,
  ): void {
    if ("question" in sent) this.missed.noteMiss(sent, failure, this.excusesSilence(hasCommands));
    else if (failure.mayHaveArrived) this.#noteSent(sent.request, false);
  }

  /** Takes in any failure of the link. */
  noteFailure(failure: LinkFailure, hasCommands: boolean): void {
    const { reach, changes } = this;
    const silentAt = reach.seenAt === null ? this.#clock.ticks() : reach.repliedAt;
    const seen = failure.kind === "password" ? undefined : changes.lastSeenGoingOff(silentAt);
    this.wentSilentGoingOff = !!seen;
    const problem = seen && `last seen ${seen}; eco standby? (${failure.message})`;
    reach.noteFailure(failure, this.excusesSilence(hasCommands), problem);
  }

  /** What a new answer shows to be wrong, if anything. `firmware` is the one that was believed. */
  #upsetBy(question: Question, firmware: string | undefined): Upset | undefined {
    const { readings } = this;
    if (this.unit.noteAnswer(question)) return "another unit";
    if (firmware !== undefined && readings.model.firmware !== firmware) return "new firmware";
    return readings.contradictsMemory(question) ? "contradiction" : undefined;
  }

  #noteSent(request: Request, isAccepted: boolean): void {
    if (isQuery(request)) return;
    this.changes.noteSent(request, isAccepted);
    // The next run may begin before this one ends, and must not take the old power for settled.
    if (request.name === "POWR") this.remember();
  }

  get #occasion(): Occasion {
    return { isOn: this.readings.values.power === "on", isSettling: this.changes.isSettling };
  }
}
