import { type AuthMethod, formatRequest, type Power, type Request } from "../pjlink/mod.ts";
import type { Cancel, Clock } from "../platform/clock.ts";
import { type Quirk, QUIRK_TIMES, type QuirkTimes } from "./quirks.ts";

/** What a simulated projector is like. */
export interface DeviceSpec {
  name: string;
  manufacturer: string;
  model: string;
  class: 1 | 2;
  serial: string;
  mac: string;
  password?: string | undefined;
  /** The ways in which it takes the password. */
  auth: readonly AuthMethod[];
  power: "on" | "standby";
  /** Input names by code. */
  inputs: Readonly<Record<string, string>>;
  input: string;
  /** Inputs with nothing plugged in. */
  deadInputs: readonly string[];
  lampHours: readonly number[];
  filterHours: number;
  /** The six digits of ERST. */
  errors: string;
  warmUpMs: number;
  coolDownMs: number;
  /** The delay before the greeting and before each reply. */
  latencyMs: number;
  quirks: readonly Quirk[];
  /** Other times for the quirks that have one. */
  quirkTimes?: Partial<QuirkTimes>;
  /** It hangs up after so many requests on one connection. */
  mostRequests?: number;
  /** A line that it sends before each reply. */
  strayLine?: string;
  /** What becomes of a second connection. By default it is turned away. */
  secondController?: "turned-away" | "let-in" | "replaces-first";
  /** What a probed projector answered, by power state and request. Null stands for silence. */
  savedReplies?: Partial<Record<Power, Readonly<Record<string, string | null>>>>;
}

const ORDINARY: DeviceSpec = {
  name: "Projector",
  manufacturer: "Acme",
  model: "PX 100",
  class: 2,
  serial: "AC100001",
  mac: "02:00:00:00:00:01",
  auth: ["md5"],
  power: "standby",
  inputs: { "11": "Computer", "31": "HDMI1", "32": "HDMI2", "51": "Network", "61": "Test pattern" },
  input: "11",
  deadInputs: [],
  lampHours: [1234],
  filterHours: 321,
  errors: "000000",
  warmUpMs: 4000,
  coolDownMs: 3000,
  latencyMs: 0,
  quirks: [],
};

/** What some quirks need of the rest of a device, to show at all. */
function neededBy(spec: Partial<DeviceSpec>): Partial<DeviceSpec> {
  // A saved probe already has all that its quirks need.
  if (spec.savedReplies) return {};
  const has = (quirk: Quirk): boolean => spec.quirks?.includes(quirk) ?? false;
  return {
    ...(has("no-signal-busy") || has("no-signal-failure")) &&
      { deadInputs: [...spec.deadInputs ?? [], "32"] },
    ...has("drops-challenge") && { auth: ["sha256"], password: spec.password ?? "simulated" },
    ...has("digest-each-time") && { password: spec.password ?? "simulated" },
    ...has("eco-on-second-off") && { manufacturer: "Barco" },
    ...has("sound-opens-shutter") && { manufacturer: "Panasonic" },
    ...has("failure-on-warning") && { errors: "000010" },
    ...has("empty-password") && { password: "" },
  };
}

/** The state of a simulated projector, which tests may also change as a remote control would. */
export class Device {
  readonly spec: DeviceSpec;
  readonly quirks: Set<Quirk>;
  readonly quirkTimes: QuirkTimes;
  inputs: Readonly<Record<string, string>>;
  firmware = "1.20";
  password: string | undefined;
  power: Power;
  input: string;
  errors: string;
  mute = { video: false, audio: false };
  frozen = false;
  volume = { SVOL: 10, MVOL: 10 };
  /** Codes that were taken as button presses under the quirk `button-inputs`. */
  readonly buttons: string[] = [];
  /** How often the lamp was struck. */
  strikes = 0;
  /** Called after a change of power or input, which may come long after its command. */
  onChange: (() => void) | undefined;
  /** Receives the Class 2 notifications, such as `%2POWR=1`. */
  onNotification: ((line: string) => void) | undefined;

  readonly #clock: Clock;
  #deafUntil = -Infinity;
  #ignoresInputUntil = -Infinity;
  #failsUntil = -Infinity;
  #isAsleep = false;
  #lightsOnceCool = false;
  /** How often each query has been made, for the quirks that show only once. */
  readonly #asked = new Map<string, number>();
  /** The power change that is under way. */
  #change: { on: boolean; cancel: Cancel } | undefined;
  #cancelInput: Cancel | undefined;

  constructor(spec: Partial<DeviceSpec>, clock: Clock) {
    this.spec = { ...ORDINARY, ...spec, ...neededBy(spec) };
    this.#clock = clock;
    this.quirks = new Set(this.spec.quirks);
    this.quirkTimes = { ...QUIRK_TIMES, ...spec.quirkTimes };
    this.inputs = this.quirks.has("shifted-inputs")
      ? { ...this.spec.inputs, "31": "DVI", "32": "HDMI1" }
      : this.spec.inputs;
    this.password = this.spec.password;
    this.power = this.spec.power;
    this.input = this.spec.input;
    this.errors = this.spec.errors;
  }

  /** Whether it hears nothing: just after a change (6), or in eco standby. */
  get isDeaf(): boolean {
    return this.#isAsleep || this.#clock.ticks() < this.#deafUntil;
  }

  /** Whether it answers a query with ERR4, though nothing is broken. */
  get claimsFailure(): boolean {
    if (this.quirks.has("failure-on-warning") && this.power === "on") return true;
    return this.#clock.ticks() < this.#failsUntil;
  }

