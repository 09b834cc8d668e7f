import type { Action, Command, ProjectorState } from "../fleet/mod.ts";
import { isPowerOn } from "../projector/commands/actions.ts";
import { settingsSetBy } from "../projector/commands/goals.ts";
import { CLOCK_TOLERANCE_MS } from "./clock_watch.ts";
import { isByHoursOrIdleOff } from "./command_origin.ts";
import type { Owed } from "./hours_file.ts";
import { mayHaveWorked } from "./may_have_worked.ts";
import { newlyOwed } from "./owed_store.ts";
import { OWED_FOR_MS } from "./reconciler.ts";
import { waitsBefore } from "./scene_parts.ts";
import type { Area } from "./timetable.ts";

// What becomes owed to a projector, and what people settle. `next_step.ts` says how it gets done.

/** What a boundary leaves owed to one projector; undefined if its scene does not name it. */
export function owedByBoundary(state: ProjectorState, area: Area, now: number): Owed | undefined {
  const { entry, period: { isOpen, since }, scene } = area;
  const settings = scene.goals.get(state.name)?.map(({ kind }) => kind);
  if (!settings?.length) return undefined;
  const lastsAllNight = !isOpen && entry.afterHoursMinutes !== undefined;
  const until = lastsAllNight ? null : since + waitsBefore(scene, state.name) + OWED_FOR_MS;
  return newlyOwed(state, { settings, isOpen, since: now, until });
}

/**
 * What is owed to a projector that may have lost its opening: to be lit if it is in standby, and
 * nothing if it is lit. Undefined if its hours do not want it on.
 */
export function owedAgain(
  state: ProjectorState,
  area: Area,
  old: Owed | undefined,
  now: number,
): Owed | undefined {
  const goals = area.scene.goals.get(state.name) ?? [];
  if (!area.period.isOpen || !goals.some(isPowerOn)) return undefined;
  // Failures to light it go on counting, or a restart would strike a bad lamp again and again.
  if (old?.settings.includes("power")) return old;
  const isStillDue = old && (old.until === null || now < old.until);
  const settings = ["power", ...isStillDue ? old.settings : []];
  return newlyOwed(state, {
    settings,
    isOpen: true,
    since: now,
    until: isStillDue ? old.until : now,
  });
}

/** Whether `until` is so far ahead that the clock must have been set back since it was stored. */
export function isFromWrongClock({ name, until }: Owed, { scene }: Area, now: number): boolean {
  return until !== null &&
    until > now + waitsBefore(scene, name) + OWED_FOR_MS + CLOCK_TOLERANCE_MS;
}

/** The kind of action that sets each setting. */
const KINDS: Record<string, Action["kind"]> = {
  input: "input",
  video: "mute",
  audio: "mute",
  frozen: "freeze",
};

/** What is still owed after someone else's command has ended. It settles the setting that it set. */
export function afterCommand(owed: Owed, command: Command, wantsOn: boolean | undefined): Owed {
  if (isByHoursOrIdleOff(command) || !mayHaveWorked(command) || command.at < owed.since) {
    return owed;
  }
  const { power, ...others } = settingsSetBy(command.action);
  // A power command against the hours cancels all that is owed. One that agrees with them changes
  // nothing: the power stays owed until it has been seen.
  if (power !== undefined) return power === wantsOn ? owed : { ...owed, settings: [] };
  const kinds: unknown[] = Object.keys(others).map((key) => KINDS[key]);
  return { ...owed, settings: owed.settings.filter((kind) => !kinds.includes(kind)) };
}
