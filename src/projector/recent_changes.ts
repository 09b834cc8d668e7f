import { isInTransition, isLit, type Power, type Request, type Values } from "../pjlink/mod.ts";
import type { Clock } from "../platform/clock.ts";
import type { Settings } from "./commands/actions.ts";
import { keysOf, settingsIn, settingsOf, SHOWS_WITHIN_MS } from "./commands/goals.ts";

/** A request that the projector took, or may have. */
export interface Change {
  wants: Settings;
  /** A tick; in what is remembered between runs, a wall time. */
  at: number;
  isAccepted: boolean;
  /** Whether it has been seen to take effect. */
  isSeen: boolean;
}

/** The power as last seen to change, or to be changing. */
export interface ShownPower {
  power: Power;
  at: number;
  /** It came through warming or cooling, so the change is known to be over. */
  isComplete: boolean;
}

/** How long after a change a projector may ignore commands. */
const UNSETTLED_MS = { power: 30_000, input: 10_000 };
/** How long a change may leave a projector deaf: about 10 s (6), and more while a command waits. */
const DEAF_MS = {
  lighting: { polled: 30_000, commanded: 60_000 },
  cooling: { polled: 15_000, commanded: 30_000 },
  switching: { polled: 15_000, commanded: 15_000 },
};
/** As long as the longest stagger, which has to know of the last power-on. */
const KEPT_MS = 600_000;
const MOST_KEPT = 16;

function areOpposed(a: Settings, b: Settings): boolean {
  return keysOf(a).some((key) => b[key] !== undefined && a[key] !== b[key]);
}

/** What one projector has lately been told and been seen to do, and what to expect of it for that. */
export class RecentChanges {
  /** How long after a power-on this model may stay silent or ignore commands, if that is known. */
  startMs = 0;
  readonly #clock: Clock;
  #sent: Change[] = [];
  #shown: ShownPower | undefined;
  #lastPower: Power | undefined;
  #last: Settings = {};
  #litAt = -Infinity;
  #unblankedAt = -Infinity;
  #inputShownAt = -Infinity;
  #excusedUntil = -Infinity;

  constructor(clock: Clock) {
    this.#clock = clock;
  }

