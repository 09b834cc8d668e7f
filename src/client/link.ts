import * as pjlink from "../pjlink/mod.ts";
import { type Address, formatAddress } from "../platform/address.ts";
import { type Cancel, sleep } from "../platform/clock.ts";
import { AuthPlan, type AuthSetting } from "./auth_plan.ts";
import { Connection, type Socket, type WireEvent } from "./connection.ts";
import { type ConnectionHabits, ConnectionReuse, type Purpose } from "./connection_reuse.ts";
import { connectFailure, connectTimeout, isOutOfDescriptors, LinkFailure } from "./failure.ts";
import type { Network } from "./network.ts";
import type { Claim, Lane } from "./socket_budget.ts";

/** Where a projector is, and how to talk to it. */
export interface Endpoint extends Address {
  password?: string | undefined;
  auth: AuthSetting;
  encoding?: string | undefined;
  timeoutSeconds: number;
}

/** What a link has learnt that a later run can use. */
export interface LinkHabits extends ConnectionHabits {
  auth?: pjlink.AuthMethod | undefined;
}

const SHORTAGE_PAUSE_MS = 20;

/** The way to one projector: one connection at a time, and what earlier ones have taught. */
export class Link {
  /** Its time-out and its encoding may be changed. */
  endpoint: Endpoint;
  /** The tick at which the last connection was dialled, after any wait for a socket. */
  dialledAt = 0;

  readonly #network: Network;
  readonly #onEvent: ((event: WireEvent) => void) | undefined;
  readonly #auth: AuthPlan;
  readonly #reuse: ConnectionReuse;
  #connection: Connection | undefined;
  #claim: Claim | undefined;
  /** Breaks off the look-up or connect call that is under way. */
  #interrupt: (() => void) | undefined;
  #onKeptEnd: (() => void) | undefined;
  #isDisposed = false;
  #method: pjlink.AuthMethod | undefined;
  #addressIndex = 0;
  #wasExcused = false;

  constructor(endpoint: Endpoint, network: Network, onEvent?: (event: WireEvent) => void) {
    this.endpoint = endpoint;
    this.#network = network;
    this.#onEvent = onEvent;
    this.#auth = new AuthPlan(endpoint.auth);
    this.#reuse = new ConnectionReuse(network.clock);
  }

