import { DAY_MS, type HoursEntry, type Period } from "../inventory/hours.ts";
import type { Pause } from "../projector/state.ts";
import { comingTime, counted, pastTime } from "../text/phrases.ts";
import type { Override, Stamp } from "./interventions.ts";

// What each projector should be, and why. Nothing else in the program decides that.

/** What is known of one projector and of the people around it. All of it is plain data. */
export interface Facts {
  now: number;
  hold: Pause | undefined;
  /** The last change of its power that went against its hours. */
  override: Override | undefined;
  /** Undefined where it has no hours, or the clock cannot be trusted. */
  hours: HoursFacts | undefined;
  /** The first of its countdowns to end, if any runs. */
  countdown: Countdown | undefined;
}

/** How the hours of a projector stand. */
export interface HoursFacts {
  entry: HoursEntry;
  period: Period;
  /** What the scene of this period leaves its power as; undefined if that does not say. */
  wantsOn: boolean | undefined;
  /** The period in words, such as "open until 18:00". */
  words: string;
}

/** The time after which a projector that is lit for nobody is switched off. */
export interface Countdown {
  kind: "after-hours" | "idle";
  minutes: number;
  endsAt: number;
}

/** What a projector should be. `scene` is as the scene of the present period leaves it. */
export interface ShouldBe {
  rule: "hold" | "countdown" | "override" | "special-hours" | "hours" | "no-hours";
  goal: "left alone" | "off" | "scene";
  why: string;
}

/** A row applies if it can say why. */
interface Row extends Omit<ShouldBe, "why"> {
  why(facts: Facts): string | undefined;
}

/** If the next boundary is further off than this, an override ends after a day instead. */
const FAR_MS = 7 * DAY_MS;

/** Whether something was done since the last boundary, by the present hours or by those of then. */
export function isSinceBoundary({ at, until }: Stamp, period: Period, now: number): boolean {
  return at >= period.since || now < until;
}

function whyHeld({ hold, hours, now }: Facts): string | undefined {
  if (!hold || now >= hold.until) return undefined;
  const until = comingTime(hold.until, now, hours?.entry.timezone);
  return `held by ${hold.by} until ${until}${hold.note ? `: ${hold.note}` : ""}`;
}

function whyTimedOut({ countdown, now }: Facts): string | undefined {
  if (!countdown || now < countdown.endsAt) return undefined;
  const span = counted(countdown.minutes, "minute");
  return countdown.kind === "idle" ? `no signal for ${span}` : `lit for ${span} after hours`;
}

function whyOverridden({ override, hours, now }: Facts): string | undefined {
  if (!override || hours?.wantsOn === undefined) return undefined;
  if (override.power === hours.wantsOn) return undefined;
  if (!isSinceBoundary(override, hours.period, now)) return undefined;
  const hasNoBoundary = hours.period.until - override.at > FAR_MS;
  // A time that is yet to come was read from a clock that has been set back since.
  if (hasNoBoundary && Math.abs(now - override.at) >= DAY_MS) return undefined;
  const who = override.by ?? "a remote control, or by itself,";
  const at = pastTime(override.at, now, hours.entry.timezone);
  return `switched ${hours.wantsOn ? "off" : "on"} by ${who} at ${at}`;
}

function whySpecial({ hours, now }: Facts): string | undefined {
  const by = hours?.period.special?.by;
  if (!hours || !by) return undefined;
  const { isOpen, until } = hours.period;
  const end = until < Infinity ? ` until ${comingTime(until, now, hours.entry.timezone)}` : "";
  return `${isOpen ? "opened" : "closed"} by ${by}${end}`;
}

function whyRegular({ hours }: Facts): string | undefined {
  return hours && `${hours.entry.name}, ${hours.words}`;
}

/** The first row that applies decides. */
const TABLE: readonly Row[] = [
  { rule: "hold", goal: "left alone", why: whyHeld },
  { rule: "countdown", goal: "off", why: whyTimedOut },
  { rule: "override", goal: "left alone", why: whyOverridden },
  { rule: "special-hours", goal: "scene", why: whySpecial },
  { rule: "hours", goal: "scene", why: whyRegular },
];

const NO_HOURS: ShouldBe = { rule: "no-hours", goal: "left alone", why: "it has no hours" };

/** What a projector should be, and why. */
export function shouldBe(facts: Facts): ShouldBe {
  for (const row of TABLE) {
    const why = row.why(facts);
    if (why !== undefined) return { rule: row.rule, goal: row.goal, why };
  }
  return NO_HOURS;
}
