import type { Command } from "../fleet/mod.ts";

/** The names under which the hub itself gives commands. */
export const AUTOMATIC = { hours: "hours", idleOff: "idle-off", schedule: "schedule" } as const;

/** Whether the hours or a countdown gave a command. Any other is a person's or the schedule's. */
export function isByHoursOrIdleOff({ by }: Pick<Command, "by">): boolean {
  return by === AUTOMATIC.hours || by === AUTOMATIC.idleOff;
}

/** Whether the hub gave a command by itself. */
export function isAutomatic(command: Pick<Command, "by">): boolean {
  return isByHoursOrIdleOff(command) || command.by === AUTOMATIC.schedule;
}
