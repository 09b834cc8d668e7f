import {
  type ErrorCode,
  type Errors,
  type Lamp,
  type Mute,
  type Part,
  PARTS,
  type Power,
  type QueryKey,
  type Values,
} from "../pjlink/mod.ts";
import { timeLeft } from "../text/phrases.ts";
import type { Command } from "./commands/command.ts";
import type { Unit } from "./unit.ts";

/** How the way to a projector stands. */
export type LinkState = "connecting" | "online" | "offline" | "auth-failed" | "disabled";

/** An input, under the best name that is known for it. */
export interface Input {
  code: string;
  name: string;
}

/** A hold or a silence: until when, who set it, and why. */
export interface Pause {
  until: number;
  by: string;
  note: string | null;
}

/** How a projector's opening hours want it. */
export interface Expected {
  power: "on" | "off";
  /** The name of those hours. */
  by: string;
  /** Null where that cannot be told. */
  met: boolean | null;
  /** Why it is not met, where a hold or someone's command explains that. */
  excuse: string | null;
  /** It has been unmet for five minutes, with no excuse. */
  isOverdue: boolean;
  // A hub of version 0.2.0 gives none of the following.
  /** What decides for it now, and what keeps the hub from bringing that about. */
  why?: string;
  /** Since when it has been unmet, or on the wrong input, with no excuse. */
  since?: number;
  /** It is lit, and should show this input and does not. */
  wrongInput?: { wanted: string; isOverdue: boolean } | undefined;
}

/** What the site adds to a projector's own state. Absent and null both stand for none. */
export interface Annotations {
  expected?: Expected | null;
  /** No automatic command reaches it. */
  hold?: Pause | null;
  /** It causes no alert and no bell. */
  silence?: Pause | null;
  /** When it will be switched off: for want of a signal, or for being lit after hours. */
  idleOffAt?: number | null;
  idleOffWhy?: string | null;
  /** Its mains are off at this time of day, so that being offline is no trouble. */
  mayBeOffline?: boolean;
  /** A probe has its connection, so that it is not polled. */
  probe?: { by: string; step: string } | null;
}

/** Each polled value but the inputs, which get names. A new value joins the state through this. */
export type ReadValues = { [K in Exclude<QueryKey, "input" | "inputs">]: Values[K] | null };

/**
 * All that is known of one projector. Null stands for unknown. Unless the link is online, values
 * are those last seen. Times are milliseconds since the epoch.
 */
export interface ProjectorState extends ReadValues, Annotations {
  name: string;
  host: string;
  port: number;
  groups: string[];
  notes: string;
  lampLifeHours: number | null;
  /** How old `seenAt` may get before the values count as stale. */
  staleAfterMs: number;

  link: LinkState;
  linkSince: number;
  /** Still online, but the last try went unanswered. */
  quiet: boolean;
  /** Why it cannot be read, or that it answers ERR4. */
  problem: string | null;
  seenAt: number | null;

  power: Power | null;
  powerSince: number | null;
  input: Input | null;
  mute: Mute | null;
  /** It has no sound to mute, so that a muted picture is a blank. */
  blanksPictureOnly?: boolean;
  errors: Errors | null;
  /** The last errors that were read, while `errors` is unknown. */
  oldErrors: { errors: Errors; at: number } | null;
  /** Empty where the projector has no lamp. */
  lamps: Lamp[] | null;
  frozen: boolean | null;
  resolution: string | null;

