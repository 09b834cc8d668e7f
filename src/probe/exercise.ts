import { readMute } from "../pjlink/mod.ts";
import type { Strike } from "../projector/loan.ts";
import { describeMute } from "../projector/state.ts";
import {
  changeSetting,
  chooseInput,
  type InputClass,
  readCurrentInput,
  switchInput,
} from "./picture.ts";
import { switchOff, switchOn, WAIT_MS } from "./power_change.ts";
import { longestMs } from "./readings.ts";
import { type Exercise, type PowerChange, type Survey, valueIn } from "./record.ts";
import { survey } from "./survey.ts";
import type { ProbeWire } from "./wire.ts";

/** What an exercise needs besides its wire. */
export interface ExerciseOptions {
  strike: Strike;
  startSeconds: number | undefined;
  /** Once it aborts, nothing new is tried, and what was changed is put back. */
  stop: AbortSignal;
  onStep(step: string): void;
}

/** How long a refusal is waited out: when trying something, and when putting something back. */
const BUSY_MS = { trying: 15_000, restoring: 300_000 };
/** How often an input is sent. Just after a start, a projector may ignore the first few. */
const INPUT_SENDS = { usual: 2, afterStart: 5 };
const MOST_STARTS_IGNORED = 3;

const LEFT_BY_START: Record<PowerChange["ending"], string | undefined> = {
  "done": "on",
  "unreadable": "on, it seems",
  "refused": undefined,
  "unreachable": undefined,
  "ignored": undefined,
  "fell-back": undefined,
  "silent": "switched on, and not answering",
  "too-long": "still starting",
};
const LEFT_BY_STOP: Record<PowerChange["ending"], string | undefined> = {
  "done": "in standby",
  "silent": "switched off, and not answering",
  "too-long": "still cooling",
  "unreachable": "switched on, and not answering",
  "refused": undefined,
  "ignored": undefined,
  "fell-back": undefined,
  "unreadable": undefined,
};

const isUnmuted = (answer: string): boolean => answer.endsWith("0");
const hidesPicture = (answer: string): boolean => !!readMute(answer)?.video;

/** Switches a projector's power, input, mute and freeze, and puts each back. */
export class Exerciser {
  readonly #wire: ProbeWire;
  readonly #options: ExerciseOptions;
  readonly #record: Exercise = { inputs: [], settings: [] };
  readonly #wasOn: boolean;
  /** The picture as it was found. What could not be read is never changed. */
  #was: { input?: string | undefined; mute?: string | undefined; freeze?: string | undefined } = {};
  #inputClass: InputClass = 1;
  #canFreeze = false;
  /** How it differs from what it was, in words, by the thing that differs. */
  readonly #differences = new Map<"power" | "input" | "mute" | "freeze", string>();

  /** `first` must have found the projector on or in standby. */
  constructor(wire: ProbeWire, first: Survey, options: ExerciseOptions) {
    this.#wire = wire;
    this.#options = options;
    this.#wasOn = first.power === "on";
    wire.record.exercise = this.#record;
    const speaks = (line: string): boolean => {
      const reply = first.answers.get(line)?.reply;
      return !!reply && reply.error !== "ERR1";
    };
    this.#inputClass = speaks("%2INPT ?") ? 2 : 1;
    this.#canFreeze = speaks("%2FREZ ?");
  }

