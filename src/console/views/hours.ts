import { agendaOf } from "../../automation/agenda.ts";
import { describePeriod, periodOf, specialHoursOf } from "../../automation/periods.ts";
import type { HoursEntry } from "../../inventory/hours.ts";
import { BOLD, fit, type Line, type Span, widthOf, YELLOW } from "../../terminal/mod.ts";
import { dayAndMinute, dayOf, timeOfDay } from "../../text/phrases.ts";
import type { Model } from "../model/model.ts";

const AGENDA = { ms: 14 * 86_400_000, items: 200 };

/** How one entry of hours stands, such as "Galleries open until 18:00". */
export function describeHours(entry: HoursEntry, { info, now }: Model): string {
  const period = periodOf(entry, now, specialHoursOf(info, entry));
  return `${entry.name} ${describePeriod(entry, period, now)}`;
}

/** What runs next by itself, or that nothing will; undefined where nothing is meant to. */
export function automationNote({ info, now }: Model): Span | undefined {
  if (info.mode !== "hub") {
    if (info.hours?.length) return ["hours are not kept: no hub", YELLOW];
    if (info.hasSchedule) return ["schedule is not running: no hub", YELLOW];
    return undefined;
  }
  if (!info.nextRun) return undefined;
  const { scene, at } = info.nextRun;
  const day = dayOf(at) === dayOf(now) ? "" : `${dayOf(at)} `;
  return `next: ${scene} ${day}${timeOfDay(at).slice(0, 5)}`;
}

/** How the hours stand, and then what is due in the next two weeks. */
export function agendaLines(model: Model): Line[] {
  const { info, now } = model;
  const items = agendaOf(info, now, now + AGENDA.ms, AGENDA.items);
  const sceneWidth = Math.min(30, Math.max(0, ...items.map(({ scene }) => widthOf(scene))));
  const lead: Line[] = [
    ...(info.hours ?? []).map((entry): Line => [[`   ${describeHours(entry, model)}`, BOLD]]),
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
