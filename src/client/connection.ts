import * as pjlink from "../pjlink/mod.ts";
import { Alarm, type Clock } from "../platform/clock.ts";
import { ignoringErrors } from "../platform/errors.ts";
import { writeAll, type Writer } from "../platform/write_all.ts";
import { type FailureKind, LinkFailure } from "./failure.ts";

/** The part of a TCP connection that PJLink needs. */
export interface Socket extends Writer {
  read(buffer: Uint8Array): Promise<number | null>;
  closeWrite(): Promise<void>;
  close(): void;
}

/** One thing that happened on the wire. It contains no password and no digest. */
export interface WireEvent {
  kind: "sent" | "received" | "note" | "failure" | "datagram";
  text: string;
  /** The round trip, on a reply. */
  ms?: number;
  remark?: string;
  /** Set on a line that answers no request. */
  isUnasked?: boolean;
}

/** What a connection needs besides its socket. */
export interface ConnectionOptions {
  clock: Clock;
  encoding?: string | undefined;
  onEvent?: ((event: WireEvent) => void) | undefined;
  /** Called once, when the socket is gone. */
  onClosed?: () => void;
}

interface Waiter {
  /** Undefined while a greeting or a challenge is awaited. */
  request: pjlink.Request | undefined;
  resolve(message: pjlink.Message): void;
  reject(failure: LinkFailure): void;
  since: number;
  timeoutMs: number;
  /** The tick at which `stray`, or a line that lacks its end, is taken for the answer. */
  settleAt: number;
  /** The last text that came and was no reply. */
  stray?: string;
}

const CLOSE_WAIT_MS = 250;
/** How long the rest of a line may lag behind what looks like a whole one. */
const LINE_END_WAIT_MS = 100;
/** How long a proper reply may follow stray text. The first may take the 2 s of section 6. */
const REPLY_WAIT_MS = { first: 2500, later: 500 };
const WHOLE_GREETING = /PJLINK\s*(0|1\s*\w{8}|2\s*\w{32}|ERRA)\s*$/i;
const LINE_END = new Uint8Array([0x0d]);
const MOST_UNASKED_LINES = 32;
const MOST_UNASKED_BYTES = 32 * 1024;

/** Memory that the runtime reads into or writes from is slow to get, so it is used again. */
const spareBuffers: Uint8Array[] = [];
const encodedQueries = new Map<string, Uint8Array>();
const encoder = new TextEncoder();

function bytesOf(line: string): Uint8Array {
  const bytes = encodedQueries.get(line) ?? encoder.encode(`${line}\r`);
  if (encodedQueries.size < 100 && line.endsWith("?")) encodedQueries.set(line, bytes);
  return bytes;
}

/** Queries whose answer cannot be "OK", so that an OK is a leftover from a set command. */
const SETTABLE = new Set(
  Object.values(pjlink.QUERIES).filter(({ isSettable }) => isSettable).map(({ name }) => name),
);

function answers(request: pjlink.Request, message: pjlink.Message): boolean {
  if (message.kind === "refusal") return true;
  if (message.kind !== "reply" || message.name !== request.name) return false;
  if (message.error || !SETTABLE.has(request.name)) return true;
  return pjlink.isOk(message) !== pjlink.isQuery(request);
}

/** What a line that names no command says in answer to a request. */
function bareReply({ name }: pjlink.Request, text: string): pjlink.Reply {
  const error = pjlink.bareError(text);
  const bare = error ? "error" : "unclear";
  return { kind: "reply", name, value: text.slice(0, 80), error: error ?? "ERR2", bare };
}

/** One TCP connection to a projector: a greeting, then one request at a time. */
export class Connection {
  readonly #socket: Socket;
  readonly #options: ConnectionOptions;
  readonly #reader = new pjlink.LineReader();
  readonly #deadline: Alarm;
  #reading: Promise<void> | undefined;
  #waiter: Waiter | undefined;
  #state: "greeting" | "open" | "closing" | "closed" = "greeting";
  #proof = "";
  #proofIsSent = false;
  #lineIsStale = false;
  #omitsLineEnds = false;
  #replies = 0;
  #lastText = "";
  #unaskedLines = 0;
  #unaskedBytes = 0;

  constructor(socket: Socket, options: ConnectionOptions) {
    this.#socket = socket;
    this.#options = options;
    this.#deadline = new Alarm(options.clock, () => this.#checkDeadline());
  }

  /** Whether a request can be sent. */
  get isOpen(): boolean {
    return this.#state === "open";
  }

  /** How many requests it has answered. */
  get replies(): number {
    return this.#replies;
  }

  /** Whether the answer to the last request had begun to arrive. */
  get isMidReply(): boolean {
    return this.#reader.midLine;
  }

