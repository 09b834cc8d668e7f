import { agendaOf } from "../../automation/agenda.ts";
import { type HoursEntry, type Period, periodAt } from "../../inventory/hours.ts";
import { BOLD, fit, type Line, type Span, widthOf, YELLOW } from "../../terminal/mod.ts";
import { comingTime, dayAndMinute, dayOf, timeOfDay } from "../../text/phrases.ts";
import type { Model } from "../model.ts";

const AGENDA = { ms: 14 * 86_400_000, items: 200 };
const periods = new WeakMap<HoursEntry, Period>();

function periodOf(entry: HoursEntry, now: number): Period {
  let period = periods.get(entry);
  if (!period || now < period.since || now >= period.until) {
    periods.set(entry, period = periodAt(entry, now));
  }
  return period;
}

/** How one entry of hours stands, such as "Galleries open until 18:00". */
export function describeHours(entry: HoursEntry, now: number): string {
  const { isOpen, since, until } = periodOf(entry, now);
  const leadMs = entry.leadMinutes * 60_000;
  const isLead = isOpen && now < since + leadMs;
  const changesAt = isLead ? since + leadMs : isOpen ? until : until + leadMs;
  const words = `${entry.name} ${isLead ? "opening at" : isOpen ? "open until" : "closed until"}`;
  return changesAt < Infinity
    ? `${words} ${comingTime(changesAt, now, entry.timezone)}`
    : `${entry.name} ${isOpen ? "open" : "closed"}`;
}

/** What runs next by itself, or that nothing will; undefined where nothing is meant to. */
export function automationNote({ info, now }: Model): Span | undefined {
  if (info.mode !== "hub") {
    const what = info.hours?.length
      ? "hours are not kept"
      : info.hasSchedule && "schedule is not running";
    return what ? [`${what}: no hub`, YELLOW] : undefined;
  }
  if (!info.nextRun) return undefined;
  const { scene, at } = info.nextRun;
  return `next: ${scene} ${dayOf(at) === dayOf(now) ? "" : `${dayOf(at)} `}${
    timeOfDay(at).slice(0, 5)
  }`;
}

/** How the hours stand, and then what is due in the next two weeks. */
export function agendaLines({ info, now }: Model): Line[] {
  const items = agendaOf(info, now, now + AGENDA.ms, AGENDA.items);
  const sceneWidth = Math.min(30, Math.max(0, ...items.map(({ scene }) => widthOf(scene))));
  const lead: Line[] = [
    ...(info.hours ?? []).map((entry): Line => [[`   ${describeHours(entry, now)}`, BOLD]]),
    ...info.mode !== "hub" && items.length > 0
      ? [[["   None of this happens without a hub.", YELLOW]] as Line]
      : [],
  ];
  return [
    ...lead,
    ...lead.length > 0 ? [[]] : [],
    ...items.map((
      { at, scene, by },
    ) => [`   ${dayAndMinute(at)}  ${fit(scene, sceneWidth)}  ${by}`]),
    ...items.length === 0 ? [["   Nothing is due in the next two weeks."]] : [],
  ];
}
