import { Alarm, type Cancel, type Clock } from "../platform/clock.ts";
import { stampOf } from "../platform/files.ts";
import { loadProfiles, profileFolder } from "./mod.ts";

const LOOK_EVERY_MS = 1000;

/** Loads the profiles anew whenever a file in their folder is added, replaced or removed. */
export function watchProfiles(
  clock: Clock,
  onChange: (loaded: Awaited<ReturnType<typeof loadProfiles>>) => void,
): Cancel {
  const folder = profileFolder();
  let stamp = stampOf(folder);
  const alarm = new Alarm(clock, () => {
    alarm.in(LOOK_EVERY_MS);
    const before = stamp;
    stamp = stampOf(folder);
    if (stamp !== before) loadProfiles(folder).then(onChange);
  });
  alarm.in(LOOK_EVERY_MS);
  return () => alarm.clear();
}