  /** The changes of power and input that a later run should know of, with wall times. */
  get remembered(): { sent: Change[]; shown?: ShownPower | undefined } {
    const offset = this.#clock.now() - this.#clock.ticks();
    // Rounded, so that the drift between the two clocks is no reason to write the same again.
    const dated = <T extends { at: number }>(item: T): T => ({
      ...item,
      at: Math.ceil((item.at + offset) / 100) * 100,
    });
    const sent = this.#sent.filter(({ wants, at }) =>
      ("power" in wants || "input" in wants) && this.#isWithin(at, KEPT_MS)
    );
    const shown = sent.length > 0 ? this.#shown : undefined;
    return { sent: sent.map(dated), shown: shown && dated(shown) };
  }

  /** The tick of the last power-on that may have struck the lamp. */
  get struckAt(): number {
    return this.#sent.findLast(({ wants }) => wants.power)?.at ?? -Infinity;
  }

  /** Whether the power changed so lately that refusals are to be expected. */
  get isSettling(): boolean {
    return this.#isStarting ||
      this.#isWithin(this.#powerChange?.at ?? -Infinity, UNSETTLED_MS.power);
  }

  /** The tick until which the model's own time for a start lasts. It is past where it has none. */
  get startsUntil(): number {
    if (this.startMs === 0) return -Infinity;
    const accepted = this.#lastAccepted("power");
    const sentAt = accepted?.wants.power ? accepted.at : -Infinity;
    // A start that we did not command counts from when it was first seen.
    const wasCommanded = this.#litAt < sentAt + this.startMs;
    return (wasCommanded ? sentAt : this.#litAt) + this.startMs;
  }

  /** Whether the last power change is so far back that a value which cannot be read will stay so. */
  get isReady(): boolean {
    const change = this.#powerChange;
    if (this.#isStarting) return false;
    return !change ||
      !this.#isWithin(change.at, UNSETTLED_MS[change.isComplete ? "input" : "power"]);
  }

  /** Whether a blank of picture and sound has been accepted, and not yet been seen. */
  get awaitsBlank(): boolean {
    const last = this.#lastAccepted("audio");
    return !!last?.wants.video && this.#isPending(last);
  }

  /** The tick until which an input that was sent, and not yet seen, may still take effect. */
  get switchingUntil(): number {
    const last = this.#sent.findLast(({ wants }) => "input" in wants);
    return last && !last.isSeen ? last.at + SHOWS_WITHIN_MS.input : -Infinity;
  }

  /** The tick at which the power was last seen to change. */
  get powerShownAt(): number {
    return this.#shown?.at ?? -Infinity;
  }

  /** Whether a reading that is the same as the last would tell nothing. */
  get isAtRest(): boolean {
    return !isInTransition(this.#lastPower) && this.#sent.every(({ isSeen }) => isSeen);
  }

  /** What was last seen of a projector that went off shortly before the tick `silentAt`. */
  lastSeenGoingOff(silentAt: number): string | undefined {
    const change = this.#powerChange;
    if (!change || isLit(change.power) || silentAt - change.at > KEPT_MS) return undefined;
    return change === this.#shown ? change.power : "as it took power off";
  }

  /** Takes over what an earlier run `remembered`. */
  recall({ sent, shown }: RecentChanges["remembered"]): void {
    const now = this.#clock.now();
    const ticks = this.#clock.ticks();
    const recent = <T extends { at: number }>(items: T[]): T[] =>
      items.filter(({ at }) => at < now + 1000 && at > now - KEPT_MS)
        .map((item) => ({ ...item, at: ticks + Math.min(0, item.at - now) }));
    this.#sent = recent(sent);
    [this.#shown] = recent(shown ? [shown] : []);
  }

  /** Bears silence for `ms`, because another process has just changed the power. */
  expectSilence(ms: number): void {
    this.#excusedUntil = this.#clock.ticks() + ms;
  }

  /** Whether a change that the projector accepted or showed explains its silence. */
  excusesSilence(occasion: "polled" | "commanded"): boolean {
    const change = this.#powerChange;
    const direction = isLit(change?.power) ? "lighting" : "cooling";
    const kind = change?.isComplete ? "switching" : direction;
    const inputAt = this.#lastAccepted("input")?.at ?? -Infinity;
    return this.#isStarting || this.#clock.ticks() < this.#excusedUntil ||
      this.#isWithin(change?.at ?? -Infinity, DEAF_MS[kind][occasion]) ||
      this.#isWithin(inputAt, DEAF_MS.switching[occasion]);
  }

  /** Whether a request to show the picture has been sent since the tick `at`. */
  wasUnblankedSince(at: number): boolean {
    return this.#unblankedAt >= at;
  }

  /** Whether an earlier, opposite request may still take effect, so that a reading proves nothing. */
  contests(wants: Settings): boolean {
    return this.#sent.some((change) => this.#isPending(change) && areOpposed(change.wants, wants));
  }

  /** Whether some other change is so recent that a request for `wants` may be ignored. */
  disturbs(wants: Settings): boolean {
    if (this.#isStarting && !wants.power) return true;
    const others = [
      ...this.#sent,
      ...this.#shown ? [{ wants: { power: isLit(this.#shown.power) }, at: this.#shown.at }] : [],
      { wants: { input: this.#last.input ?? "" }, at: this.#inputShownAt },
    ];
    const kinds = "power" in wants ? ["power"] as const : ["power", "input"] as const;
    return kinds.some((key) =>
      others.some(({ wants: theirs, at }: Pick<Change, "wants" | "at">) =>
        key in theirs && theirs[key] !== wants[key] && this.#isWithin(at, UNSETTLED_MS[key])
      )
    );
  }

  /** Takes in a request that got OK, or no reply. A power command for the present state is left out. */
  noteSent(request: Request, isAccepted: boolean): void {
    const wants = settingsIn(request);
    if (!wants) return;
    if ("power" in wants && wants.power === this.#last.power && !this.contests(wants)) return;
    if (wants.video === false) this.#unblankedAt = this.#clock.ticks();
    const change = { wants, at: this.#clock.ticks(), isAccepted, isSeen: false };
    const kept = this.#sent.filter((old) =>
      this.#isPending(old) || "power" in old.wants || "input" in old.wants
    );
    this.#sent = [...kept.slice(1 - MOST_KEPT), change];
  }

  /** Takes in a value that has just been read. */
  noteReading(values: Partial<Values>): void {
    const now = this.#clock.ticks();
    const before = this.#last;
    const read = settingsOf(values);
    const { power, input } = values;
    if (power && (isInTransition(power) || power !== (this.#lastPower ?? power))) {
      const isComplete = !isInTransition(power) && isInTransition(this.#lastPower);
      this.#shown = { power, at: now, isComplete };
    }
    if (power && this.#lastPower && isLit(power) !== isLit(this.#lastPower)) {
      this.#litAt = isLit(power) ? now : -Infinity;
    }
    if (input && input !== (before.input ?? input)) this.#inputShownAt = now;
    for (const [index, change] of this.#sent.entries()) {
      const [key] = keysOf(change.wants);
      if (change.isSeen || read[key] !== change.wants[key]) continue;
      // A projector takes requests in order. So once one has visibly worked, earlier ones are over.
      const earlier = this.#sent.slice(0, index).filter(({ wants }) => key in wants);
      if (read[key] !== (before[key] ?? read[key])) earlier.forEach((old) => old.isSeen = true);
      change.isSeen = !earlier.some((old) => this.#isPending(old));
    }
    this.#lastPower = power ?? this.#lastPower;
    for (const key of keysOf(read)) {
      if (read[key] !== undefined) Object.assign(this.#last, { [key]: read[key] });
    }
  }

  /** The later of the last power change that was accepted and the last that was shown. */
  get #powerChange(): ShownPower | undefined {
    const accepted = this.#lastAccepted("power");
    if (!accepted || accepted.at <= this.powerShownAt) return this.#shown;
    const power = accepted.wants.power ? "warming" : "cooling";
    return { power, at: accepted.at, isComplete: false };
  }

  get #isStarting(): boolean {
    return this.#clock.ticks() < this.startsUntil;
  }

  #lastAccepted(key: keyof Settings): Change | undefined {
    return this.#sent.findLast(({ wants, isAccepted }) => isAccepted && key in wants);
  }

  #isPending({ wants, at, isSeen }: Change): boolean {
    const ms = Math.max(SHOWS_WITHIN_MS[keysOf(wants)[0]], wants.power ? this.startMs : 0);
    return !isSeen && this.#isWithin(at, ms);
  }

  #isWithin(since: number, ms: number): boolean {
    return this.#clock.ticks() < since + ms;
  }
}
