import { parseTzif, parseTzString, type Zone } from "./zone_rules.ts";

export type { Zone };

const DAY_MS = 86_400_000;
/** A hub runs for months. Its system's zone files may be updated meanwhile, or another zone chosen. */
const REREAD_MS = { named: 60_000, local: 1000 };
const UTC: Zone = () => 0;
const known = new Map<string | null, { zone: Zone | undefined; readAt: number }>();

function fromFile(name: string): Zone | undefined {
  const folder = Deno.env.get("TZDIR") || "/usr/share/zoneinfo";
  try {
    return parseTzif(Deno.readFileSync(name.startsWith("/") ? name : `${folder}/${name}`));
  } catch {
    return undefined;
  }
}

/** The runtime's idea of a zone, or of the local one. The system's file of that name goes first. */
function fromRuntime(name?: string): Zone | undefined {
  try {
    const id = Temporal.Now.zonedDateTimeISO(name).timeZoneId;
    return fromFile(id) ??
      ((at) =>
        Temporal.Instant.fromEpochMilliseconds(Math.floor(at)).toZonedDateTimeISO(id)
          .offsetNanoseconds / 1e6);
  } catch {
    return undefined;
  }
}

/** The zone that `date` uses. */
function localZone(): Zone | undefined {
  const name = Deno.env.get("TZ")?.replace(/^:/, "");
  if (name === undefined) return fromFile("/etc/localtime") ?? fromRuntime();
  if (name === "") return UTC;
  return fromFile(name) ?? parseTzString(name) ?? fromRuntime(name);
}

function namedZone(name: string): Zone | undefined {
  // Any other name could lead out of the folder of zones.
  const isPlain = /^\w[\w+/-]*$/.test(name);
  return (isPlain && fromFile(name)) || fromRuntime(name);
}

function find(name: string | null): Zone | undefined {
  const now = performance.now();
  let entry = known.get(name);
  if (!entry || now - entry.readAt > REREAD_MS[name === null ? "local" : "named"]) {
    entry = { zone: name === null ? localZone() : namedZone(name), readAt: now };
    known.set(name, entry);
  }
  return entry.zone;
}

/** Whether `name` is a time zone such as "Asia/Tokyo". */
export function isTimeZone(name: string): boolean {
  return find(name) !== undefined;
}

/** The zone of that name; the machine's own for null. */
export function zoneOf(name: string | null): Zone {
  return find(name) ?? UTC;
}

/** What a clock in the zone reads at an instant, as though that were UTC. */
export function wallAt(zone: Zone, at: number): number {
  return at + zone(at);
}

/** The instant of a reading. Of two, it is the first; one that is skipped comes an hour later. */
export function instantOf(zone: Zone, wall: number): number {
  const byOldOffset = wall - zone(wall - DAY_MS);
  if (wallAt(zone, byOldOffset) === wall) return byOldOffset;
  const byNewOffset = wall - zone(wall + DAY_MS);
  const isSkipped = wallAt(zone, byNewOffset) !== wall;
  return isSkipped ? byOldOffset : byNewOffset;
}
