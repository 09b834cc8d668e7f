import * as pjlink from "../../pjlink/mod.ts";
import type { Clock } from "../../platform/clock.ts";
import { shared } from "../input_names.ts";
import type { Memory } from "../memory.ts";
import { type Cadence, POLLED_VALUES } from "../polled_values.ts";
import { type Need, type Occasion, SparedQueries } from "./spared_queries.ts";
import { isFalseZero, isSurprising } from "./surprises.ts";

/** Something to ask a projector: a value, or the name of one input. */
export type Question = pjlink.QueryKey | `inputName ${string}`;

/** A question, with the request that puts it. */
export interface Asked {
  question: Question;
  request: pjlink.Request;
}

/** How a question was last met. `odd` is a reply that made no sense. */
export type Answer = "value" | "busy" | "failure" | "odd" | "unsupported" | "silent";

/** The values by which a model is remembered. */
const IDENTITY = ["class", "manufacturer", "model", "inputs"] as const;
const ANSWERS = { ERR1: "unsupported", ERR2: "odd", ERR3: "busy", ERR4: "failure" } as const;

/** The input that a question asks the name of; undefined for any other question. */
export function codeAskedBy(question: Question): string | undefined {
  return question.startsWith("inputName ") ? question.slice(-2) : undefined;
}

/** When a question is put. */
export function cadenceOf(question: Question): Cadence {
  return question in POLLED_VALUES
    ? POLLED_VALUES[question as pjlink.QueryKey].cadence
    : "identity";
}

/** Whether a value is unknown as soon as one reading fails. The others change too slowly for that. */
function changesQuickly(question: Question): boolean {
  const cadence = cadenceOf(question);
  return cadence !== "hours" && cadence !== "identity";
}

/** What a reply does for its question. A `doubted` one is too odd to be believed at once. */
export type Recorded = "settled" | "open" | "doubted";

/** The last answer to a question. */
export interface LastAnswer {
  answer: Answer;
  text: string;
  stamp: number;
  /** The tick at which it came. */
  at: number;
}

/** What one projector has answered, and how each question is best put to it. */
export class Readings {
  readonly values: Partial<pjlink.Values> = {};
  inputNames: Readonly<Record<string, string>> = {};
  readonly spared: SparedQueries;
  /** What earlier runs learnt of the model, and what is learnt by other ways than a question. */
  remembered: Memory["model"] = { inputNames: {} };
  /** What the unit at this address is known by. */
  expectedUnit: () => Partial<pjlink.Values> = () => ({});
  /** Grows whenever a value changes. */
  version = 0;

  readonly #clock: Clock;
  readonly #last = new Map<Question, LastAnswer>();
  /** The questions whose last reply was not believed. */
  readonly #doubted = new Set<Question>();
  #stamp = 0;
  #lastErrors: pjlink.Errors | undefined;
  #errorsAt = -Infinity;

  constructor(clock: Clock) {
    this.#clock = clock;
    this.spared = new SparedQueries(clock);
  }

  /** Grows with each answer, to tell later answers from earlier ones. */
  get stamp(): number {
    return this.#stamp;
  }

  /** The last errors that were read, and when. */
  get lastErrors(): { errors: pjlink.Errors; at: number } | null {
    return this.#lastErrors ? { errors: this.#lastErrors, at: this.#errorsAt } : null;
  }

  /** The class to address it in. */
  get class(): number | undefined {
    return this.values.class ?? this.remembered.class;
  }

  /** Whether the question for the input was met as a projector of that class would meet it. */
  get bearsOutClass(): boolean {
    const answer = this.answerTo("input");
    return this.requestFor("input")?.class === Math.min(2, this.class ?? 1) &&
      (answer === "value" || (answer === "busy" && this.values.power !== "on"));
  }

  /** What is known of the model: what it has answered, and else what is remembered. */
  get model(): Memory["model"] {
    const { values, remembered: old } = this;
    return {
      class: this.class,
      manufacturer: values.manufacturer ?? old.manufacturer,
      model: values.model ?? old.model,
      mac: old.mac,
      inputs: values.inputs ?? old.inputs,
      inputNames: { ...old.inputNames, ...this.inputNames },
      blanksPictureOnly: old.blanksPictureOnly,
      firmware: values.firmware ?? old.firmware,
      lamps: values.lamps?.map(({ hours }) => hours) ?? old.lamps,
      filterHours: values.filterHours ?? old.filterHours,
    };
  }

