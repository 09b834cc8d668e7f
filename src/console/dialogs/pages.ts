import { findIn } from "../../fleet/mod.ts";
import { describeEntry } from "../../history/entries.ts";
import { reportLines } from "../../probe/report.ts";
import { BOLD, fit, type Line, widthOf, wrap } from "../../terminal/mod.ts";
import { dateAndTime, pastTime, timeOfDay } from "../../text/phrases.ts";
import { BINDINGS, hotkeyBindings } from "../input/bindings.ts";
import { show, whom } from "../model/feedback.ts";
import { pageHeight } from "../model/layout.ts";
import { moved, stepOf } from "../model/list_steps.ts";
import type { Model, PageDialog, Update } from "../model/model.ts";
import { showHistory } from "../input/open_pages.ts";
import { showTimeline } from "../model/timeline.ts";
import { detailLines } from "../views/details.ts";
import { agendaLines } from "../views/hours.ts";
import { fitLines, rule } from "../views/parts.ts";
import { SYMBOLS } from "../views/symbols.ts";
import type { DialogBehaviour } from "./dialog.ts";

/** Text in a hanging indent after `lead`. */
function hanging(lead: string, text: string, width: number): Line[] {
  const indent = widthOf(lead);
  return wrap(text, width - indent - 1)
    .map((line, index) => [index === 0 ? lead : " ".repeat(indent), line]);
}

function helpLines(model: Model): Line[] {
  const { width } = model.size;
  const entries = [...hotkeyBindings(model), ...BINDINGS, ...SYMBOLS];
  const sections = [...Map.groupBy(entries, ({ section }) => section)].map(([section, entries]) =>
    [
      [[` ${section}`, BOLD]],
      ...entries.flatMap(({ shown, help }) => hanging(`   ${fit(shown, 17)} `, help, width)),
      [],
    ] satisfies Line[]
  );
  const intro = "Keys act on the marked rows that are shown, else on the cursor's row.";
  return [...hanging(" ", intro, width), [], ...sections.flat()];
}

function messageLines({ messages, info, size }: Model): Line[] {
  const lines = [
    ...info.warnings.flatMap((text) => hanging("   still so  ", text, size.width)),
    ...messages.filter(({ text }) => !info.warnings.includes(text))
      .flatMap(({ at, text }) => hanging(`   ${timeOfDay(at)}  `, text, size.width)),
  ];
  return lines.length > 0 ? lines : [["   Nothing has gone wrong."]];
}

function historyLines({ size }: Model, { entries, about, showsReadings }: PageDialog): Line[] {
  const none = showsReadings
    ? "Nothing has been recorded."
    : "Nothing has happened. r shows the readings.";
  if (!entries?.length) return [[`   ${entries ? none : "Loading"}`]];
  return entries.toReversed().flatMap((entry) => {
    const who = about.length === 1 || entry.projector === "" ? "" : `${entry.projector}: `;
    return hanging(`   ${dateAndTime(entry.at)}  `, who + describeEntry(entry), size.width);
  });
}

function probeLines(model: Model, { about, probed }: PageDialog): Line[] {
  if (probed) return reportLines(probed, model.size.width - 4).map((text) => [`   ${text}`]);
  const step = findIn(model.roster, about[0]!)?.probe?.step ?? "waiting for its connection";
  return hanging(
    "   ",
    `Probing: ${step}. It is only asked, and nothing changes.`,
    model.size.width,
  );
}

/** Closes a page. A probe that still runs is stopped with it. */
function close(model: Model, { page, about, probed, from }: PageDialog): Update {
  if (from) return showTimeline(model, from.back);
  const isProbing = page === "probe" && !probed && model.info.connected;
  return {
    ...show(model, null),
    effects: isProbing ? [{ kind: "stop-probe", projector: about[0]! }] : [],
  };
}

function contentOf(model: Model, dialog: PageDialog): { title: string; lines: Line[] } {
  const { page, about } = dialog;
  if (page === "help") return { title: "Keys", lines: helpLines(model) };
  if (page === "agenda") return { title: "Agenda", lines: agendaLines(model) };
  if (page === "messages") return { title: "Messages, newest first", lines: messageLines(model) };
  if (page === "probe") return { title: `Probe of ${about[0]}`, lines: probeLines(model, dialog) };
  if (page === "history") {
    const end = dialog.from ? ` until ${pastTime(dialog.from.until, model.now)}` : "";
    const who = about.length > 0 ? whom(about) : "all projectors";
    const title = `History of ${who}${end}, newest first`;
    return { title, lines: historyLines(model, dialog) };
  }
  const state = findIn(model.roster, about[0]!);
  const lines = state ? detailLines(state, model, dialog) : [["   It has left the inventory."]];
  return { title: about[0]!, lines };
}

/** Help, messages, details, history, the agenda and a probe. */
export const pageDialog: DialogBehaviour<PageDialog> = {
  takesText: false,
  place: "page",
  update(model, dialog, key) {
    if (key === "r" && dialog.page === "history") {
      return showHistory(model, dialog.about, !dialog.showsReadings, dialog.from);
    }
    const height = pageHeight(model);
    const step = key === " " ? height : stepOf(key, height);
    if (step === undefined) {
      return ["q", "enter", "?", "!", "h", "H", "A"].includes(key)
        ? close(model, dialog)
        : { model };
    }
    const places = contentOf(model, dialog).lines.length - height + 1;
    return show(model, { ...dialog, scroll: moved(dialog.scroll, step, places) });
  },
  escape: close,
  view(model, dialog, height) {
    const { title, lines } = contentOf(model, dialog);
    const top = moved(dialog.scroll, 0, lines.length - height + 1);
    const where = lines.length > height
      ? `lines ${top + 1}-${top + height} of ${lines.length}`
      : "";
    return [rule(model.size.width, title, where), ...fitLines(height, lines.slice(top))];
  },
  hints: ({ page, showsReadings }) => [
    ["up down", "scroll"],
    ["space", "next page"],
    ...page === "history" ? [["r", `${showsReadings ? "hide" : "show"} readings`] as const] : [],
    ["esc", "back"],
  ],
};
