import type { AuthMethod, Power } from "../pjlink/mod.ts";
import type { Cancel, Clock } from "../platform/clock.ts";
import type { Quirk } from "./quirks.ts";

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

const DEAF_MS = 10_000;
const SLOW_START_MS = 12_000;

/** The state of a simulated projector, which tests may also change as a remote control would. */
export class Device {
  readonly spec: DeviceSpec;
  readonly quirks: Set<Quirk>;
  readonly inputs: Readonly<Record<string, string>>;
  password: string | undefined;
  power: Power;
  input: string;
  errors: string;
  mute = { video: false, audio: false };
  frozen = false;
  volume = { SVOL: 10, MVOL: 10 };
  /** Codes that were taken as button presses under the quirk `button-inputs`. */
  readonly buttons: string[] = [];
  /** Receives the Class 2 notifications, such as `%2POWR=1`. */
  onNotification: ((line: string) => void) | undefined;

  readonly #clock: Clock;
  #deafUntil = -Infinity;
  #cancelChange: Cancel | undefined;

  constructor(spec: Partial<DeviceSpec>, clock: Clock) {
    this.spec = { ...ORDINARY, ...spec };
    this.#clock = clock;
    this.quirks = new Set(this.spec.quirks);
    this.inputs = this.quirks.has("shifted-inputs")
      ? { ...this.spec.inputs, "31": "DVI", "32": "HDMI1" }
      : this.spec.inputs;
    this.password = this.spec.password;
    this.power = this.spec.power;
    this.input = this.spec.input;
    this.errors = this.spec.errors;
  }

  /** Whether it is in the time after a power change in which it hears nothing (6). */
  get isDeaf(): boolean {
    return this.#clock.ticks() < this.#deafUntil;
  }

  /** Starts a power change. False if the opposite one is under way. */
  switchPower(on: boolean): boolean {
    const [via, goal] = on ? ["warming", "on"] as const : ["cooling", "standby"] as const;
    if (this.power === via || (this.power === goal && !this.#cancelChange)) return true;
    if (this.#cancelChange) return on && this.power === "standby";
    if (this.quirks.has("deaf-after-power")) this.#deafUntil = this.#clock.ticks() + DEAF_MS;
    const begin = (): void => {
      this.power = via;
      this.notify(`POWR=${Number(on)}`);
      this.#cancelChange = this.#clock.after(on ? this.spec.warmUpMs : this.spec.coolDownMs, () => {
        this.#cancelChange = undefined;
        this.power = goal;
        this.mute = { video: false, audio: false };
        this.frozen = false;
        this.notify(`POWR=${Number(on)}`);
      });
    };
    if (on && this.quirks.has("slow-start")) {
      this.#cancelChange = this.#clock.after(SLOW_START_MS, begin);
    } else begin();
    return true;
  }

  selectInput(code: string): void {
    this.input = code;
    this.frozen = false;
    this.notify(`INPT=${code}`);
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

  /** Whether a power change is under way. */
  get isChanging(): boolean {
    return this.#cancelChange !== undefined || this.isDeaf;
  }

  /** Stops the power change that is under way. */
  stop(): void {
    this.#cancelChange?.();
    this.#cancelChange = undefined;
  }

  /** Loses its mains for a moment. */
  reboot(): void {
    this.stop();
    this.power = "standby";
  }
}
