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

/** One thing that happened on the wire. Holds no password and no digest. */
export interface WireEvent {
  kind: "sent" | "received" | "note" | "failure" | "datagram";
  text: string;
  /** The round trip, on a reply. */
  ms?: number;
  remark?: string;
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
  wants(message: pjlink.Message): boolean;
  resolve(message: pjlink.Message): void;
  reject(failure: LinkFailure): void;
  since: number;
  timeoutMs: number;
}

const CLOSE_WAIT_MS = 250;
const MOST_UNASKED_LINES = 32;
const MOST_UNASKED_BYTES = 32 * 1024;

/** Queries whose answer cannot be "OK", so that an OK is a leftover from a set command. */
const SETTABLE = new Set(["POWR", "INPT", "AVMT", "FREZ"]);

function answers(request: pjlink.Request, message: pjlink.Message): boolean {
  if (message.kind === "refusal") return true;
  if (message.kind !== "reply" || message.name !== request.name) return false;
  if (message.error || !SETTABLE.has(request.name)) return true;
  return pjlink.isOk(message) !== pjlink.isQuery(request);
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

  /** Waits for the greeting, and returns its nonce; null if no password is wanted (5.2). */
  async greeting(timeoutMs: number): Promise<string | null> {
    const waiting = this.#expect((message) => message.kind !== "reply", timeoutMs);
    this.#reading = this.#read();
    const message = await waiting;
    if (message.kind === "greeting") return message.nonce;
    if (message.kind === "refusal") {
      throw new LinkFailure("password", "the projector refuses to take a password now (ERRA)");
    }
    throw new LinkFailure("foreign", `not a PJLink projector: it said "${this.#lastText}"`);
  }

  /** Asks for SHA-256 and returns the projector's random number; undefined if it offers none. */
  async challenge(timeoutMs: number): Promise<string | undefined> {
    const message = await this.#exchange("", pjlink.SHA256_REQUEST, () => true, timeoutMs);
    return message.kind === "challenge" ? message.random : undefined;
  }

  /** Sets the proof of the password, which goes in front of the next request. */
  prove(proof: string): void {
    this.#proof = proof;
  }

  /** Sends a request and returns its reply, or the refusal of the password. */
  async request(request: pjlink.Request, timeoutMs: number): Promise<pjlink.Reply | "refused"> {
    const prefix = this.#proofIsSent ? "" : this.#proof;
    this.#proofIsSent = true;
    const line = pjlink.formatRequest(request);
    const message = await this.#exchange(prefix, line, (m) => answers(request, m), timeoutMs);
    return message.kind === "reply" ? message : "refused";
  }

  /** Closes in good order: a projector that sees a reset may keep its one slot taken. */
  async close(): Promise<void> {
    if (this.#state === "closed" || this.#state === "closing") return await this.#reading;
    this.#fail("closed", "closed before the reply");
    this.#state = "closing";
    this.#deadline.clear();
    this.#deadline.in(CLOSE_WAIT_MS);
    this.#socket.closeWrite().catch(() => this.#drop());
    await this.#reading;
  }

  #exchange(
    prefix: string,
    line: string,
    wants: Waiter["wants"],
    timeoutMs: number,
  ): Promise<pjlink.Message> {
    if (!this.isOpen) return Promise.reject(new LinkFailure("closed", "the projector hung up"));
    this.#lineIsStale = this.#reader.midLine;
    const waiting = this.#expect(wants, timeoutMs);
    writeAll(this.#socket, `${prefix}${line}\r`).catch(() => this.#drop());
    this.#options.onEvent?.({ kind: "sent", text: prefix ? `[digest]${line}` : line });
    return waiting;
  }

  #expect(wants: Waiter["wants"], timeoutMs: number): Promise<pjlink.Message> {
    const since = this.#options.clock.ticks();
    this.#unaskedLines = this.#unaskedBytes = 0;
    this.#deadline.at(since + timeoutMs);
    return new Promise((resolve, reject) =>
      this.#waiter = { wants, resolve, reject, since, timeoutMs }
    );
  }

  /** The alarm is left running from one request to the next, since timers are dear. */
  #checkDeadline(): void {
    if (this.#state === "closing") return this.#drop();
    if (!this.#waiter) return;
    const { since, timeoutMs } = this.#waiter;
    if (this.#options.clock.ticks() < since + timeoutMs) {
      return this.#deadline.at(since + timeoutMs);
    }
    const span = `within ${timeoutMs / 1000} s`;
    if (this.isOpen) this.#fail("silent", `no reply ${span}`);
    else this.#fail("timeout", `no PJLink greeting ${span}: is another controller connected?`);
  }

  #takeWaiter(): Waiter | undefined {
    const waiter = this.#waiter;
    this.#waiter = undefined;
    return waiter;
  }

  #fail(kind: FailureKind, text: string): void {
    this.#takeWaiter()?.reject(new LinkFailure(kind, text, this.isOpen));
  }

  async #read(): Promise<void> {
    const buffer = new Uint8Array(256);
    while (this.#state !== "closed") {
      let count: number | null;
      try {
        count = await this.#socket.read(buffer);
      } catch {
        break;
      }
      if (count === null) break;
      for (const line of this.#reader.push(buffer.subarray(0, count))) {
        if (line === "overlong") this.#giveUp("a line that never ends");
        else this.#receive(line);
      }
      this.#unaskedBytes += count;
      if (this.#unaskedBytes > MOST_UNASKED_BYTES || this.#unaskedLines > MOST_UNASKED_LINES) {
        this.#giveUp("a flood of data that nobody asked for");
      }
    }
    this.#drop();
  }

  #receive(bytes: Uint8Array): void {
    const { clock, encoding, onEvent } = this.#options;
    const decoded = pjlink.decodeLine(bytes, encoding);
    const text = this.#proof ? pjlink.withoutProof(decoded, this.#proof) : decoded;
    const message = pjlink.parseMessage(text);
    // A line that began before the request was sent is not its answer. Stray bytes in front of
    // the answer look the same at first, but do not start like a reply.
    const isStale = this.#lineIsStale && text.startsWith("%");
    this.#lineIsStale = false;
    const waiter = !isStale && this.#waiter?.wants(message) ? this.#takeWaiter() : undefined;
    if (!waiter) {
      this.#unaskedLines++;
      return onEvent?.({ kind: "received", text, remark: "unasked, ignored" });
    }
    this.#lastText = text.slice(0, 40);
    if (this.#state === "greeting") this.#state = "open";
    const ms = message.kind === "greeting" ? undefined : Math.round(clock.ticks() - waiter.since);
    // The random number is no secret, but on a screenshot it would pass for a digest.
    const shown = message.kind === "challenge" ? text.replace(message.random, "[random]") : text;
    onEvent?.({ kind: "received", text: shown, ms, remark: remarkOn(message) });
    waiter.resolve(message);
  }

  #giveUp(what: string): void {
    if (this.#state === "greeting") this.#fail("foreign", `not a PJLink projector: ${what}`);
    else this.#fail("garbled", `the projector sent ${what}`);
    this.#drop();
  }

  #drop(): void {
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
  }
}

function remarkOn(message: pjlink.Message): string | undefined {
  if (message.kind === "refusal") return "password refused";
  return message.kind === "reply" && message.error ? pjlink.ERROR_WORDS[message.error] : undefined;
}
