import { Connection, type Socket, type WireEvent } from "../client/connection.ts";
import { LinkFailure } from "../client/failure.ts";
import type { Network } from "../client/network.ts";
import * as pjlink from "../pjlink/mod.ts";
import type { Address } from "../platform/address.ts";
import type { Clock } from "../platform/clock.ts";
import type { Exchange, Miss, ProbeRecord } from "./record.ts";

/** What a probe's connections are made of. */
export interface WireOptions {
  network: Network;
  password: string | undefined;
  encoding: string | undefined;
  /** The longest wait for anything. */
  timeoutMs: number;
  log(event: WireEvent): void;
  /** Once it aborts, the connection is closed, and every call throws its reason. */
  signal: AbortSignal;
}

/** The specification allows 2 s for a reply (6). */
const LEAST_PATIENCE_MS = 2500;
/** A projector may need a moment to free its one connection. */
const RECONNECT = { tries: 4, pauseMs: 250 };
const MOST_KEPT_BYTES = 4096;
const MOST_STRAYS = 100;

/** A socket that keeps what is read from it, since findings need the bytes as they came. */
class Tap implements Socket {
  firstByteAt: number | undefined;
  readonly #socket: Socket;
  readonly #clock: Clock;
  #bytes: number[] = [];

  constructor(socket: Socket, clock: Clock) {
    this.#socket = socket;
    this.#clock = clock;
  }

  /** The bytes that have come since the last call. */
  take(): Uint8Array {
    return new Uint8Array(this.#bytes.splice(0));
  }

  async read(buffer: Uint8Array): Promise<number | null> {
    const count = await this.#socket.read(buffer);
    this.firstByteAt ??= this.#clock.ticks();
    if (count && this.#bytes.length < MOST_KEPT_BYTES) {
      this.#bytes.push(...buffer.subarray(0, count));
    }
    return count;
  }

  write = (bytes: Uint8Array): Promise<number> => this.#socket.write(bytes);
  closeWrite = (): Promise<void> => this.#socket.closeWrite();
  close = (): void => this.#socket.close();
}

/** The connections of one probe. Unlike a `Link`, it hides no failure, and records everything. */
export class ProbeWire {
  readonly record: ProbeRecord = {
    greetings: [],
    exchanges: [],
    strays: [],
    passwordTries: [],
    surveys: [],
  };
  readonly clock: Clock;
  readonly timeoutMs: number;
  /** These three are set as the probe finds them out. */
  address: Address = { host: "", port: 0 };
  method: pjlink.AuthMethod = "md5";
  mostRequests = Infinity;

  readonly #options: WireOptions;
  #open: { connection: Connection; tap: Tap } | undefined;
  #lastLine = "";
  #lastText = "";
  #slowestMs = 0;

  constructor(options: WireOptions) {
    this.#options = options;
    this.clock = options.network.clock;
    this.timeoutMs = options.timeoutMs;
    options.signal.addEventListener("abort", () => this.close());
  }

