import { HubRig, MINUTE } from "./hub_rig.ts";

export const HOURS = {
  name: "Galleries",
  timezone: "UTC",
  open: "open",
  closed: "close",
  week: { daily: "10:00-12:00" },
  leadMinutes: 10,
};
export const SCENES = {
  open: [{ target: "all", power: "on", input: "31" }],
  close: [{ target: "all", power: "off" }],
};
export const LIT = { power: "on", input: "31" };

/** The part of an inventory that has these hours, with some keys changed. */
export const hoursWith = (changes) => ({ hours: [{ ...HOURS, ...changes }] });

/** A hub that starts at `time`, on a venue whose scenes run at 09:50 and 12:00. */
export function hubAt(time, members = [{}], rest = {}) {
  const inventory = { defaults: { pollSeconds: 20 }, scenes: SCENES, hours: [HOURS], ...rest };
  return new HubRig(`2026-06-02T${time}Z`, members, inventory, { beatMs: 2000 }).boot();
}

/** Takes the mains from projectors for a minute, and gives them another to come back in. */
export async function cutMains(hub, ...units) {
  for (const unit of units) hub.mains(unit, false);
  await hub.clock.advance(MINUTE);
  for (const unit of units) hub.mains(unit, true);
  await hub.clock.advance(MINUTE);
}

/** The times of day at which a projector was sent a line. */
export function timesOf(unit, line) {
  return unit.log.filter((arrival) => arrival.line === line)
    .map(({ at }) => new Date(at).toISOString().slice(11, 19));
}