  /** The last answer to a question, if that came after `stamp`. */
  lastAnswer(question: Question, stamp = 0): Readonly<LastAnswer> | undefined {
    const last = this.#last.get(question);
    return last && last.stamp > stamp ? last : undefined;
  }

  /** How a question was last met, if that was after `stamp`. */
  answerTo(question: Question, stamp = 0): Answer | undefined {
    return this.lastAnswer(question, stamp)?.answer;
  }

  /** Whether the answer to a question shows that this is not the projector that is remembered. */
  contradictsMemory(question: Question): boolean {
    const code = codeAskedBy(question);
    const answer = this.answerTo(question);
    if (code) {
      const oldName = this.remembered.inputNames[code];
      if (!oldName) return false;
      if (answer === "value") return this.inputNames[code] !== oldName;
      return answer === "odd" || answer === "unsupported";
    }
    const key = IDENTITY.find((one) => one === question);
    if (!key || !this.remembered[key] || answer !== "value") return false;
    return String(this.values[key]) !== String(this.remembered[key]);
  }

  forgetModel(): void {
    this.remembered = { inputNames: {} };
    this.version++;
  }

  /** Forgets every answer but the last one to `kept`, because the others were another unit's. */
  forgetAllBut(kept: Question): void {
    for (const key of pjlink.QUERY_KEYS) if (key !== kept) this.values[key] = undefined;
    for (const question of this.#last.keys()) if (question !== kept) this.#last.delete(question);
    this.#doubted.clear();
    this.inputNames = {};
    this.#lastErrors = undefined;
    this.version++;
  }

  /** A new input ends a freeze on most projectors, so a freeze is unknown until it is read again. */
  noteNewInput(): void {
    if (!this.values.frozen) return;
    this.values.frozen = undefined;
    this.#last.delete("frozen");
    this.version++;
  }

  /** Notes whether a blank mutes the picture alone, as on a model with no sound. */
  noteBlank(isPictureOnly: boolean): void {
    if (isPictureOnly === !!this.remembered.blanksPictureOnly) return;
    this.remembered = { ...this.remembered, blanksPictureOnly: isPictureOnly };
    this.version++;
  }

  /** The questions that were last met with `answer`. */
  metWith(answer: Answer): Question[] {
    return [...this.#last].filter(([, last]) => last.answer === answer).map(([asked]) => asked);
  }

  /** The questions that have failed though they should not have, and are due to be put again. */
  get lapsed(): Question[] {
    if (!this.spared.hasAnyLapsed) return [];
    return [...this.#last.keys()].filter((question) => {
      const request = this.requestFor(question);
      return request && this.spared.hasLapsed(request);
    });
  }

  /** Whether a question is not put, because it has met silence in this run or an earlier one. */
  isSparedForSilence(key: pjlink.QueryKey): boolean {
    const { name, class: version } = pjlink.QUERIES[key];
    return this.spared.wasSilent({ name, class: version === 2 ? 2 : 1, parameter: "?" });
  }

  /** A projector that shows no picture has no resolution and nothing to freeze. */
  isPointless(question: Question): boolean {
    if (typeof cadenceOf(question) !== "object") return false;
    return (this.values.power ?? "on") !== "on";
  }

  /** The request for a question; undefined if this projector is not to be asked it now. */
  requestFor(question: Question, need: Need = "poll"): pjlink.Request | undefined {
    const code = codeAskedBy(question);
    const query = code ? { name: "INNM", class: 2 } : pjlink.QUERIES[question as pjlink.QueryKey];
    const parameter = code ? `?${code}` : "?";
    if (query.class !== 1 && (this.class ?? 1) >= 2) {
      const request = { class: 2, name: query.name, parameter } as const;
      if (this.spared.allows(request, need)) return request;
    }
    const request = { class: 1, name: query.name, parameter } as const;
    return query.class !== 2 && this.spared.allows(request, need) ? request : undefined;
  }

  /** Takes in a reply. Unless it is `settled`, the question is to be put again, perhaps as Class 1. */
  record({ question, request }: Asked, reply: pjlink.Reply, occasion: Occasion): Recorded {
    if (this.#isDoubted(question, reply)) return "doubted";
    const hasFallback = this.#hasFallback(question, request);
    const isRejected = reply.error === "ERR1" || (reply.error === "ERR2" && hasFallback);
    if (isRejected) this.spared.noteMiss(request, "refusal", occasion);
    else this.spared.noteSupported(request, !reply.error);
    if (isRejected && hasFallback) return "open";
    const last = this.#last.get(question);
    if (
      last?.text === reply.value &&
      (last.answer === "value" || last.answer === "busy" || last.answer === "failure")
    ) {
      last.stamp = ++this.#stamp;
      last.at = this.#clock.ticks();
    } else if (reply.error) this.#settle(question, ANSWERS[reply.error], reply.value);
    else this.#settle(question, this.#store(question, reply.value) ? "value" : "odd", reply.value);
    const { errors } = this.values;
    if (question !== "errors" || !errors) return "settled";
    this.#lastErrors = errors;
    this.#errorsAt = this.#clock.now();
    return "settled";
  }

  /** Takes in that a working projector leaves this question unanswered. False if it is still open. */
  recordSilence({ question, request }: Asked, occasion: Occasion): boolean {
    this.spared.noteMiss(request, "silence", occasion);
    if (this.#hasFallback(question, request)) return false;
    this.#settle(question, "silent", "");
    return true;
  }

  /** What is expected of a value: the last one that was read, in this run or an earlier one. */
  #expected<K extends pjlink.QueryKey>(key: K): pjlink.Values[K] | undefined {
    return this.values[key] ?? this.expectedUnit()[key] ?? this.#rememberedValues[key];
  }

  get #rememberedValues(): Partial<pjlink.Values> {
    const { class: version, manufacturer, model, inputs, firmware, filterHours } = this.remembered;
    const lamps = this.remembered.lamps?.map((hours) => ({ hours, on: null }));
    const values = { class: version, manufacturer, model, inputs, firmware, filterHours, lamps };
    return values as Partial<pjlink.Values>;
  }

  /** Whether a reply is too odd to be believed at once. Whatever the next one says is believed. */
  #isDoubted(question: Question, reply: pjlink.Reply): boolean {
    if (this.#doubted.delete(question)) return false;
    if (reply.value === this.#last.get(question)?.text || !this.#isOdd(question, reply)) {
      return false;
    }
    this.#doubted.add(question);
    return true;
  }

  #isOdd(question: Question, { error, value: text }: pjlink.Reply): boolean {
    const code = codeAskedBy(question);
    const hadValue = this.answerTo(question) === "value" || !!(code && this.model.inputNames[code]);
    if (error) return error === "ERR4" || (error !== "ERR3" && hadValue);
    if (code) return hadValue && text !== this.model.inputNames[code];
    const key = question as pjlink.QueryKey;
    const value = pjlink.QUERIES[key].read(text);
    return value === undefined ? hadValue : isSurprising(key, value, this.#expected(key));
  }

  #hasFallback(question: Question, request: pjlink.Request): boolean {
    return request.class === 2 && (question === "input" || question === "inputs");
  }

  #settle(question: Question, answer: Answer, text: string): void {
    this.#last.set(question, { answer, text, stamp: ++this.#stamp, at: this.#clock.ticks() });
    this.version++;
    if (answer !== "value" && changesQuickly(question)) {
      this.values[question as pjlink.QueryKey] = undefined;
    }
    // Some projectors with a lamp deny it in standby.
    const isOn = this.values.power === "on";
    // One that has told its hours has a lamp, whatever it says now.
    if (question === "lamps" && answer === "unsupported" && isOn) this.values.lamps ??= [];
  }

  #store(question: Question, text: string): boolean {
    const code = codeAskedBy(question);
    if (code) {
      if (text !== "") this.inputNames = shared({ ...this.inputNames, [code]: text });
      return true;
    }
    const value = pjlink.QUERIES[question as pjlink.QueryKey].read(text);
    if (value === undefined) return false;
    // In standby some projectors list no inputs, rather than say that they cannot tell.
    if (question === "inputs" && text === "") return false;
    const key = question as pjlink.QueryKey;
    const now = { power: this.values.power, [key]: value };
    if (isFalseZero(key, now, { [key]: this.#expected(key) })) return false;
    Object.assign(this.values, { [question]: value });
    return true;
  }
}
