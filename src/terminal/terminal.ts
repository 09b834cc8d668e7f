import { Alarm, systemClock, within } from "../platform/clock.ts";
import { ignoringErrors } from "../platform/errors.ts";
import type { Capabilities } from "./capabilities.ts";
import { BELL, GIVE_BACK, MOUSE_ON, TAKE_OVER } from "./escapes.ts";
import { stopJob } from "./job_control.ts";
import { type Input, KeyDecoder } from "./key_decoder.ts";
import { Painter } from "./painter.ts";
import { type Line, Screen, type Size } from "./screen.ts";

/** What a terminal tells the program that uses it. */
export interface TerminalListener {
  /** The keys of one read. */
  input(inputs: Input[]): void;
  /** The size changed, or the screen was lost; either way it needs painting. */
  resized(size: Size): void;
  /** The terminal has gone away. */
  lost(): void;
}

/** A full-screen terminal, as a program sees it. */
export interface Terminal {
  readonly size: Size;
  /** Whether it shows ASCII alone. */
  readonly ascii?: boolean;
  /** A second call hands the open terminal to another listener. */
  open(listener: TerminalListener): void;
  /** Resolves when the frame, or a later one, has been written. */
  paint(render: () => readonly Line[]): Promise<void>;
  repaint(): void;
  bell(): void;
  /** Stops the job until the shell continues it. False if that cannot be done. */
  suspend(): Promise<boolean>;
  /** Puts the terminal back as it was. Takes a bounded time, even if it is stalled or gone. */
  close(): Promise<void>;
}

const GIVE_BACK_WAIT_MS = 1000;

/** This process's own tty. */
export class Tty implements Terminal {
  readonly ascii: boolean;
  readonly #mouse: boolean;
  readonly #painter: Painter;
  #listener: TerminalListener | undefined;
  #isTaken = false;

  constructor({ ascii, colour }: Capabilities, mouse = false) {
    this.ascii = ascii;
    this.#mouse = mouse;
    this.#painter = new Painter(Deno.stdout, colour, () => this.#listener?.lost());
  }

  get size(): Size {
    let size = { columns: 0, rows: 0 };
    ignoringErrors(() => size = Deno.consoleSize());
    // A serial line or a new container reports 0x0.
    return { width: size.columns || 80, height: size.rows || 24 };
  }

  open(listener: TerminalListener): void {
    const isOpen = !!this.#listener;
    this.#listener = listener;
    if (isOpen) return;
    this.#take();
    Deno.addSignalListener("SIGWINCH", () => this.repaint());
    // After a stop that was not our own, the shell has had the terminal.
    Deno.addSignalListener("SIGCONT", () => {
      if (this.#isTaken) this.#take();
      this.repaint();
    });
    this.#read();
  }

  paint(render: () => readonly Line[]): Promise<void> {
    if (!this.#isTaken) return Promise.resolve();
    return this.#painter.paint(() => new Screen(this.size, render(), this.ascii));
  }

  repaint(): void {
    if (!this.#isTaken) return;
    this.#painter.forget();
    this.#listener?.resized(this.size);
  }

  bell(): void {
    if (this.#isTaken) this.#painter.send(BELL);
  }

  async suspend(): Promise<boolean> {
    await this.#giveBack();
    const wasStopped = await stopJob().then(() => true, () => false);
    if (this.#listener) this.#take();
    this.repaint();
    return wasStopped;
  }

  close(): Promise<void> {
    this.#listener = undefined;
    return this.#giveBack();
  }

  #take(): void {
    ignoringErrors(() => Deno.stdin.setRaw(true));
    this.#isTaken = true;
    this.#painter.send(TAKE_OVER + (this.#mouse ? MOUSE_ON : ""));
  }

  async #giveBack(): Promise<void> {
    if (!this.#isTaken) return;
    this.#isTaken = false;
    this.#painter.forget();
    const written = this.#painter.send(GIVE_BACK).then(() => true, () => true);
    // Leaving raw mode waits for output to drain, which on a stalled terminal is never.
    if (await within(systemClock, GIVE_BACK_WAIT_MS, written)) {
      ignoringErrors(() => Deno.stdin.setRaw(false));
    }
  }

  async #read(): Promise<void> {
    const decoder = new KeyDecoder(this.#mouse);
    const deliver = (inputs: Input[]): void => {
      if (inputs.length > 0 && this.#isTaken) this.#listener?.input(inputs);
    };
    const alarm = new Alarm(systemClock, () => deliver(decoder.expire()));
    const buffer = new Uint8Array(4096);
    while (this.#listener) {
      const count = await Deno.stdin.read(buffer).catch(() => null);
      alarm.clear();
      if (count === null) return this.#listener?.lost();
      deliver(decoder.push(buffer.subarray(0, count)));
      if (decoder.waitMs !== undefined) alarm.in(decoder.waitMs);
    }
  }
}
