import type { TrafficEntry } from "../../fleet/mod.ts";
import { show } from "../model/feedback.ts";
import type { Model, PageDialog, Update } from "../model/model.ts";
import { toggleFold } from "./navigation.ts";
import { groupAtCursor } from "../model/outline.ts";
import { current, targetNames } from "../model/rows.ts";
import { LABEL_WIDTH } from "../views/details.ts";
import { DAY_MS, slotsFor } from "../views/story.ts";

// The keys that open a page, and what each asks of the fleet for it.

const HISTORY_ENTRIES = 1000;
const NOTES = 5;
const MOST_TRIPS = 100;

function pageOf(page: PageDialog["page"], about: string[] = []): PageDialog {
  return { kind: "page", page, about, entries: null, scroll: 0 };
}

export function openHelp(model: Model): Update {
  return show(model, pageOf("help"));
}

export function openAgenda(model: Model): Update {
  return show(model, pageOf("agenda"));
}

export function openMessages(model: Model): Update {
  return show({ ...model, unread: 0 }, pageOf("messages"));
}

/** The page of details, with the round trips of its projector that are in `traffic`. */
export function withTrips(page: PageDialog, traffic: readonly TrafficEntry[]): PageDialog {
  const fresh = traffic.flatMap(({ projector, kind, ms }) =>
    projector === page.about[0] && kind === "received" && ms !== undefined ? ms : []
  );
  return { ...page, trips: [...page.trips ?? [], ...fresh].slice(-MOST_TRIPS) };
}

export function openDetails(model: Model): Update {
  if (groupAtCursor(model)) return toggleFold(model);
  const { now, size, log, info } = model;
  const projectors = [current(model)!.name];
  const traffic = Object.values(log.live).flat().sort((a, b) => a.seq - b.seq);
  const slots = slotsFor(size.width - LABEL_WIDTH - 4);
  const opened = show(model, withTrips(pageOf("details", projectors), traffic));
  // A hub of version 0.1.0 has neither stories nor notes. It is known by sending no `hotkeys`.
  const isOldHub = !info.hotkeys;
  if (isOldHub || !info.connected) return { ...opened, effects: [] };
  return {
    ...opened,
    effects: [
      { kind: "story", query: { projectors, since: now - DAY_MS, until: now, slots } },
      { kind: "history", query: { projectors, kind: "note", limit: NOTES } },
      { kind: "link-quality", projector: projectors[0]! },
    ],
  };
}

export function openProbe(model: Model): Update {
  const projector = current(model)!.name;
  return { ...show(model, pageOf("probe", [projector])), effects: [{ kind: "probe", projector }] };
}

/** The history of some projectors, or of all. With `showsReadings`, readings are shown among the events. */
export function showHistory(
  model: Model,
  about: string[],
  showsReadings: boolean,
  from?: PageDialog["from"],
): Update {
  const projectors = about.length > 0 ? about : undefined;
  return {
    ...show(model, { ...pageOf("history", about), showsReadings, from }),
    effects: [{
      kind: "history",
      query: {
        projectors,
        limit: HISTORY_ENTRIES,
        ...!showsReadings && { eventsOnly: true },
        ...from && { until: from.until },
      },
    }],
  };
}

export function openHistory(model: Model, key: string): Update {
  return key === "H" ? showHistory(model, [], false) : showHistory(model, targetNames(model), true);
}
