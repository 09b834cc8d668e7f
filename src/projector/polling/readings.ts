import * as pjlink from "../../pjlink/mod.ts";
import type { Clock } from "../../platform/clock.ts";
import { shared } from "../input_names.ts";
import type { Memory } from "../memory.ts";
import { type Occasion, SupportedQueries } from "./supported_queries.ts";

/** Something to ask a projector: a value, or the name of one input. */
export type Question = pjlink.QueryKey | `inputName ${string}`;

/** A question, with the request that puts it. */
export interface Asked {
  question: Question;
  request: pjlink.Request;
}

/** How a question was last met. `odd` is a reply that made no sense. */
export type Answer = "value" | "busy" | "failure" | "odd" | "unsupported" | "silent";

/** Values that are unknown as soon as one reading fails. The others change too slowly for that. */
const FLEETING: ReadonlySet<Question> = new Set<Question>(
  ["power", "errors", "mute", "input", "resolution", "frozen"],
);
const IDENTITY: ReadonlySet<Question> = new Set(["class", "manufacturer", "model", "inputs"]);
const ANSWERS = { ERR1: "unsupported", ERR2: "odd", ERR3: "busy", ERR4: "failure" } as const;

/** The input that a question asks the name of; undefined for any other question. */
export function codeAskedBy(question: Question): string | undefined {
  return question.startsWith("inputName ") ? question.slice(-2) : undefined;
}

/** The last answer to a question. */
export interface LastAnswer {
  answer: Answer;
  text: string;
  mark: number;
  /** The tick at which it came. */
  at: number;
}

/** What one projector has answered, and how each question is best put to it. */
export class Readings {
  readonly values: Partial<pjlink.Values> = {};
  inputNames: Readonly<Record<string, string>> = {};
  readonly support: SupportedQueries;
  /** What earlier runs learnt of the model, and what is learnt by other ways than a question. */
  remembered: Memory["model"] = { inputNames: {} };
  /** Grows whenever a value changes. */
  version = 0;

  readonly #clock: Clock;
  readonly #last = new Map<Question, LastAnswer>();
  #mark = 0;
  #lastErrors: pjlink.Errors | undefined;
  #errorsAt = -Infinity;

  constructor(clock: Clock) {
    this.#clock = clock;
    this.support = new SupportedQueries(clock);
  }

  /** A token for "now", to tell later answers from earlier ones. */
  get mark(): number {
    return this.#mark;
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
    };
  }

  /** The last answer to a question, if that came after `mark`. */
  lastAnswer(question: Question, mark = 0): Readonly<LastAnswer> | undefined {
    const last = this.#last.get(question);
    return last && last.mark > mark ? last : undefined;
  }

  /** How a question was last met, if that was after `mark`. */
  answerTo(question: Question, mark = 0): Answer | undefined {
    return this.lastAnswer(question, mark)?.answer;
  }

  /** Whether the answer to a question shows that this is not the projector that is remembered. */
  contradictsMemory(question: Question): boolean {
    const code = codeAskedBy(question);
    const old = code ? this.remembered.inputNames[code] : IDENTITY.has(question) &&
      this.remembered[question as "class"];
    if (!old) return false;
    const answer = this.answerTo(question);
    if (answer !== "value") return !!code && (answer === "odd" || answer === "unsupported");
    return String(code ? this.inputNames[code] : this.values[question as "class"]) !== String(old);
  }

  forgetModel(): void {
    this.remembered = { inputNames: {} };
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

  /** A projector that shows no picture has no resolution and nothing to freeze. */
  isPointless(question: Question): boolean {
    if (question !== "resolution" && question !== "frozen") return false;
    return (this.values.power ?? "on") !== "on";
  }

  /** The request for a question; undefined if this projector is not to be asked it now. */
  requestFor(question: Question, insist = false): pjlink.Request | undefined {
    const code = codeAskedBy(question);
    const query = code ? { name: "INNM", class: 2 } : pjlink.QUERIES[question as pjlink.QueryKey];
    const parameter = code ? `?${code}` : "?";
    if (query.class !== 1 && (this.class ?? 1) >= 2) {
      const request = { class: 2, name: query.name, parameter } as const;
      if (this.support.allows(request, insist)) return request;
    }
    const request = { class: 1, name: query.name, parameter } as const;
    return query.class !== 2 && this.support.allows(request, insist) ? request : undefined;
  }

  /** Takes in a reply. False if the question is still open, to be put as Class 1. */
  record({ question, request }: Asked, reply: pjlink.Reply, occasion: Occasion): boolean {
    const isRejected = reply.error === "ERR1" ||
      (reply.error === "ERR2" && this.#hasFallback(question, request));
    if (isRejected) this.support.noteUnsupported(request, occasion);
    if (isRejected && this.#hasFallback(question, request)) return false;
    const last = this.#last.get(question);
    if (last?.text === reply.value && last.answer !== "silent" && last.answer !== "unsupported") {
      last.mark = ++this.#mark;
      last.at = this.#clock.ticks();
    } else if (reply.error) this.#settle(question, ANSWERS[reply.error], reply.value);
    else this.#settle(question, this.#store(question, reply.value) ? "value" : "odd", reply.value);
    const { errors } = this.values;
    if (question !== "errors" || !errors) return true;
    this.#lastErrors = errors;
    this.#errorsAt = this.#clock.now();
    return true;
  }

  /** Takes in that a working projector leaves this question unanswered. Returns as `record`. */
  recordSilence({ question, request }: Asked, occasion: Occasion): boolean {
    this.support.noteSilence(request, occasion);
    if (this.#hasFallback(question, request)) return false;
    this.#settle(question, "silent", "");
    return true;
  }

  #hasFallback(question: Question, request: pjlink.Request): boolean {
    return request.class === 2 && (question === "input" || question === "inputs");
  }

  #settle(question: Question, answer: Answer, text: string): void {
    this.#last.set(question, { answer, text, mark: ++this.#mark, at: this.#clock.ticks() });
    this.version++;
    if (answer !== "value" && FLEETING.has(question)) {
      this.values[question as pjlink.QueryKey] = undefined;
    }
    // Some projectors with a lamp deny it in standby.
    const isOn = this.values.power === "on";
    if (question === "lamps" && answer === "unsupported" && isOn) this.values.lamps = [];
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
    Object.assign(this.values, { [question]: value });
    return true;
  }
}
