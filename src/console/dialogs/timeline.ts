import { flash, show } from "../model/feedback.ts";
import { moved, stepOf } from "../model/list_steps.ts";
import type { Model, TimelineDialog, Update } from "../model/model.ts";
import { showHistory } from "../input/open_pages.ts";
import {
  cursorSlot,
  cursorSpan,
  newTimeline,
  planTimeline,
  showTimeline,
  ZOOMS,
} from "../model/timeline.ts";
import { timelineView } from "../views/timeline.ts";
import type { DialogBehaviour } from "./dialog.ts";

const ZOOM_STEPS: Record<string, number> = { "+": -1, "=": -1, "-": 1 };
const TIME_STEPS: Record<string, number> = { left: -1, h: -1, right: 1, l: 1 };

export function openTimeline(model: Model): Update {
  return showTimeline(model, newTimeline(model));
}

function moveInTime(model: Model, dialog: TimelineDialog, step: number): TimelineDialog {
  const plan = planTimeline(model, dialog);
  const slot = moved(cursorSlot(plan, dialog), step, plan.slots);
  // Null keeps the cursor on the last slot as time passes.
  return {
    ...dialog,
    at: slot === plan.slots - 1 ? null : plan.since + (slot + 0.5) * plan.slotMs,
  };
}

/** Goes to the row's trouble before the cursor, and from the first one to the last. */
function toEarlierTrouble(model: Model, dialog: TimelineDialog): Update {
  const name = dialog.names[dialog.row]!;
  const plan = planTimeline(model, dialog);
  const [from] = cursorSpan(plan, dialog);
  const starts = dialog.stories.get(name)?.troubles?.map(({ since }) =>
    Math.max(since, plan.since)
  );
  const at = starts?.findLast((since) => since < from) ?? starts?.at(-1);
  if (at === undefined) {
    return { model: flash(model, `${name} had no outage or fault in this time`) };
  }
  return showTimeline(model, { ...dialog, at });
}

/** The fleet over the last hour, day or week. */
export const timelineDialog: DialogBehaviour<TimelineDialog> = {
  takesText: false,
  place: "page",
  update(model, dialog, key) {
    if (key === "q" || key === "T") return show(model, null);
    if (key === "n") return toEarlierTrouble(model, dialog);
    if (key === "r" && !model.info.connected) {
      return { model: flash(model, "The hub is lost", "bad") };
    }
    if (key === "r") return showTimeline(model, { ...dialog, until: model.now });
    if (key === "enter") {
      const [, until] = cursorSpan(planTimeline(model, dialog), dialog);
      return showHistory(model, [dialog.names[dialog.row]!], false, { until, back: dialog });
    }
    const zoom = moved(dialog.zoom, ZOOM_STEPS[key] ?? 0, ZOOMS.length);
    if (zoom !== dialog.zoom) return showTimeline(model, { ...dialog, zoom, stories: new Map() });
    if (key in TIME_STEPS) return showTimeline(model, moveInTime(model, dialog, TIME_STEPS[key]!));
    const step = stepOf(key, planTimeline(model, dialog).rows) ?? 0;
    return showTimeline(model, { ...dialog, row: moved(dialog.row, step, dialog.names.length) });
  },
  choose: (dialog, row) => ({ dialog: { ...dialog, row }, key: "" }),
  view: timelineView,
  hints: () => [
    ["left right", "time"],
    ["+ -", "zoom"],
    ["n", "trouble"],
    ["enter", "history"],
    ["up down", "row"],
    ["esc", "back"],
  ],
};