  class: number | null;
  deviceName: string | null;
  manufacturer: string | null;
  model: string | null;
  otherInfo: string | null;
  /** The projector's list, else its profile's. */
  inputs: Input[] | null;
  /** The inventory's names for inputs, by code. */
  ownInputNames: Record<string, string>;
  /** The projector's or its profile's names for inputs, by code. */
  modelInputNames: Record<string, string>;
  serial: string | null;
  firmware: string | null;
  filterHours: number | null;
  lampModels: string[] | null;
  filterModels: string[] | null;
  recommendedResolution: string | null;
  // A hub of version 0.2.0 gives none of the following, up to the queue.
  /** The unit that answers, once enough is known of it. */
  unit?: Unit | null;
  /** Why that may not be the one that this entry means. */
  wrongUnit?: string | null;
  /** Why values are null, by their names, where the reason is known. */
  missing?: Readonly<Record<string, string>>;
  /** For each of those values, the error with which a projector would answer its query. */
  missingErrors?: Readonly<Record<string, ErrorCode>>;
  /** It stopped answering as it went off, which `problem` then says. */
  wentSilentGoingOff?: boolean;
  /** How its link keeps failing; false if it is steady, and null while that cannot be told. */
  flakiness?: string | false | null;

  /** Commands that have not ended, oldest first. */
  queue: Command[];
  /** The last few that have, newest first. */
  recent: Command[];
}

/** The fields of one projector that changed. */
export type Patch = Partial<ProjectorState> & { name: string };

/** A part that is not ok. */
export interface Fault {
  part: Part;
  level: "warning" | "error";
}

/** The faults in an ERST reading, worst first. */
export function faultsIn(errors: Errors | null | undefined): Fault[] {
  if (!errors) return [];
  return (["error", "warning"] as const).flatMap((level) =>
    PARTS.filter((part) => errors[part] === level).map((part) => ({ part, level }))
  );
}

/** Whether a projector cannot be read or commanded for now. */
export function isDown({ link }: Pick<ProjectorState, "link">): boolean {
  return link === "offline" || link === "auth-failed";
}

/** Whether a projector has answered lately, so that what is known of it can be taken as true. */
export function isFresh(
  { link, quiet, seenAt, staleAfterMs }: ProjectorState,
  now: number,
): boolean {
  return link === "online" && !quiet && now - (seenAt ?? now) <= staleAfterMs;
}

/** The hours of the most used lamp; null if there is none, or none is known. */
export function lampHours({ lamps }: ProjectorState): number | null {
  return lamps?.length ? Math.max(...lamps.map(({ hours }) => hours)) : null;
}

/** The share of its life from which a lamp counts as near its end. */
export const LAMP_WORN = 0.9;

/** Whether a lamp is near the life that the inventory gives it. */
export function hasWornLamp(state: ProjectorState): boolean {
  return state.lampLifeHours !== null && (lampHours(state) ?? 0) >= state.lampLifeHours * LAMP_WORN;
}

/** A fault in words, such as "filter error". */
export function describeFault({ part, level }: Fault): string {
  return `${part} ${level}`;
}

/** What is muted, in words. */
export function describeMute(mute: Mute | null): string {
  if (!mute) return "unknown";
  if (mute.video) return mute.audio ? "blank" : "video";
  return mute.audio ? "audio" : "off";
}

/** How a projector differs from what its hours want, in a few words; undefined if it does not. */
export function describeUnmet(expected: Expected | null | undefined): string | undefined {
  if (expected?.met === false) return `should be ${expected.power}`;
  return expected?.wrongInput && `should show ${expected.wrongInput.wanted}`;
}

/** What the site says of a projector, in a few words each. */
export function describeAnnotations(
  state: ProjectorState,
  now: number,
): string[] {
  const { link, expected, hold, silence, idleOffAt, mayBeOffline, probe, flakiness } = state;
  return [
    probe && `being probed by ${probe.by}`,
    state.wrongUnit,
    flakiness && "link keeps failing",
    describeUnmet(expected),
    mayBeOffline && link === "offline" && "mains off",
    hold && `held ${timeLeft(hold.until - now)}`,
    idleOffAt && `off in ${timeLeft(idleOffAt - now)}`,
    silence && `silenced ${timeLeft(silence.until - now)}`,
  ].filter((words) => typeof words === "string");
}
