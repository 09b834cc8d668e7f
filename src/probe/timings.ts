import type { Timings } from "../simulator/probe_file.ts";
import { lastMs, longestMs } from "./readings.ts";
import type { Exercise, PowerChange, ProbeRecord } from "./record.ts";

function median(values: readonly number[]): number | null {
  const middle = values.toSorted((a, b) => a - b)[values.length >> 1];
  return middle === undefined ? null : Math.round(middle);
}

/** To a tenth of a second. What was not measured is null. */
function inSeconds(ms: number | false | undefined): number | null {
  return typeof ms === "number" ? Math.round(ms / 100) / 10 : null;
}

function most(values: readonly number[]): number | undefined {
  return values.length > 0 ? Math.max(...values) : undefined;
}

/** For how long a change that took place still read as its old state. */
function delayMs(change: PowerChange | undefined, old: "on" | "standby"): number | undefined {
  const isSign = (value: string): boolean => ![old, "silence", "failure"].includes(value);
  const firstSign = change?.readings.findIndex(({ value }) => isSign(value)) ?? -1;
  return firstSign < 0 ? undefined : lastMs(change!.readings.slice(0, firstSign), old);
}

function powerTimings({ on, off }: Exercise): Partial<Timings> {
  const changes = [on, off].filter((change) => change !== undefined);
  // One that reads as in standby at once may be cooling unseen.
  const isCoolingSeen = off?.readings.some(({ value }) => value === "cooling");
  const failureMs = longestMs(on?.readings, "failure");
  return {
    warmUpSeconds: inSeconds(on?.doneMs),
    coolDownSeconds: inSeconds(isCoolingSeen && off?.doneMs),
    silentSeconds: inSeconds(most(changes.map(({ readings }) => longestMs(readings, "silence")))),
    startDelaySeconds: inSeconds(delayMs(on, "standby")),
    stopDelaySeconds: inSeconds(delayMs(off, "on")),
    failureSeconds: inSeconds(failureMs > 0 && failureMs),
  };
}

function pictureTimings({ inputs, settings }: Exercise): Partial<Timings> {
  const taken = inputs.filter(({ ending }) => ending === "done" || ending === "hidden");
  const shown = inputs.filter(({ ending }) => ending === "done");
  const msOf = (line: string): number | undefined =>
    settings.find((one) => one.line === line && one.after !== one.before)?.ms;
  const delays = [
    ...taken.map(({ readings }) => lastMs(readings, "old")),
    ...shown.map(({ readings }) => lastMs(readings, "busy")),
  ];
  return {
    inputSeconds: inSeconds(most(shown.map(({ readings }) => lastMs(readings, "new")))),
    inputDelaySeconds: inSeconds(most(delays)),
    inputSilentSeconds: inSeconds(
      most(taken.map(({ readings }) => longestMs(readings, "silence"))),
    ),
    ignoresInputSeconds: inSeconds(taken.find(({ sends }) => sends > 1)?.resentAfterMs),
    muteSeconds: inSeconds(msOf("%1AVMT 31")),
    freezeSeconds: inSeconds(msOf("%2FREZ 1")),
  };
}

/** How long things took. */
export function timingsOf({ greetings, exchanges, exercise }: ProbeRecord): Timings {
  const replies = exchanges.filter(({ reply }) => reply && !reply.bare).map(({ ms }) => ms);
  return {
    greetingMs: median(greetings.map(({ ms }) => ms)),
    replyMs: median(replies),
    slowestMs: replies.length > 0 ? Math.round(Math.max(...replies)) : null,
    warmUpSeconds: null,
    coolDownSeconds: null,
    silentSeconds: null,
    startDelaySeconds: null,
    stopDelaySeconds: null,
    failureSeconds: null,
    inputSeconds: null,
    inputDelaySeconds: null,
    inputSilentSeconds: null,
    ignoresInputSeconds: null,
    muteSeconds: null,
    freezeSeconds: null,
    ...exercise && { ...powerTimings(exercise), ...pictureTimings(exercise) },
  };
}