  /** How the projector differs from what it was, or may. It is true at any moment. */
  get differences(): string[] {
    const isOff = this.#wasOn ? this.#differences.has("power") : !this.#differences.has("power");
    // Mute and freeze end with the picture.
    return [...this.#differences].filter(([what]) => !isOff || what === "power" || what === "input")
      .map(([, words]) => words);
  }

  /** What it has not tried, because the projector lacks it or would not say how it stood. */
  get untried(): string[] {
    const { on, off, inputs, settings } = this.#record;
    const hasSet = (name: string): boolean => settings.some(({ line }) => line.includes(name));
    const tried = {
      power: on ?? off,
      input: inputs.length > 0,
      mute: hasSet("AVMT"),
      freeze: hasSet("FREZ"),
    };
    return Object.entries(tried).flatMap(([what, isTried]) => isTried ? [] : what);
  }

  /** Tries everything, with one strike of the lamp. */
  async run(): Promise<void> {
    if (this.#wasOn) await this.#fromOn();
    else await this.#fromStandby();
  }

  get #isWanted(): boolean {
    return !this.#options.stop.aborted;
  }

  async #fromStandby(): Promise<void> {
    const { ending } = await this.#switchOn(BUSY_MS.trying);
    if (!LEFT_BY_START[ending]) return;
    if (ending === "done") {
      await this.#readPicture();
      // A blank is the probe's own, from the middle of the start.
      this.#was.mute &&= "30";
      await this.#tryPicture();
      await this.#restorePicture();
    }
    await this.#survey();
    await this.#switchOff(BUSY_MS.restoring);
  }

  async #fromOn(): Promise<void> {
    await this.#readPicture();
    await this.#tryPicture();
    await this.#restorePicture();
    if (!this.#isWanted) return;
    const stop = await this.#switchOff(BUSY_MS.trying);
    if (stop.ending !== "done") return;
    await this.#survey();
    const start = await this.#switchOnAgain(stop);
    if (start.ending !== "done") return;
    // One that is on with no warm-up may not be ready, which only a command can show.
    const hasWarmedUp = start.readings.some(({ value }) =>
      value === "warming" || value === "unready"
    );
    if (!hasWarmedUp) await this.#tryInput();
    await this.#restorePicture();
  }