  /** Waits for the greeting, and returns its nonce; null if no password is wanted (5.2). */
  async greeting(timeoutMs: number): Promise<string | null> {
    const waiting = this.#expect(undefined, timeoutMs);
    this.#reading = this.#read();
    const message = await waiting;
    if (message.kind === "greeting") return message.nonce;
    if (message.kind === "refusal") {
      throw new LinkFailure("password", "the projector refuses to take a password now (ERRA)");
    }
    throw new LinkFailure(
      "foreign",
      `not a PJLink projector: it said "${this.#lastText.slice(0, 40)}"`,
    );
  }

  /** Asks for SHA-256 and returns the projector's random number; undefined if it offers none. */
  async challenge(timeoutMs: number): Promise<string | undefined> {
    const message = await this.#exchange("", pjlink.SHA256_REQUEST, undefined, timeoutMs);
    return message.kind === "challenge" ? message.random : undefined;
  }

  /** Sets the proof of the password, which goes in front of the next request. */
  prove(proof: string): void {
    this.#proof = proof;
  }

  /** Sends a request and returns its reply. Any other message is the refusal of the password. */
  request(request: pjlink.Request, timeoutMs: number): Promise<pjlink.Message> {
    const prefix = this.#proofIsSent ? "" : this.#proof;
    this.#proofIsSent = true;
    return this.#exchange(prefix, pjlink.formatRequest(request), request, timeoutMs);
  }

  /** Closes in good order: a projector that sees a reset may keep its one slot taken. */
  async close(): Promise<void> {
    if (this.#state === "closed" || this.#state === "closing") return await this.#reading;
    this.#fail("closed", "closed before the reply");
    this.#state = "closing";
    this.#deadline.clear();
    this.#deadline.in(CLOSE_WAIT_MS);
    this.#socket.closeWrite().catch(this.#drop);
    await this.#reading;
  }

  #exchange(
    prefix: string,
    line: string,
    request: Waiter["request"],
    timeoutMs: number,
  ): Promise<pjlink.Message> {
    if (!this.isOpen) return Promise.reject(new LinkFailure("closed", "the projector hung up"));
    this.#lineIsStale = this.#reader.midLine;
    const waiting = this.#expect(request, timeoutMs);
    writeAll(this.#socket, prefix ? `${prefix}${line}\r` : bytesOf(line)).catch(this.#drop);
    this.#options.onEvent?.({ kind: "sent", text: prefix ? `[digest]${line}` : line });
    return waiting;
  }

  #expect(request: Waiter["request"], timeoutMs: number): Promise<pjlink.Message> {
    const since = this.#options.clock.ticks();
    this.#unaskedLines = 0;
    this.#unaskedBytes = 0;
    this.#deadline.at(since + timeoutMs);
    return new Promise((resolve, reject) => {
      this.#waiter = { request, resolve, reject, since, timeoutMs, settleAt: Infinity };
    });
  }

  /** The alarm is left running from one request to the next, because setting a timer is slow. */
  #checkDeadline(): void {
    if (this.#state === "closing") return this.#drop();
    const now = this.#options.clock.ticks();
    if (this.#waiter && now >= this.#waiter.settleAt) this.#settle(this.#waiter);
    if (!this.#waiter) return;
    const { since, timeoutMs, settleAt } = this.#waiter;
    if (now < since + timeoutMs) return this.#deadline.at(Math.min(since + timeoutMs, settleAt));
    const span = `within ${timeoutMs / 1000} s`;
    const partial = this.#textOf(this.#reader.partial).slice(0, 80);
    if (partial) {
      this.#options.onEvent?.({ kind: "received", text: partial, remark: "no line end" });
    }
    const said = partial && `: it sent "${partial}" and no line end`;
    if (this.isOpen) this.#fail("silent", `no reply ${span}${said}`);
    else if (partial) this.#fail("foreign", `not a PJLink projector${said}`);
    else this.#fail("timeout", `no PJLink greeting ${span}: is another controller connected?`);
  }

  #settleIn(waiter: Waiter, ms: number): void {
    const latest = waiter.since + waiter.timeoutMs;
    waiter.settleAt = Math.min(latest, this.#options.clock.ticks() + ms);
    this.#deadline.at(waiter.settleAt);
  }

  /** Whether the bytes that wait for their line end are all that this projector is going to send. */
  get #hasWholeLine(): boolean {
    if (!this.#reader.midLine) return false;
    const text = this.#textOf(this.#reader.partial);
    return WHOLE_GREETING.test(text) || (this.#omitsLineEnds && /=./.test(text));
  }

  /** Takes what has come for the answer, since nothing better has followed. */
  #settle(waiter: Waiter): void {
    waiter.settleAt = Infinity;
    if (this.#hasWholeLine) {
      this.#omitsLineEnds = true;
      this.#take(LINE_END);
    } else if (waiter.request && waiter.stray && !this.#reader.midLine) {
      this.#resolve(bareReply(waiter.request, waiter.stray));
    }
  }

  #takeWaiter(): Waiter | undefined {
    const waiter = this.#waiter;
    this.#waiter = undefined;
    return waiter;
  }

  #resolve(message: pjlink.Message): void {
    const { request, resolve } = this.#takeWaiter()!;
    if (request && message.kind === "reply") this.#replies++;
    resolve(message);
  }

