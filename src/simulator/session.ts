import * as pjlink from "../pjlink/mod.ts";
import { Admission, formatReply, IDLE_MS, linesFrom, REFUSAL } from "../pjlink/projector_side.ts";
import { type Cancel, type Clock, sleep } from "../platform/clock.ts";
import { ignoringErrors } from "../platform/errors.ts";
import { writeAll, type Writer } from "../platform/write_all.ts";
import { answer } from "./answers.ts";
import type { Device } from "./device.ts";
import type { Quirk } from "./quirks.ts";
import { wireForm } from "./wire_form.ts";

/** The projector's end of a connection. */
export interface Peer extends Writer {
  read(buffer: Uint8Array): Promise<number | null>;
  close(): void;
}

/** What a session tells the projector that it belongs to, and asks of it. */
export interface SessionHost {
  readonly device: Device;
  readonly clock: Clock;
  /** A well-formed, authenticated request came; `reply` is undefined if it goes unanswered. */
  noteRequest(line: string, reply: string | undefined): void;
  /** A line came before the previous one was answered (5.3). */
  noteOverlap(): void;
  /** Lets a test replace a reply on the wire. */
  tamper?: ((reply: string, peer: Peer) => Promise<void> | undefined) | undefined;
}

const MOST_EARLY_LINES = 256;

/** One controller's connection to a simulated projector. */
export class Session {
  readonly #peer: Peer;
  readonly #host: SessionHost;
  /** There is none until the greeting has gone out. */
  #admission: Admission | undefined;
  readonly #earlyLines: string[] = [];
  #isClosed = false;
  #isReplying = false;
  #answered = 0;
  #heardAt = 0;
  #cancelIdle: Cancel | undefined;
  #cancelDelay: Cancel | undefined;

  constructor(peer: Peer, host: SessionHost) {
    this.#peer = peer;
    this.#host = host;
  }

  get isClosed(): boolean {
    return this.#isClosed;
  }

  /** Serves the connection to its end. Resolves with whether it ended in good order. */
  async run(): Promise<boolean> {
    const { device, clock } = this.#host;
    this.#heardAt = clock.ticks();
    this.#watchIdle();
    const lateness = device.quirks.has("late-greeting") ? device.quirkTimes["late-greeting"] : 0;
    this.#later(device.spec.latencyMs + lateness, () => {
      if (device.isDeaf) return;
      this.#admission = new Admission(device.password, device.spec.auth);
      this.#send(this.#admission.greeting);
    });
    try {
      for await (const line of linesFrom(this.#peer, false)) this.#hear(line);
      return true;
    } catch {
      return this.#isClosed;
    } finally {
      this.close();
    }
  }

  close(): void {
    this.#isClosed = true;
    this.#cancelIdle?.();
    this.#cancelDelay?.();
    ignoringErrors(() => this.#peer.close());
  }

  #watchIdle(): void {
    const left = this.#heardAt + IDLE_MS - this.#host.clock.ticks();
    if (left <= 0) this.close();
    else this.#cancelIdle = this.#host.clock.after(left, () => this.#watchIdle());
  }

  #later(ms: number, act: () => void): void {
    if (ms <= 0) act();
    else this.#cancelDelay = this.#host.clock.after(ms, act);
  }

  #hear(line: string): void {
    const { isDeaf, quirks } = this.#host.device;
    if (this.#isReplying) {
      const isKept = quirks.has("takes-early-lines") && this.#earlyLines.length < MOST_EARLY_LINES;
      if (isKept) this.#earlyLines.push(line);
      else this.#host.noteOverlap();
      return;
    }
    if (isDeaf || this.#isClosed) return;
    const lacksDigest = quirks.has("digest-each-time") && line.startsWith("%");
    if (lacksDigest) return this.#refuse();
    const heard = this.#admission?.hear(line);
    if (heard?.kind === "request") this.#serve(heard.request, heard.line);
    if (heard?.kind === "challenge" && !this.#showsOnce("drops-challenge")) this.#send(heard.reply);
    if (heard?.kind !== "refused") return;
    if (quirks.has("hangup-on-password")) this.close();
    else if (!quirks.has("silent-on-password")) this.#refuse();
  }

  /** Whether the device has this quirk, which it then loses. */
  #showsOnce(quirk: Quirk): boolean {
    return this.#host.device.quirks.delete(quirk);
  }

  #refuse(): void {
    this.#admission?.shut();
    this.#send(REFUSAL);
  }

  #serve(request: pjlink.Request, line: string): void {
    const { device, clock } = this.#host;
    const { quirks } = device;
    this.#heardAt = clock.ticks();
    this.#answered++;
    if (this.#answered === 3 && this.#showsOnce("spurious-erra")) return this.#refuse();
    const powerBefore = pjlink.POWER_STATES.indexOf(device.power);
    const saved = device.savedReplyTo(request);
    const isIgnored = this.#ignores(request) || saved === null;
    const value = isIgnored ? undefined : saved ?? answer(device, request);
    this.#host.noteRequest(line, value);
    if (value === undefined) return;
    this.#isReplying = true;
    const isSlow = quirks.has("slow-replies");
    this.#later(isSlow ? device.quirkTimes["slow-replies"] : device.spec.latencyMs, async () => {
      const reply = formatReply(request, value);
      this.#heardAt = clock.ticks();
      this.#isReplying = false;
      if (device.spec.strayLine) await this.#send(device.spec.strayLine);
      const tampering = this.#host.tamper?.(reply, this.#peer);
      if (tampering) await tampering.catch(() => this.close());
      else await this.#send(reply);
      if (reply === "%1POWR=OK" && quirks.has("unasked-status")) {
        await sleep(clock, device.spec.latencyMs / 2);
        await this.#send(`%1powr=${powerBefore}`);
      }
      const isUsedUp = this.#answered >= (device.spec.mostRequests ?? Infinity);
      if (isUsedUp || quirks.has("closes-after-reply") || this.#showsOnce("hangs-up-once")) {
        this.close();
      }
      while (!this.#isReplying && this.#earlyLines.length > 0) {
        this.#hear(this.#earlyLines.shift()!);
      }
    });
  }

  #ignores(request: pjlink.Request): boolean {
    const { quirks } = this.#host.device;
    if (quirks.has("hung") || (quirks.has("one-reply") && this.#answered > 1)) return true;
    if (request.class === 1) return false;
    const isBasic = request.name === "INPT" || request.name === "INST" || !pjlink.isQuery(request);
    return quirks.has("silent-class2") || (quirks.has("partial-class2") && !isBasic);
  }

  async #send(line: string): Promise<void> {
    try {
      for (const piece of wireForm(line, this.#host.device.quirks)) {
        await writeAll(this.#peer, piece);
      }
    } catch {
      // The read loop meets the same broken connection, and ends the session.
    }
  }
}