  get habits(): LinkHabits {
    return { ...this.#reuse.habits, auth: this.#auth.preferred };
  }

  /** Starts from the habits of an earlier run; with none, from scratch. */
  recall(habits: LinkHabits = {}): void {
    this.#reuse.recall(habits);
    if (habits.auth) this.#auth.prefer(habits.auth);
  }

  /** Whether a connection exists, usable or not. */
  get isConnected(): boolean {
    return this.#connection !== undefined;
  }

  /** Whether a request can go out on the present connection. True stands for "once". */
  isReady(purpose: Purpose | boolean = "question"): boolean {
    if (typeof purpose === "boolean") return this.isReady(purpose ? "once" : "question");
    return !!this.#connection?.isOpen && this.#reuse.allows(this.#connection.replies, purpose);
  }

  /** Connects anew, and waits for the greeting. Throws a `LinkFailure`. */
  async open(lane: Lane): Promise<void> {
    if (this.#connection) await this.close();
    const { host } = this.endpoint;
    const addresses = this.#network.resolver.known(host) ?? await this.#lookUp(host);
    const claim = this.#network.budget.claim(lane);
    this.#claim = claim;
    let socket: Socket;
    let endTurn: Cancel | undefined;
    const release = (): void => {
      claim.release();
      endTurn?.();
    };
    try {
      await claim.granted;
      const first = { host: addresses[0]!, port: this.endpoint.port };
      if (this.#network.turns) {
        endTurn = await this.#network.turns.take(first, () => !this.#isDisposed);
      }
      this.dialledAt = this.#network.clock.ticks();
      socket = await this.#dial(addresses);
    } catch (error) {
      release();
      if (error instanceof LinkFailure) throw error;
      await sleep(this.#network.clock, SHORTAGE_PAUSE_MS);
      throw new LinkFailure("again", "waiting for a free socket");
    }
    const connection = new Connection(socket, {
      clock: this.#network.clock,
      encoding: this.endpoint.encoding,
      onEvent: this.#onEvent,
      onClosed: () => {
        release();
        this.#onKeptEnd?.();
      },
    });
    this.#connection = connection;
    this.#method = undefined;
    const greeting = connection.greeting(this.#timeoutMs);
    // A connect call may succeed in the very moment in which it is broken off.
    if (this.#isDisposed) this.close();
    const wasSwamped = this.#network.budget.isSwamped;
    let nonce: string | null;
    try {
      nonce = await greeting;
    } catch (error) {
      throw this.#excusing(error as LinkFailure, wasSwamped);
    }
    this.#wasExcused = false;
    if (nonce !== null) await this.#authenticate(connection, nonce);
  }

  /** Keeps the connection open, if it is good for commands and there is room. `onEnd` hears of its end, or that it should end. */
  keep(onEnd: () => void): boolean {
    if (!this.isReady("command") || !this.#claim!.keep(onEnd)) return false;
    this.#onKeptEnd = onEnd;
    return true;
  }

  /** Lets a connection that waits for a socket go before the polls of other projectors. */
  hurry(): void {
    this.#claim?.hurry();
  }

  /** Sends one request on the open connection. Throws a `LinkFailure`. */
  async request(request: pjlink.Request, timeoutMs = this.#timeoutMs): Promise<pjlink.Reply> {
    const connection = this.#connection;
    if (!connection) throw new LinkFailure("again", "not connected");
    const { replies } = connection;
    const startedAt = this.#network.clock.ticks();
    let reply: pjlink.Message;
    try {
      reply = await connection.request(request, this.#reuse.timeoutFor(replies, timeoutMs));
    } catch (error) {
      throw error instanceof LinkFailure ? this.#explain(error, request, connection) : error;
    }
    if (reply.kind !== "reply" && replies > 0) {
      // The password has just been accepted. Some want it with each request, so each gets a connection.
      this.#reuse.noteLateFailure(request, replies, false);
      throw new LinkFailure("again", "not accepted; reconnecting", true, true);
    }
    // The projector ignores a command that comes with a wrong digest (5.1).
    if (reply.kind !== "reply") throw this.#auth.noteFailure("refusal", !this.#method);
    if (replies === 0) this.#auth.noteAccepted(this.#method);
    this.#reuse.noteReply(request, replies, this.#network.clock.ticks() - startedAt);
    return reply;
  }

  /** Closes the connection, if there is one, in good order. */
  async close(): Promise<void> {
    const connection = this.#connection;
    this.#onKeptEnd = undefined;
    await connection?.close();
    if (this.#connection === connection) this.#connection = undefined;
  }

  /** Closes for good, and breaks off whatever is under way. */
  dispose(): Promise<void> {
    this.#isDisposed = true;
    this.#interrupt?.();
    if (!this.#connection) this.#claim?.release();
    return this.close();
  }

  get #timeoutMs(): number {
    return this.endpoint.timeoutSeconds * 1000;
  }

  #lookUp(host: string): Promise<string[]> {
    const { promise, resolve, reject } = Promise.withResolvers<string[]>();
    this.#interrupt = () => reject(new LinkFailure("timeout", `looking up "${host}" timed out`));
    const cancel = this.#network.clock.after(this.#timeoutMs, this.#interrupt);
    this.#network.resolver.lookUp(host).then(
      resolve,
      () => reject(new LinkFailure("refused", `cannot find the host name "${host}"`)),
    );
    return promise.finally(cancel);
  }

  /** Tries each address in turn, starting with the one that worked last. */
  async #dial(addresses: readonly string[]): Promise<Socket> {
    let left = addresses.length;
    while (true) {
      if (this.#isDisposed) throw new LinkFailure("again", "closed");
      const host = addresses[this.#addressIndex % addresses.length]!;
      const address = { host, port: this.endpoint.port };
      const wasSwamped = this.#network.budget.isSwamped;
      const abort = new AbortController();
      this.#interrupt = () => abort.abort();
      const cancel = this.#network.clock.after(this.#timeoutMs, this.#interrupt);
      try {
        const socket = await this.#network.dial(address, abort.signal);
        this.#onEvent?.({ kind: "note", text: `connected to ${formatAddress(address)}` });
        return socket;
      } catch (error) {
        if (isOutOfDescriptors(error)) {
          if (!this.#network.turns?.giveUp()) this.#network.budget.noteShortage();
          throw error;
        }
        left--;
        if (left > 0) {
          this.#addressIndex++;
          continue;
        }
        const failure = abort.signal.aborted
          ? connectTimeout(this.#timeoutMs)
          : connectFailure(error);
        throw this.#excusing(failure, wasSwamped);
      } finally {
        cancel();
        this.#interrupt = undefined;
      }
    }
  }

  /** A time-out among thousands of sockets may be this machine's own, so it earns one more try. */
  #excusing(failure: LinkFailure, wasSwamped: boolean): LinkFailure {
    const isCrowd = wasSwamped || this.#network.budget.isSwamped;
    if (failure.kind !== "timeout" || !isCrowd || this.#wasExcused) return failure;
    this.#wasExcused = true;
    return new LinkFailure("again", "timed out in a crowd");
  }

  async #authenticate(connection: Connection, nonce: string): Promise<void> {
    const { password } = this.endpoint;
    if (password === undefined) {
      throw new LinkFailure("password", "the projector wants a password, and none is set");
    }
    this.#method = this.#auth.method;
    if (this.#method === "md5") return connection.prove(pjlink.md5Proof(nonce, password));
    const random = await connection.challenge(this.#timeoutMs).catch(() => {
      throw this.#auth.noteFailure("no-challenge", false);
    });
    if (random === undefined) throw this.#auth.noteFailure("not-offered", false);
    connection.prove(pjlink.sha256Proof(random, pjlink.randomHex(16), password));
  }

  /** Looks for the cause of a request's failure in the connection's age, or in the password. */
  #explain(failure: LinkFailure, request: pjlink.Request, connection: Connection): LinkFailure {
    const { kind, message, mayHaveArrived } = failure;
    if (connection.replies > 0) {
      this.#reuse.noteLateFailure(request, connection.replies, kind === "silent");
      return new LinkFailure(kind === "closed" ? "again" : kind, message, mayHaveArrived, true);
    }
    this.#reuse.noteFirstFailure();
    if (!this.#method || connection.isMidReply || kind === "garbled") return failure;
    return kind === "silent"
      ? this.#auth.noteSilence(failure)
      : this.#auth.noteFailure("hang-up", mayHaveArrived);
  }
}