  /** How long a reply or a greeting is worth waiting for, going by the earlier ones. */
  patienceMs(leastMs = LEAST_PATIENCE_MS): number {
    return Math.min(this.timeoutMs, Math.max(leastMs, 3 * this.#slowestMs));
  }

  pause(ms: number): Promise<void> {
    const { signal } = this.#options;
    signal.throwIfAborted();
    return new Promise((resolve, reject) => {
      const giveUp = (): void => {
        cancel();
        reject(signal.reason);
      };
      const cancel = this.clock.after(ms, () => {
        signal.removeEventListener("abort", giveUp);
        resolve();
      });
      signal.addEventListener("abort", giveUp);
    });
  }

  /** Makes a TCP connection. Throws the system's error, or a `LinkFailure` after the time-out. */
  async dial(timeoutMs: number): Promise<Socket> {
    const { network, signal } = this.#options;
    signal.throwIfAborted();
    const limit = new AbortController();
    const cancel = this.clock.after(timeoutMs, () => limit.abort());
    try {
      return await network.dial(this.address, AbortSignal.any([signal, limit.signal]));
    } catch (error) {
      signal.throwIfAborted();
      if (!limit.signal.aborted) throw error;
      throw new LinkFailure("timeout", `no answer within ${timeoutMs / 1000} s`);
    } finally {
      cancel();
    }
  }

  /** Makes a socket the present connection, and returns the nonce of its greeting. */
  async greet(socket: Socket, timeoutMs: number): Promise<string | null> {
    const tap = new Tap(socket, this.clock);
    const connection = new Connection(tap, {
      clock: this.clock,
      encoding: this.#options.encoding,
      onEvent: (event) => this.#hear(event),
    });
    this.#open = { connection, tap };
    const startedAt = this.clock.ticks();
    const nonce = await this.#unlessAborted(connection.greeting(timeoutMs));
    const ms = tap.firstByteAt! - startedAt;
    this.#slowestMs = Math.max(this.#slowestMs, ms);
    this.record.greetings.push({ ms, bytes: tap.take() });
    return nonce;
  }

  /** Prepares the proof of the password. False if the projector does not offer `method`. */
  async prove(nonce: string, timeoutMs: number): Promise<boolean> {
    const { connection } = this.#open!;
    const { password = "" } = this.#options;
    if (this.method === "md5") {
      connection.prove(pjlink.md5Proof(nonce, password));
      return true;
    }
    const random = await this.#unlessAborted(connection.challenge(timeoutMs));
    if (random) connection.prove(pjlink.sha256Proof(random, pjlink.randomHex(16), password));
    return random !== undefined;
  }

  /** Replaces the connection with a new one. False if none could be had. */
  async reconnect(timeoutMs = this.patienceMs()): Promise<boolean> {
    for (let left = RECONNECT.tries; left > 0; left--) {
      await this.close();
      const startedAt = this.clock.ticks();
      try {
        const nonce = await this.greet(await this.dial(timeoutMs), timeoutMs);
        if (nonce === null || await this.prove(nonce, timeoutMs)) return true;
      } catch {
        this.#options.signal.throwIfAborted();
      }
      // Only a quick refusal is worth another try.
      if (this.clock.ticks() - startedAt >= timeoutMs) break;
      await this.pause(RECONNECT.pauseMs);
    }
    await this.close();
    return false;
  }

  /** Sends a request on the present connection, whatever has become of that. */
  async exchange(line: string, timeoutMs = this.patienceMs()): Promise<Exchange> {
    const place = this.#open?.connection.replies ?? 0;
    const sentAt = this.clock.ticks();
    this.#lastLine = line;
    const result = await this.#send(pjlink.parseRequest(line)!, timeoutMs);
    const ms = this.clock.ticks() - sentAt;
    const bytes = this.#open?.tap.take() ?? new Uint8Array();
    const exchange: Exchange = typeof result === "string"
      ? { line, sentAt, ms, place, bytes, miss: result, text: "" }
      : { line, sentAt, ms, place, bytes, reply: result, text: this.#lastText };
    this.record.exchanges.push(exchange);
    if (exchange.miss) await this.close();
    else this.#slowestMs = Math.max(this.#slowestMs, ms);
    return exchange;
  }

  /** Sends a request once, on a new connection if the present one is used up. */
  async askOnce(line: string, timeoutMs = this.patienceMs()): Promise<Exchange> {
    const connection = this.#open?.connection;
    const isUsable = connection?.isOpen && connection.replies < this.mostRequests;
    if (!isUsable) await this.reconnect(Math.max(timeoutMs, this.patienceMs(0)));
    return this.exchange(line, timeoutMs);
  }

  /** Asks a question. The age of a connection may be why it fails, so it gets a second try. */
  async ask(line: string, timeoutMs = this.patienceMs()): Promise<Exchange> {
    const first = await this.askOnce(line, timeoutMs);
    return first.miss && first.place > 0 ? await this.askOnce(line, timeoutMs) : first;
  }

  /** Sends a command once, as the first request of a connection, which is the surest place. */
  async command(line: string): Promise<Exchange> {
    await this.reconnect();
    return this.exchange(line, this.timeoutMs);
  }

  /** Whether a second connection is greeted while the present one is open. */
  async greetsAnother(): Promise<boolean> {
    const timeoutMs = this.patienceMs(1000);
    const socket = await this.dial(timeoutMs).catch(() => undefined);
    if (!socket) return false;
    const second = new Connection(socket, { clock: this.clock });
    const isGreeted = await second.greeting(timeoutMs).then(() => true, () => false);
    await second.close();
    return isGreeted;
  }

  /** Closes the present connection in good order. */
  async close(): Promise<void> {
    const open = this.#open;
    await open?.connection.close();
    if (this.#open === open) this.#open = undefined;
  }

  async #send(request: pjlink.Request, timeoutMs: number): Promise<pjlink.Reply | Miss> {
    this.#options.signal.throwIfAborted();
    if (!this.#open) return "no-connection";
    try {
      const message = await this.#unlessAborted(this.#open.connection.request(request, timeoutMs));
      return message.kind === "reply" ? message : "refusal";
    } catch (error) {
      if (!(error instanceof LinkFailure)) throw error;
      return error.kind === "silent" ? "silence" : "hang-up";
    }
  }

  /** Our own closing must not pass for the projector's hang-up. */
  #unlessAborted<T>(work: Promise<T>): Promise<T> {
    return work.finally(() => this.#options.signal.throwIfAborted());
  }

  #hear(event: WireEvent): void {
    this.#options.log(event);
    if (event.kind !== "received") return;
    if (!event.isUnasked) this.#lastText = event.text;
    else if (this.record.strays.length < MOST_STRAYS) {
      this.record.strays.push({ text: event.text, after: this.#lastLine });
    }
  }
}
