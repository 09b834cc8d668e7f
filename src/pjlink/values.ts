/** Power states in the order of their codes (4.2). */
export const POWER_STATES = ["standby", "on", "cooling", "warming"] as const;
/** A projector's power state. */
export type Power = typeof POWER_STATES[number];

/** The parts that ERST reports on, in the order of its digits (4.7). */
export const PARTS = ["fan", "lamp", "temperature", "cover", "filter", "other"] as const;
/** A part that ERST reports on. */
export type Part = typeof PARTS[number];

/** ERST levels in the order of their codes. */
export const LEVELS = ["ok", "warning", "error"] as const;
/** How a part is doing. */
export type Level = typeof LEVELS[number];

/** The level of each part; null where its digit made no sense. */
export type Errors = Record<Part, Level | null>;

/** What is muted. */
export interface Mute {
  video: boolean;
  audio: boolean;
}

/** One lamp; `on` is null where the projector left the flag out. */
export interface Lamp {
  hours: number;
  on: boolean | null;
}

/** The resolution of an input that carries nothing. */
export const NO_SIGNAL = "no signal";
/** That of an input which carries something that the projector does not recognise (2.00, 4.18). */
export const UNKNOWN_SIGNAL = "unknown signal";

// Each reader below gives undefined for a value that it cannot be sure of.

/** Reads the reply to `POWR ?`. */
export function readPower(text: string): Power | undefined {
  return /^0*\d$/.test(text) ? POWER_STATES[Number(text)] : undefined;
}

/** Reads the reply to `INPT ?`. Codes outside the specification pass: they are still shown. */
export function readInput(text: string): string | undefined {
  return /^[1-9][0-9a-z]$/i.test(text) ? text.toUpperCase() : undefined;
}

/** Reads the reply to `INST ?`, keeping the codes that make sense. */
export function readInputs(text: string): string[] | undefined {
  const codes = text.split(/[\s,]+/).flatMap((word) => readInput(word) ?? []);
  return codes.length > 0 || text === "" ? [...new Set(codes)] : undefined;
}

/** Reads the reply to `AVMT ?`. Some projectors say 10 or 20 where 30 is meant. */
export function readMute(text: string): Mute | undefined {
  if (!/^[123][01]$/.test(text)) return undefined;
  const on = text[1] === "1";
  return { video: on && text[0] !== "2", audio: on && text[0] !== "1" };
}

/** Reads the reply to `ERST ?`. */
export function readErrors(text: string): Errors | undefined {
  const digits = text.replaceAll(" ", "");
  if (digits.length !== PARTS.length || !/[012]/.test(digits)) return undefined;
  const levels = PARTS.map((part, index) => [part, LEVELS["012".indexOf(digits[index]!)] ?? null]);
  return Object.fromEntries(levels) as Errors;
}

/** Reads the reply to `LAMP ?`: pairs of hours and a flag, which some projectors leave out. */
export function readLamps(text: string): Lamp[] | undefined {
  const words = text.split(/[\s,]+/);
  if (!words.every((word) => /^\d{1,7}$/.test(word))) return undefined;
  const numbers = words.map(Number);
  const lamps: Lamp[] = [];
  while (numbers.length > 0) {
    const hours = numbers.shift()!;
    // A second digit above 1 is an odd flag; a larger number is the next lamp's hours.
    const flag = numbers[0] !== undefined && numbers[0] <= 9 ? numbers.shift() : undefined;
    lamps.push({ hours, on: readFlag(String(flag)) ?? null });
  }
  return lamps;
}

/** Reads the reply to `CLSS ?`, which may be dressed up as "Class 1" or "Version1". */
export function readClass(text: string): number | undefined {
  const digit = /[1-9]/.exec(text);
  return digit && !/err/i.test(text) ? Number(digit[0]) : undefined;
}

/** Reads a count of hours. */
export function readHours(text: string): number | undefined {
  return /^\d{1,7}$/.test(text) ? Number(text) : undefined;
}

/** Reads a 0 or 1. */
export function readFlag(text: string): boolean | undefined {
  return text === "0" || text === "1" ? text === "1" : undefined;
}

/** Reads the reply to `IRES ?` or `RRES ?` (2.00, 4.18 and 4.19). */
export function readResolution(text: string): string | undefined {
  if (text === "-") return NO_SIGNAL;
  if (text === "*") return UNKNOWN_SIGNAL;
  const size = /^(\d+) *[x*×] *(\d+)/i.exec(text);
  return size ? `${Number(size[1])}x${Number(size[2])}` : undefined;
}

/** Reads a list of part numbers. */
export function readWords(text: string): string[] {
  return text.split(/\s+/).filter((word) => word !== "");
}

/** Whether the lamp is burning, or is being struck. */
export function isLit(power: Power | null | undefined): boolean {
  return power === "on" || power === "warming";
}

/** Whether a projector is warming up or cooling down. */
export function isInTransition(power: Power | null | undefined): boolean {
  return power === "warming" || power === "cooling";
}