  /** Where cooling cannot be seen, an OK that does nothing may have come too early. */
  async #switchOnAgain(stop: PowerChange): Promise<PowerChange> {
    const mayStillCool = stop.readings.every(({ value }) => value !== "cooling");
    for (let count = 1;; count++) {
      const start = await this.#switchOn(BUSY_MS.restoring);
      const hasStayedOff = start.readings.every(({ value }) => value === "standby");
      const isTooEarly = start.ending === "ignored" && hasStayedOff && mayStillCool;
      if (!isTooEarly || count === MOST_STARTS_IGNORED) return start;
    }
  }

  async #switchOn(busyMs: number): Promise<PowerChange> {
    const { strike, startSeconds = 0, onStep } = this.#options;
    onStep("switching on, and waiting for the picture");
    this.#differences.set("power", "starting");
    this.#differences.set("mute", "perhaps blanked");
    const signMs = Math.max(WAIT_MS.sign, startSeconds * 1000);
    const change = await switchOn(this.#wire, { strike, busyMs, signMs });
    this.#record.on = change;
    const isGone = change.readings.at(-1)?.value === "silence";
    this.#notePower(LEFT_BY_START[change.ending] ?? (isGone ? "not answering" : "in standby"));
    return change;
  }

  async #switchOff(busyMs: number): Promise<PowerChange> {
    this.#options.onStep("switching off, and waiting for it to cool");
    this.#differences.set("power", "cooling");
    // One that is silent for long as it starts may be so as it stops, and have no eco standby.
    const silenceMs = Math.max(
      WAIT_MS.silentStop,
      1.5 * longestMs(this.#record.on?.readings, "silence"),
      1000 * (this.#options.startSeconds ?? 0),
    );
    const change = await switchOff(this.#wire, busyMs, silenceMs);
    this.#record.off = change;
    this.#notePower(LEFT_BY_STOP[change.ending] ?? "on");
    return change;
  }

  #notePower(words: string): void {
    if (words === (this.#wasOn ? "on" : "in standby")) this.#differences.delete("power");
    else this.#differences.set("power", words);
  }

  async #survey(): Promise<void> {
    if (!this.#isWanted) return;
    this.#options.onStep("asking every query again");
    await survey(this.#wire);
  }

  async #readPicture(): Promise<void> {
    const wire = this.#wire;
    this.#was = {
      input: await readCurrentInput(wire, this.#inputClass),
      mute: valueIn(await wire.ask("%1AVMT ?")),
      freeze: this.#canFreeze ? valueIn(await wire.ask("%2FREZ ?")) : undefined,
    };
  }

  async #tryPicture(): Promise<void> {
    await this.#tryInput();
    if (this.#isWanted && this.#was.mute !== undefined) await this.#tryMute();
    if (!this.#isWanted || this.#was.freeze === undefined) return;
    this.#options.onStep("trying the freeze");
    this.#differences.set("freeze", "perhaps frozen");
    await this.#set("%2FREZ 1", (answer) => answer === "1");
  }

  async #tryInput(): Promise<void> {
    const { input } = this.#was;
    if (!this.#isWanted || input === undefined) return;
    const code = await chooseInput(this.#wire, this.#inputClass, input);
    if (code === undefined) return;
    this.#options.onStep(`trying input ${code}`);
    this.#differences.set("input", `on input ${code}`);
    const change = await switchInput(this.#wire, this.#inputClass, code, this.#inputSends);
    this.#record.inputs.push(change);
    if (this.#canFreeze) change.signal = (await this.#wire.ask("%2IRES ?")).reply;
    await this.#restoreInput();
  }

  get #inputSends(): number {
    return this.#record.on ? INPUT_SENDS.afterStart : INPUT_SENDS.usual;
  }

  async #tryMute(): Promise<void> {
    this.#options.onStep("trying the mute");
    this.#differences.set("mute", "perhaps blanked");
    // Each is sent twice, to see whether the state that it is in is refused.
    await this.#set("%1AVMT 31", hidesPicture);
    await this.#set("%1AVMT 31", () => true);
    // This should end the sound's mute, and leave the picture hidden.
    await this.#set("%1AVMT 20", (answer) => answer !== "31");
    await this.#set("%1AVMT 30", isUnmuted);
    await this.#set("%1AVMT 30", () => true);
  }

  async #set(line: string, isAsWanted: (answer: string) => boolean): Promise<string | undefined> {
    const setting = await changeSetting(this.#wire, line, isAsWanted);
    this.#record.settings.push(setting);
    return setting.after;
  }

  async #restorePicture(): Promise<void> {
    this.#options.onStep("putting the picture back");
    // The input goes first, since a new one ends a freeze.
    await this.#restoreInput();
    await this.#restoreMute();
    await this.#restoreFreeze();
  }

  async #restoreInput(): Promise<void> {
    const { input } = this.#was;
    if (input === undefined) return;
    if (await readCurrentInput(this.#wire, this.#inputClass) !== input) {
      const change = await switchInput(this.#wire, this.#inputClass, input, this.#inputSends);
      this.#record.inputs.push(change);
      if (change.ending !== "done") {
        this.#differences.set("input", `not back on input ${input}`);
        return;
      }
    }
    this.#differences.delete("input");
  }

  async #restoreMute(): Promise<void> {
    const { mute } = this.#was;
    if (mute === undefined) return;
    const wordsFor = (answer = ""): string => describeMute(readMute(answer) ?? null);
    const isBack = (answer?: string): boolean => wordsFor(answer) === wordsFor(mute);
    let answer = valueIn(await this.#wire.ask("%1AVMT ?"));
    if (!isBack(answer) && !isUnmuted(answer ?? "")) {
      answer = await this.#set("%1AVMT 30", isUnmuted);
    }
    if (!isBack(answer) && !isUnmuted(mute)) answer = await this.#set(`%1AVMT ${mute}`, isBack);
    // One without sound reads a blank as 11, and may take no other mute.
    if (!isBack(answer) && mute === "11") answer = await this.#set("%1AVMT 31", isBack);
    if (isBack(answer)) this.#differences.delete("mute");
    else this.#differences.set("mute", `with its mute ${wordsFor(answer)}`);
  }

  async #restoreFreeze(): Promise<void> {
    const { freeze } = this.#was;
    if (freeze === undefined) return;
    let answer = valueIn(await this.#wire.ask("%2FREZ ?"));
    if (answer !== freeze) answer = await this.#set(`%2FREZ ${freeze}`, (now) => now === freeze);
    if (answer === freeze) this.#differences.delete("freeze");
    else this.#differences.set("freeze", freeze === "1" ? "no longer frozen" : "frozen");
  }
}
