import { type Command, describeAction, type ProjectorState } from "../../fleet/mod.ts";
import { defaultName } from "../../inventory/mod.ts";
import type { Level, Part } from "../../pjlink/mod.ts";
import { type Fault, isFresh } from "../../projector/state.ts";
import { BOLD, CYAN, GREEN, PLAIN, RED, type Style, YELLOW } from "../../terminal/mod.ts";
import { survivesAscii } from "../../terminal/screen.ts";
import { shortSpan } from "../../text/phrases.ts";
import type { Model } from "../model/model.ts";

/** The bar and colour of each ERST level. The bar alone tells them apart. */
export const LEVEL_LOOKS: Record<Level | "unknown", { bar: string; style: Style }> = {
  ok: { bar: "▁", style: GREEN },
  warning: { bar: "▄", style: YELLOW | BOLD },
  error: { bar: "█", style: RED | BOLD },
  unknown: { bar: "?", style: PLAIN },
};

/** A letter for each part. The filter's is the A of "air", since the fan has the F. */
export const PART_LETTERS: Record<Part, string> = {
  fan: "F",
  lamp: "L",
  temperature: "T",
  cover: "C",
  filter: "A",
  other: "O",
};

export const POWER_STYLES = { on: GREEN | BOLD, standby: PLAIN, warming: YELLOW, cooling: CYAN };
const LINK_WORDS = {
  "connecting": ["connecting", PLAIN],
  "offline": ["OFFLINE", RED | BOLD],
  "auth-failed": ["PASSWORD", RED | BOLD],
  "disabled": ["disabled", PLAIN],
} as const;

export function partWord(part: Part): string {
  return part === "temperature" ? "temp" : part;
}

/** A fault's part: in capitals if it is an error. */
export function faultWord({ part, level }: Fault): string {
  return level === "error" ? partWord(part).toUpperCase() : partWord(part);
}

/** A projector's name; its address where the terminal could show the name only as question marks. */
export function nameOf(state: ProjectorState, { ascii }: Pick<Model, "ascii">): string {
  return ascii && !survivesAscii(state.name) ? defaultName(state) : state.name;
}

/** The power state, or why there is none, and how long it has lasted where that matters. */
export function powerSpan(state: ProjectorState, model: Model): readonly [string, Style] {
  const { link, power, powerSince, seenAt, linkSince } = state;
  const since = (at: number | null): string => ` ${shortSpan(model.now - (at ?? model.now))}`;
  if (link !== "online") {
    const [word, style] = LINK_WORDS[link];
    return [link === "offline" ? word + since(seenAt ?? linkSince) : word, style];
  }
  if (!power) return ["?", PLAIN];
  if (isStale(state, model)) return [`~${power.toUpperCase()}`, PLAIN];
  const isChanging = power === "warming" || power === "cooling";
  return [power.toUpperCase() + (isChanging ? since(powerSince) : ""), POWER_STYLES[power]];
}

export function inputWord(state: ProjectorState, model: Model): string {
  const { input, power } = state;
  if (!input) return power === "on" || power === null ? "?" : "-";
  const name = model.ascii && !survivesAscii(input.name) ? input.code : input.name;
  return isStale(state, model) ? `~${name}` : name;
}

/** What is muted; empty if nothing is. */
export function muteWord({ mute, blanksPictureOnly }: ProjectorState): string {
  if (mute?.video) return mute.audio || blanksPictureOnly ? "BLANK" : "VIDEO";
  return mute?.audio ? "AUDIO" : "";
}

/** Whether what is known of an online projector may no longer be true. */
export function isStale(
  state: ProjectorState,
  { now, info }: Pick<Model, "now" | "info">,
): boolean {
  return !info.connected || !isFresh(state, now);
}

/** Who gave a command, where more than one could have. */
export function giverOf({ by }: Command, { info }: Pick<Model, "info">): string {
  return info.mode === "hub" ? ` (${by})` : "";
}

/** A command that has not ended, in as few words as will do. */
export function describeBriefly(command: Command): string {
  const { action, state, waitsFor } = command;
  const what = action.kind === "input"
    ? action.input
    : describeAction(action).replace("power ", "");
  if (state !== "waiting") return `${what} ${state}`;
  return waitsFor === "effect" ? `${what} pending` : `${what} waits`;
}
