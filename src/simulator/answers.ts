import { classOfInput, parseInputCode, POWER_STATES, type Request } from "../pjlink/mod.ts";
import { formatMute, isDefined } from "../pjlink/projector_side.ts";
import type { Device } from "./device.ts";
import { SIMULATED } from "./label.ts";

type Getter = (device: Device, request: Request) => string;
/** Checks a parameter, and returns an error or the change to make. That returns false if it is refused. */
type Setter = (device: Device, request: Request) => string | (() => boolean | void);

const NEED_A_PICTURE = new Set("INPT AVMT IRES FREZ SVOL MVOL".split(" "));

function inputsFor(device: Device, request: Request): string[] {
  return Object.keys(device.inputs).filter((code) => classOfInput(code) <= request.class).sort();
}

function hoursShown({ power, quirks }: Device, hours: number): number {
  return power === "standby" && quirks.has("zero-hours-in-standby") ? 0 : hours;
}

const GETTERS: Record<string, Getter> = {
  POWR(device) {
    const { power, quirks } = device;
    if (power === "cooling" && quirks.has("on-while-cooling") && device.isSecond("cooling")) {
      return "1";
    }
    if (!quirks.has("no-transitions")) return String(POWER_STATES.indexOf(power));
    return power === "on" || power === "warming" ? "1" : "0";
  },
  INPT({ input, hasSignal, quirks }, request) {
    const isHidden = !hasSignal && quirks.has("no-signal-busy");
    return classOfInput(input) <= request.class && !isHidden ? input : "ERR3";
  },
  AVMT: ({ mute, quirks }) =>
    formatMute(mute).replace("30", quirks.has("odd-unmuted") ? "20" : "30"),
  ERST: (device) =>
    device.quirks.has("stray-err1") && device.isSecond("ERST") ? "ERR1" : device.errors,
  LAMP(device) {
    const { spec, power, quirks } = device;
    if (quirks.has("no-lamp")) return "ERR1";
    if (quirks.has("no-lamp-in-standby") && power === "standby") return "ERR1";
    if (quirks.has("lamp-without-flag")) return spec.lampHours.join(" ");
    const lit = Number(power === "on" || power === "warming");
    return spec.lampHours.map((hours) => `${hoursShown(device, hours)} ${lit}`).join(" ");
  },
  INST(device, request) {
    const unlisted = device.quirks.has("unlisted-input") ? device.input : undefined;
    return inputsFor(device, request).filter((code) => code !== unlisted).join(" ");
  },
  NAME: ({ spec }) => spec.name,
  INF1: ({ spec }) => spec.manufacturer,
  INF2: ({ spec }) => spec.model,
  INFO: () => SIMULATED,
  CLSS: ({ spec, quirks }) => `${quirks.has("wordy-class") ? "Class " : ""}${spec.class}`,
  SNUM: ({ spec }) => spec.serial,
  SVER: ({ firmware }) => firmware,
  INNM: ({ inputs }, { parameter }) => inputs[parseInputCode(parameter.slice(1)) ?? ""] ?? "ERR2",
  IRES({ hasSignal, quirks }) {
    if (hasSignal) return quirks.has("unknown-signal") ? "*" : "1920x1080";
    return quirks.has("no-signal-failure") ? "ERR4" : "-";
  },
  RRES: () => "1920x1200",
  FILT: (device) => String(hoursShown(device, device.spec.filterHours)),
  RLMP: ({ quirks }) => quirks.has("no-lamp") ? "" : "LMP-100",
  RFIL: () => "FLT-100",
  FREZ: ({ frozen }) => String(Number(frozen)),
};

function onOrOff(change: (device: Device, on: boolean) => boolean | void): Setter {
  return (device, { parameter }) =>
    /^[01]$/.test(parameter) ? () => change(device, parameter === "1") : "ERR2";
}

const SETTERS: Record<string, Setter> = {
  POWR: onOrOff((device, on) => device.switchPower(on)),
  INPT(device, request) {
    const code = request.parameter.toUpperCase();
    if (inputsFor(device, request).includes(code)) return () => device.selectInput(code);
    if (!device.quirks.has("button-inputs")) return "ERR2";
    return () => {
      device.buttons.push(code);
    };
  },
  AVMT(device, { parameter }) {
    const accepted = device.quirks.has("blank-only") ? /^3[01]$/ : /^[123][01]$/;
    if (!accepted.test(parameter)) return "ERR2";
    return () => {
      if (device.quirks.has("sound-opens-shutter")) device.mute = { video: false, audio: false };
      if (parameter[0] !== "2") device.mute.video = parameter[1] === "1";
      if (parameter[0] === "1" || device.quirks.has("no-sound")) return;
      device.mute.audio = parameter[1] === "1";
    };
  },
  FREZ: onOrOff((device, on) => {
    device.frozen = on;
  }),
  SVOL: onOrOff((device, up) => {
    device.volume.SVOL += up ? 1 : -1;
  }),
  MVOL: onOrOff((device, up) => {
    device.volume.MVOL += up ? 1 : -1;
  }),
};

/** Carries out a request, and returns the text after the `=` of its reply. */
export function answer(device: Device, request: Request): string {
  const { name, parameter } = request;
  if (request.class > device.spec.class || !isDefined(request)) return "ERR1";
  const isBusy = NEED_A_PICTURE.has(name)
    ? device.power !== "on"
    : name !== "POWR" && device.power === "standby" && device.quirks.has("standby-busy");
  if (parameter === "?" || name === "INNM") {
    if (name !== "ERST" && device.claimsFailure) return "ERR4";
    return isBusy ? "ERR3" : GETTERS[name]?.(device, request) ?? "ERR2";
  }
  const busy = device.isPowerChanging && device.quirks.has("ok-while-busy") ? "OK" : "ERR3";
  if (isBusy) return busy;
  const change = SETTERS[name]?.(device, request) ?? "ERR2";
  if (typeof change === "string") return change;
  const refusesRepeat = device.quirks.has("refuses-repeat");
  if (refusesRepeat && GETTERS[name]?.(device, request) === parameter) return "ERR3";
  if (device.quirks.has("ignores-commands")) return "OK";
  const isRefused = change() === false;
  return isRefused ? busy : "OK";
}