  /** Counts an occasion, and says whether it is the second of its kind. */
  isSecond(occasion: string): boolean {
    const count = (this.#asked.get(occasion) ?? 0) + 1;
    this.#asked.set(occasion, count);
    return count === 2;
  }

  get hasSignal(): boolean {
    return !this.spec.deadInputs.includes(this.input);
  }

  /** What the probed projector answered; null if nothing, and undefined if the device decides. */
  savedReplyTo(request: Request): string | null | undefined {
    const { savedReplies } = this.spec;
    if (!savedReplies) return undefined;
    const saved = savedReplies[this.power] ?? savedReplies.standby;
    const toQuery = saved?.[formatRequest({ ...request, parameter: "?" })];
    // A Class 2 command fails in the same way as its query did.
    if (request.class === 2 && (toQuery === null || toQuery === "ERR1")) return toQuery;
    const reply = saved?.[formatRequest(request)];
    // Replies are saved for the two steady states. At other times, silence alone carries over.
    const isSteady = this.power in savedReplies && !this.claimsFailure &&
      (request.name !== "IRES" || this.hasSignal);
    return isSteady || reply === null ? reply : undefined;
  }

  /** Starts a power change. False if the opposite one is under way. */
  switchPower(on: boolean): boolean {
    if (this.power === "cooling" && this.quirks.has("lights-after-cooling")) {
      this.#lightsOnceCool = on;
      return true;
    }
    if (this.#change) return this.#change.on === on;
    if (!on && this.power === "standby" && this.quirks.has("eco-on-second-off")) {
      this.#isAsleep = true;
    }
    if ((this.power === "on" || this.power === "warming") === on) return true;
    this.#isAsleep = false;
    if (this.quirks.has("deaf-after-power")) {
      this.#deafUntil = this.#clock.ticks() + this.quirkTimes["deaf-after-power"];
    }
    if (on && this.quirks.has("failure-after-on")) {
      this.#failsUntil = this.#clock.ticks() + this.quirkTimes["failure-after-on"];
    }
    const begin = (): void => on ? this.#warmUp() : this.#coolDown();
    const slowness = on ? "slow-start" : "slow-stop";
    if (this.quirks.has(slowness)) this.#goOn(on, this.quirkTimes[slowness], begin);
    else begin();
    return true;
  }

  selectInput(code: string): void {
    const now = this.#clock.ticks();
    if (now < this.#ignoresInputUntil) return;
    if (this.quirks.has("deaf-after-input")) {
      this.#deafUntil = now + this.quirkTimes["deaf-after-input"];
    }
    const select = (): void => {
      this.#cancelInput = undefined;
      this.input = code;
      this.frozen = false;
      this.notify(`INPT=${code}`);
      this.onChange?.();
    };
    this.#cancelInput?.();
    if (!this.quirks.has("slow-input") || code === this.input) select();
    else this.#cancelInput = this.#clock.after(this.quirkTimes["slow-input"], select);
  }

  /** Sets the six digits of ERST. */
  setErrors(errors: string): void {
    this.errors = errors;
    this.notify(`ERST=${errors}`);
  }

  /** Sends a notification, if this is a Class 2 projector. */
  notify(body: string): void {
    if (this.spec.class === 2) this.onNotification?.(`%2${body}`);
  }

  get isPowerChanging(): boolean {
    return this.#change !== undefined;
  }

  /** Whether any change is under way. */
  get isChanging(): boolean {
    return this.isPowerChanging || this.#cancelInput !== undefined ||
      this.#clock.ticks() < this.#deafUntil;
  }

  /** Stops the changes that are under way. */
  stop(): void {
    this.#change?.cancel();
    this.#cancelInput?.();
    this.#change = undefined;
    this.#cancelInput = undefined;
  }

  /** Loses its mains for a moment. */
  reboot(): void {
    this.stop();
    this.#isAsleep = false;
    this.#lightsOnceCool = false;
    this.power = "standby";
    this.onChange?.();
  }

  #warmUp(): void {
    this.strikes++;
    if (this.quirks.has("early-on") && !this.quirks.has("lamp-fails")) {
      this.#ignoresInputUntil = this.#clock.ticks() + this.quirkTimes["early-on"];
      return this.#become("on");
    }
    this.#become("warming");
    this.#goOn(true, this.spec.warmUpMs, () => {
      if (!this.quirks.has("lamp-fails")) return this.#become("on");
      this.setErrors(`${this.errors[0]}2${this.errors.slice(2)}`);
      this.#coolDown();
    });
  }

  #coolDown(): void {
    this.#become("cooling");
    this.#goOn(false, this.spec.coolDownMs, () => {
      this.#isAsleep = this.quirks.has("eco-standby");
      this.#become("standby");
      if (this.#lightsOnceCool) this.switchPower(true);
      this.#lightsOnceCool = false;
    });
  }

  /** Takes the next step of a power change after `ms`. */
  #goOn(on: boolean, ms: number, step: () => void): void {
    const cancel = this.#clock.after(ms, () => {
      this.#change = undefined;
      step();
    });
    this.#change = { on, cancel };
  }

  #become(power: Power): void {
    this.power = power;
    if (power === "on" || power === "standby") {
      this.mute = { video: false, audio: false };
      this.frozen = false;
    }
    this.notify(`POWR=${Number(power === "on" || power === "warming")}`);
    this.onChange?.();
  }
}