  #fail(kind: FailureKind, text: string): void {
    this.#takeWaiter()?.reject(new LinkFailure(kind, text, this.isOpen));
  }

  async #read(): Promise<void> {
    const buffer = spareBuffers.pop() ?? new Uint8Array(256);
    while (this.#state !== "closed") {
      let count: number | null;
      try {
        count = await this.#socket.read(buffer);
      } catch {
        break;
      }
      if (count === null) break;
      const line = this.#reader.plainLine(buffer, count);
      if (line === undefined) this.#take(buffer.subarray(0, count));
      else this.#receive(this.#withoutProof(line));
      if (this.#waiter && this.#hasWholeLine) this.#settleIn(this.#waiter, LINE_END_WAIT_MS);
      this.#unaskedBytes += count;
      if (this.#unaskedBytes > MOST_UNASKED_BYTES || this.#unaskedLines > MOST_UNASKED_LINES) {
        this.#giveUp("a flood of data that nobody asked for");
      }
    }
    spareBuffers.push(buffer);
    if (this.#waiter) this.#settle(this.#waiter);
    this.#drop();
  }

  #take(bytes: Uint8Array): void {
    for (const line of this.#reader.push(bytes)) {
      if (line === "overlong") this.#giveUp("a line that never ends");
      else this.#receive(this.#textOf(line));
    }
  }

  #textOf(bytes: Uint8Array): string {
    return this.#withoutProof(pjlink.decodeLine(bytes, this.#options.encoding));
  }

  #withoutProof(text: string): string {
    return this.#proof ? pjlink.withoutProof(text, this.#proof) : text;
  }

  /** The message in a line, if that is what is awaited. */
  #answerIn(text: string, waiter: Waiter): pjlink.Message | undefined {
    const { request } = waiter;
    const message = pjlink.parseMessage(text);
    if (!request) return this.isOpen || message.kind !== "reply" ? message : undefined;
    if (message.kind !== "junk") return answers(request, message) ? message : undefined;
    const reply = bareReply(request, text);
    if (reply.bare === "error") return reply;
    // A banner or an echo may come before the reply. If nothing follows, the text was the reply.
    if (!/^[ -~]+$/.test(text) || text.endsWith(pjlink.formatRequest(request))) return undefined;
    waiter.stray = text;
    this.#settleIn(waiter, this.#replies > 0 ? REPLY_WAIT_MS.later : REPLY_WAIT_MS.first);
  }

  #receive(text: string): void {
    const { clock, onEvent } = this.#options;
    // A line that began before the request was sent is not its answer. Stray bytes in front of
    // the answer look the same at first, but do not start like a reply.
    const isStale = this.#lineIsStale && text.startsWith("%");
    this.#lineIsStale = false;
    const message = this.#waiter && !isStale ? this.#answerIn(text, this.#waiter) : undefined;
    if (!message) {
      this.#unaskedLines++;
      return onEvent?.({ kind: "received", text, remark: "unasked, ignored", isUnasked: true });
    }
    const { since } = this.#waiter!;
    this.#resolve(message);
    this.#lastText = text;
    if (this.#state === "greeting") this.#state = "open";
    if (!onEvent) return;
    const ms = message.kind === "greeting" ? undefined : Math.round(clock.ticks() - since);
    // The random number is no secret, but on a screenshot it would pass for a digest.
    const shown = message.kind === "challenge" ? text.replace(message.random, "[random]") : text;
    onEvent({ kind: "received", text: shown, ms, remark: remarkOn(message) });
  }

  #giveUp(what: string): void {
    if (this.#state === "greeting") this.#fail("foreign", `not a PJLink projector: ${what}`);
    else this.#fail("garbled", `the projector sent ${what}`);
    this.#drop();
  }

  readonly #drop = (): void => {
    if (this.#state === "closed") return;
    if (this.#state === "greeting") {
      this.#fail("refused", "hung up before its greeting: another controller may be connected");
    } else this.#fail("closed", "the projector hung up");
    const text = this.#state === "closing" ? "closed" : "connection ended";
    this.#state = "closed";
    this.#deadline.clear();
    ignoringErrors(() => this.#socket.close());
    this.#options.onEvent?.({ kind: "note", text });
    this.#options.onClosed?.();
  };
}

function remarkOn(message: pjlink.Message): string | undefined {
  if (message.kind === "refusal") return "password refused";
  return message.kind === "reply" && message.error ? pjlink.ERROR_WORDS[message.error] : undefined;
}
