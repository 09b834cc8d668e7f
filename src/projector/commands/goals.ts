import * as pjlink from "../../pjlink/mod.ts";
import {
  type Action,
  ACTIONS,
  isPowerOn,
  type ReadBackRow,
  rowOf,
  type Settings,
} from "./actions.ts";

// What actions and requests set, and how that is seen. All of it follows from the rows of `ACTIONS`.

const READ_BACKS: readonly ReadBackRow[] = Object.values(ACTIONS).flatMap(({ readBack }) =>
  readBack ?? []
);

/** The questions whose answers a command can change. */
export const READ_BACK_QUESTIONS: ReadonlySet<string> = new Set(
  READ_BACKS.map(({ question }) => question),
);

/** How long after its OK a change of each setting may still show. */
export const SHOWS_WITHIN_MS = Object.fromEntries(
  READ_BACKS.flatMap(({ shows, withinMs }) => keysOf(shows({})).map((key) => [key, withinMs])),
) as Record<keyof Settings, number>;

/** The keys of some settings, the one that matters most first. */
export function keysOf(settings: Settings): [keyof Settings, ...(keyof Settings)[]] {
  return Object.keys(settings) as [keyof Settings];
}

/** What a request sets; undefined if it is nothing that can be read back. */
export function settingsIn({ name, parameter }: pjlink.Request): Settings | undefined {
  return READ_BACKS.find(({ question }) => pjlink.QUERIES[question].name === name)?.sets(parameter);
}

/** The settings that readings show. */
export function settingsOf(values: Partial<pjlink.Values>): Settings {
  return Object.assign({}, ...READ_BACKS.map(({ shows }) => shows(values)));
}

/** How to tell that a request did what it should. */
export interface ReadBack {
  question: pjlink.QueryKey;
  /** What is to be seen. The request may set more than that. */
  wants: Settings;
  isReached(values: Partial<pjlink.Values>): boolean;
  /** How long after the OK the old value may still be reported. */
  withinMs: number;
}

/** What an action means on the wire. One that cannot be read back is never sent twice. */
export interface Goal {
  request: pjlink.Request;
  readBack?: ReadBack;
}

/** The goal of an action, whose input must already be a code and whose line well-formed. */
export function goalOf(action: Action): Goal {
  const { readBack, request: requestOf } = rowOf(action);
  const request = requestOf(action);
  const wants = readBack?.sets(request.parameter);
  if (!readBack || !wants) return { request };
  const { question, withinMs, shows } = readBack;
  const isReached: ReadBack["isReached"] = (values) => {
    const shown = shows(values);
    return keysOf(wants).every((key) => shown[key] === wants[key]);
  };
  return { request, readBack: { question, wants, isReached, withinMs } };
}

/** Whether an action is a raw line that changes nothing. */
export function onlyAsks(action: Action): boolean {
  return action.kind === "raw" && pjlink.isQuery(goalOf(action).request);
}

/** What an action sets, also where it is a raw line. An input is as it was given: a name or a code. */
export function settingsSetBy(action: Action): Settings {
  if (action.kind === "input") return { input: action.input };
  return settingsIn(goalOf(action).request) ?? {};
}

/** Whether an action can strike the lamp, also where it is a raw line. */
export function strikesLamp(action: Action): boolean {
  return action.kind === "raw" ? settingsSetBy(action).power === true : isPowerOn(action);
}
