import { type FleetSnapshot, rosterOf } from "../fleet/mod.ts";
import type { Size } from "../terminal/mod.ts";
import { withFound } from "./dialogs/discovery.ts";
import { afterTrial } from "./dialogs/form.ts";
import { withWelcome } from "./dialogs/welcome.ts";
import { flash, show, showFailure } from "./model/feedback.ts";
import { noteFaults, takeChange, withInfo } from "./model/fleet_news.ts";
import { dismiss, takeInputs } from "./input/keys.ts";
import { advanceLog, EMPTY_LOG } from "./model/log_pane.ts";
import type { Message, Model, PageDialog, Setup, Update } from "./model/model.ts";
import { inView, keepCursorInView } from "./input/navigation.ts";
import { arrange } from "./model/rows.ts";
import { allFlags } from "./model/row_flags.ts";
import { showTimeline, withMoment, withStories } from "./model/timeline.ts";

const FLASH_MS = 10_000;
/** On a kiosk, a dialog that nobody touches for this long closes. */
const KIOSK_DIALOG_MS = 30_000;

/** The console as it opens. */
export function initialModel(
  { info, projectors }: FleetSnapshot,
  size: Size,
  now: number,
  setup: Setup,
  view: Model["view"] = "table",
): Model {
  const roster = rosterOf(projectors);
  const model: Model = {
    ...setup,
    size,
    now,
    ticks: 0,
    info: { ...info, warnings: [] },
    roster,
    flags: allFlags(roster),
    rows: [],
    cursor: 0,
    view,
    top: 0,
    group: null,
    isOnGroup: false,
    folds: new Map(),
    marks: new Set(),
    filter: "",
    sort: "inventory",
    log: EMPTY_LOG,
    dialog: null,
    reads: 0,
    keyAt: 0,
    clicked: null,
    ordered: [],
    lastTargeted: null,
    isFleetReplaced: false,
    typedLines: [],
    flash: null,
    messages: [],
    unread: 0,
    knownFaults: new Map(),
    bellAt: -Infinity,
  };
  const arranged = withWelcome(inView(arrange(model, undefined), view));
  return noteFaults(withInfo(arranged, info), projectors).model;
}

/** An open timeline moves on with the time, and follows the window's size. */
function renewTimeline(model: Model): Update {
  return model.dialog?.kind === "timeline" ? showTimeline(model, model.dialog) : { model };
}

function tick(before: Model): Update {
  const { ticks, dialog } = before;
  const flash = before.flash && ticks - before.flash.tick < FLASH_MS ? before.flash : null;
  const model = { ...before, flash, log: advanceLog(before.log, ticks) };
  const isAbandoned = model.kiosk && dialog && ticks - model.keyAt >= KIOSK_DIALOG_MS;
  return isAbandoned ? dismiss(model, dialog) : renewTimeline(model);
}

function isLoading(dialog: Model["dialog"]): boolean {
  if (dialog?.kind === "timeline") return dialog.stories.size === 0;
  if (dialog?.kind !== "page") return false;
  if (dialog.page === "probe") return !dialog.probed;
  return dialog.page === "history" && !dialog.entries;
}

function isPageAbout(dialog: Model["dialog"], projector: string): dialog is PageDialog {
  return dialog?.kind === "page" && dialog.about[0] === projector;
}

function react(model: Model, message: Message): Update {
  const { dialog } = model;
  switch (message.kind) {
    case "input":
      return takeInputs(model, message.inputs);
    case "resize":
      return renewTimeline({ ...model, size: message.size });
    case "tick":
      return tick(model);
    case "fleet":
      return takeChange(model, message.change);
    case "done":
      return { model: flash(model, message.text, "good") };
    case "saved": {
      const saved = {
        ...model,
        welcome: undefined,
        dialog: dialog?.kind === "welcome" ? null : dialog,
      };
      const notes = [...message.guesses ?? [], ...message.warnings ?? []];
      return { model: flash(notes.reduce(showFailure, saved), message.text, "good") };
    }
    case "import-question":
      return show({ ...model, flash: null }, { ...message, index: 0 });
    case "failed":
      // A page that is still loading is closed, because it would hide the failure.
      return show(
        showFailure({ ...model, flash: null, ordered: [] }, message.text),
        isLoading(dialog) ? null : dialog,
      );
    case "history":
      return dialog?.kind === "page"
        ? show(model, { ...dialog, entries: message.entries })
        : { model };
    case "story":
      if (!isPageAbout(dialog, message.story.name)) return { model };
      return show(model, { ...dialog, day: message });
    case "link-quality":
      if (!isPageAbout(dialog, message.projector)) return { model };
      return show(model, { ...dialog, linkQuality: message.quality });
    case "probed":
      if (!isPageAbout(dialog, message.result.name) || dialog.page !== "probe") return { model };
      return show(model, { ...dialog, probed: message.result });
    case "timeline":
      return dialog?.kind === "timeline"
        ? showTimeline(model, withStories(dialog, message.scale, message.stories))
        : { model };
    case "moment":
      return dialog?.kind === "timeline" ? show(model, withMoment(dialog, message)) : { model };
    case "tried":
      return afterTrial(model, message);
    case "found":
      return withFound(model, message.found);
    case "search-ended":
      return dialog?.kind === "discovery" ? show(model, { ...dialog, endsAt: null }) : { model };
  }
}

/** The next model after a message at the time `now`, and what to do. Has no effects of its own. */
export function update(model: Model, message: Message, now: number): Update {
  const ticks = model.ticks + Math.max(0, now - model.now);
  const next = react({ ...model, now, ticks }, message);
  return { ...next, model: keepCursorInView(withWelcome(next.model)) };
}
