import { type HoursAnswer, type HoursRequest, LONGEST_PAUSE_MS } from "../fleet/services.ts";
import { nextOpening, type SpecialHours } from "../inventory/hours.ts";
import { InputError } from "../platform/errors.ts";
import { didYouMean, foldName } from "../text/names.ts";
import { comingTime } from "../text/phrases.ts";
import { parseUntil } from "../text/time/when.ts";
import type { Area } from "./timetable.ts";

// What `open` and `close` ask for, and what they answer.

function areasNamed({ kind, hours }: HoursRequest, areas: readonly Area[]): readonly Area[] {
  if (areas.length === 0) throw new InputError(`Cannot ${kind}: the inventory has no "hours"`);
  const names = areas.map(({ entry }) => entry.name);
  const found = hours.flatMap((typed) => {
    const area = areas.find(({ entry }) => foldName(entry.name) === foldName(typed));
    if (area) return area;
    if (foldName(typed) === "all") return areas;
    const isTime = kind === "open" && /^\d/.test(typed);
    const hint = isTime ? ` Did you mean "--until ${typed}"?` : didYouMean(typed, names, true);
    throw new InputError(`There are no hours called "${typed}".${hint}`);
  });
  return hours.length === 0 ? areas : [...new Set(found)];
}

/** The special hours that a request gives each area that it names. Throws if any of it is wrong. */
export function specialHoursFor(
  request: HoursRequest,
  areas: readonly Area[],
  by: string,
  now: number,
): { area: Area; special: SpecialHours }[] {
  return areasNamed(request, areas).map((area) => {
    if (request.kind === "close") {
      // An edit of the hours must not keep it closed for longer than was said.
      const opensAt = nextOpening(area.entry, now);
      const until = opensAt < Infinity ? opensAt : null;
      return { area, special: { isOpen: false, since: now, until, by } };
    }
    const until = parseUntil(request.until, now, area.entry.timezone);
    if (until - now > LONGEST_PAUSE_MS) throw new InputError("--until must be within a year");
    // An opening that goes on is the same one, so the inputs that people chose in it still count.
    const since = area.period.isOpen ? Math.max(0, area.period.since) : now;
    return { area, special: { isOpen: true, since, until, by } };
  });
}

/** How an area stands, now that special hours are in force. */
export function answerFor(
  { entry, period }: Area,
  special: SpecialHours,
  now: number,
): HoursAnswer {
  const end = period.isOpen ? period.until : period.doorsAt;
  const until = end < Infinity ? end : null;
  const words = [
    `${entry.name}: ${period.isOpen ? "open" : "closed"}`,
    until === null ? "" : ` until ${comingTime(until, now, entry.timezone)}`,
    period.isOpen && until !== special.until ? ", by its regular hours" : "",
  ];
  return { name: entry.name, open: period.isOpen, until, text: words.join("") };
}
