import * as pjlink from "../../pjlink/mod.ts";
import type { Action } from "./command.ts";

/** How to tell that a request did what it should. */
export interface ReadBack {
  question: pjlink.QueryKey;
  isReached(values: Partial<pjlink.Values>): boolean;
  /** How long after the OK the old value may still be reported. */
  withinMs: number;
}

/** What an action means on the wire. One that cannot be read back is never sent twice. */
export interface Goal {
  request: pjlink.Request;
  readBack?: ReadBack;
}

const MUTE_DIGITS = { video: 1, audio: 2, both: 3 };

function set(version: 1 | 2, name: string, parameter: string | boolean): pjlink.Request {
  return {
    class: version,
    name,
    parameter: typeof parameter === "string" ? parameter : String(+parameter),
  };
}

/** The goal of an action, whose input must already be a code and whose line well-formed. */
export function goalOf(action: Action): Goal {
  switch (action.kind) {
    case "power": {
      const wanted = action.on ? ["on", "warming"] : ["standby", "cooling"];
      const isReached: ReadBack["isReached"] = ({ power }) => wanted.includes(power ?? "");
      // Some projectors still report standby 12 s after they said OK.
      const readBack = { question: "power", isReached, withinMs: 30_000 } as const;
      return { request: set(1, "POWR", action.on), readBack };
    }
    case "input": {
      const isReached: ReadBack["isReached"] = ({ input }) => input === action.input;
      const request = set(pjlink.classOfInput(action.input), "INPT", action.input);
      return { request, readBack: { question: "input", isReached, withinMs: 8000 } };
    }
    case "mute": {
      const parts = action.part === "both" ? ["video", "audio"] as const : [action.part];
      const isReached: ReadBack["isReached"] = ({ mute }) =>
        parts.every((part) => mute?.[part] === action.on);
      const request = set(1, "AVMT", `${MUTE_DIGITS[action.part]}${+action.on}`);
      return { request, readBack: { question: "mute", isReached, withinMs: 5000 } };
    }
    case "freeze": {
      const isReached: ReadBack["isReached"] = ({ frozen }) => frozen === action.on;
      const readBack = { question: "frozen", isReached, withinMs: 5000 } as const;
      return { request: set(2, "FREZ", action.on), readBack };
    }
    case "volume":
      return { request: set(2, action.channel === "speaker" ? "SVOL" : "MVOL", action.up) };
    case "raw":
      return { request: pjlink.parseRequest(action.line)! };
  }
}

/** Why an action cannot be queued at all; undefined if it can. */
export function actionProblem(action: Action): string | undefined {
  if (action.kind === "input" && action.input.trim() === "") return "The input's name is empty";
  // The line is not repeated: what is no command may be a password typed in the wrong place.
  if (action.kind === "raw" && !pjlink.parseRequest(action.line)) {
    return "That is not a PJLink line. One looks like this: %1NAME ?";
  }
}

/** What an error reply to an action means. */
export function explainRefusal(action: Action, error: pjlink.ErrorCode): string {
  if (error === "ERR4") return "the projector reports a failure (ERR4)";
  if (error === "ERR3") return "the projector is busy (ERR3)";
  if (action.kind === "mute" && action.part !== "both") {
    return `this projector cannot mute ${action.part} alone (${error}); use blank, which mutes both`;
  }
  if (error === "ERR1") return "this projector does not support it (ERR1)";
  return `the projector ${action.kind === "input" ? "has no such input" : "rejects it"} (ERR2)`;
}

/** Whether `newer` makes `older` pointless. */
export function supersedes(newer: Action, older: Action): boolean {
  if (older.kind === "raw") return false;
  if (newer.kind === "power" && !newer.on) return true;
  if (newer.kind === "mute" && older.kind === "mute") {
    return newer.part === "both" || newer.part === older.part;
  }
  return newer.kind === older.kind && newer.kind !== "volume";
}
