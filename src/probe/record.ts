import type { AuthMethod, Power, Reply } from "../pjlink/mod.ts";

// What a probe has seen. The steps of the probe write it, and findings are read from it alone.

/** Why a request got no reply. `refusal` is ERRA. */
export type Miss = "silence" | "hang-up" | "refusal" | "no-connection";

/** One request, and what came of it. It has either a `reply` or a `miss`. */
export interface Exchange {
  /** The request, without any digest. */
  line: string;
  /** The tick at which it was sent. */
  sentAt: number;
  ms: number;
  /** How many requests its connection had answered before. */
  place: number;
  reply?: Reply;
  miss?: Miss;
  /** The reply's line as the projector spelt it, and all the bytes that came with it. */
  text: string;
  bytes: Uint8Array;
}

export interface Greeting {
  /** From the connection to the greeting's first byte. */
  ms: number;
  bytes: Uint8Array;
}

/** How one way of proving the password went. */
export interface PasswordTry {
  method: AuthMethod;
  /** The last two are what may come of the request for SHA-256, before any digest is sent. */
  outcome: "accepted" | Miss | "not-offered" | "no-challenge";
}

/** How a projector treats its connections. */
export interface Habits {
  /** How many requests one connection was seen to take. */
  requests: number;
  /** How the next request failed each time; undefined if no limit was met. */
  limit?: Miss;
  /** Failures that did not come again. */
  lapses: Miss[];
  secondController: "turned-away" | "let-in" | "replaces-first";
}

/** The answers to every query, in one power state. */
export interface Survey {
  /** Null where it does not tell, or changed meanwhile. */
  power: Power | null;
  /** By the request's line. */
  answers: Map<string, Exchange>;
}

/** A reading after a command, and when it was asked for, counted from the command's reply. */
export interface Reading<Value> {
  atMs: number;
  /** `busy` is ERR3, `failure` is ERR4, and `odd` is any other reply without a value. */
  value: Value | "silence" | "busy" | "failure" | "odd";
}

/** `unready` reads as on, and still refuses what needs a picture. */
export type PowerReading = Reading<Power | "unready">;

export interface PowerChange {
  readings: PowerReading[];
  ending:
    | "done"
    | "refused"
    | "ignored"
    | "fell-back"
    | "too-long"
    /** The command could not be sent. */
    | "unreachable"
    /** It stopped telling its power, and has no error. */
    | "unreadable"
    /** It took the command, and then stopped answering. */
    | "silent";
  /** When it first read as ready, or as in standby. */
  doneMs?: number;
  /** It said OK to a command in the middle of the change, and did not carry it out. */
  ignoredCommand?: boolean;
}

export interface InputChange {
  code: string;
  /** Those after the last of the `sends`. */
  readings: Reading<"old" | "new">[];
  sends: number;
  /** `hidden`: it took the input, and then would not say which one it is on. */
  ending: "done" | "refused" | "ignored" | "hidden";
  /** From the first send to the last. */
  resentAfterMs: number;
  /** What it then said of the signal. */
  signal?: Reply | undefined;
}

/** A command for the mute or the freeze. */
export interface Setting {
  line: string;
  /** What its query answered before and after. */
  before: string | undefined;
  reply: Reply | undefined;
  after: string | undefined;
  /** When that last answer came. */
  ms: number;
}

export interface Exercise {
  on?: PowerChange;
  off?: PowerChange;
  inputs: InputChange[];
  settings: Setting[];
}

export interface ProbeRecord {
  greetings: Greeting[];
  exchanges: Exchange[];
  /** Lines that came unasked, each with the last request before it. */
  strays: { text: string; after: string }[];
  passwordTries: PasswordTry[];
  habits?: Habits;
  surveys: Survey[];
  exercise?: Exercise;
}

/** The text of a reply that is no error. */
export function valueIn(exchange: Exchange | undefined): string | undefined {
  return exchange?.reply?.error === null ? exchange.reply.value : undefined;
}

/** The first value that any survey has for a request. */
export function surveyed({ surveys }: ProbeRecord, line: string): string | undefined {
  return surveys.map(({ answers }) => valueIn(answers.get(line))).find((text) =>
    text !== undefined
  );
}

/** The exchange of a request in one power state, if the projector was asked in that state. */
export function answerWhile(
  { surveys }: ProbeRecord,
  power: Power,
  line: string,
): Exchange | undefined {
  return surveys.find((survey) => survey.power === power)?.answers.get(line);
}
