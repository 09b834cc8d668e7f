import type { Action } from "../projector/commands/actions.ts";

/** A word that gives projectors an action, wherever it is typed or sent. */
export interface Verb {
  summary: string;
  example: string;
  /** What stands between the verb and its targets. */
  argument?: { name: string; help: string; choices?: readonly string[] };
  /** The help of each switch, by its name without dashes. */
  flags?: Readonly<Record<string, string>>;
  action(argument: string, flags: Readonly<Record<string, unknown>>): Action;
}

function power(on: boolean): Verb {
  const word = on ? "on" : "off";
  return {
    summary: `power ${word}; returns once the change has begun`,
    example: `${word} @hall --wait`,
    flags: { wait: "return once the change has ended" },
    action: (_, { wait }) => wait ? { kind: "power", on, settle: true } : { kind: "power", on },
  };
}

function mute(word: string, on: boolean): Verb {
  return {
    summary: `${word} picture and sound, or one of them`,
    example: `${word} @hall --audio`,
    flags: { video: "the picture only", audio: "the sound only" },
    action: (_, { video, audio }) => {
      if (video && !audio) return { kind: "mute", part: "video", on };
      if (audio && !video) return { kind: "mute", part: "audio", on };
      return { kind: "mute", part: "both", on };
    },
  };
}

function freeze(word: string, on: boolean): Verb {
  return {
    summary: `${word} the picture (Class 2)`,
    example: `${word} "Hall A"`,
    action: () => ({ kind: "freeze", on }),
  };
}

/** Every verb, by its word. */
export const VERBS: Readonly<Record<string, Verb>> = {
  on: power(true),
  off: power(false),
  input: {
    summary: "switch the input; waits through a warm-up",
    example: 'input HDMI1 "Hall A"',
    argument: { name: "INPUT", help: "a code such as 31, or a name such as HDMI1" },
    action: (input) => ({ kind: "input", input }),
  },
  mute: mute("mute", true),
  unmute: mute("unmute", false),
  freeze: freeze("freeze", true),
  unfreeze: freeze("unfreeze", false),
  volume: {
    summary: "turn the volume by one step (Class 2)",
    example: 'volume up "Hall A" --mic',
    argument: { name: "DIRECTION", help: "which way", choices: ["up", "down"] },
    flags: { mic: "the microphone in place of the speaker" },
    action: (direction, { mic }) => ({
      kind: "volume",
      channel: mic ? "microphone" : "speaker",
      up: direction === "up",
    }),
  },
  raw: {
    summary: "send one PJLink line, and print the reply",
    example: "raw '%1NAME ?' all",
    argument: { name: "LINE", help: "a line without digest or terminator" },
    action: (line) => ({ kind: "raw", line }),
  },
};
