import { findIn } from "../../fleet/mod.ts";
import type { LinkSummary, Story } from "../../fleet/services.ts";
import { wallAt, zoneOf } from "../../platform/zones.ts";
import {
  BOLD,
  clip,
  fit,
  type Line,
  PLAIN,
  REVERSE,
  type Span,
  YELLOW,
} from "../../terminal/mod.ts";
import { dayAndMinute, lossShare, pastTime, shortDelay } from "../../text/phrases.ts";
import type { Model, TimelineDialog } from "../model/model.ts";
import {
  cursorSlot,
  cursorSpan,
  planTimeline,
  READOUT_LINES,
  type TimelinePlan,
  ZOOMS,
} from "../model/timeline.ts";
import { clipLine, fitLines, rule } from "./parts.ts";
import { readout } from "./readout.ts";
import { STRIP_SIGNS } from "./story.ts";
import { tagged } from "./tags.ts";
import { nameOf } from "./words.ts";

const MINUTE_MS = 60_000;
const DAY_MS = 1440 * MINUTE_MS;
/** The distances between the labels of the scale. The first that leaves room for them is taken. */
const LABEL_STEPS_MS = [10, 15, 30, 180, 360, 720, 1440, 2880].map((count) => count * MINUTE_MS);
const NOTABLE_LOSS = 0.02;

/** The scale, with labels at round times. Each begins at its slot. */
function scale({ since, slotMs, slots }: TimelinePlan): string {
  const hasRoom = (ms: number): boolean => ms / slotMs >= (ms >= DAY_MS ? 4 : 8);
  const stepMs = LABEL_STEPS_MS.find(hasRoom) ?? LABEL_STEPS_MS.at(-1)!;
  const wall = (slot: number): number => wallAt(zoneOf(null), since + slot * slotMs);
  let text = "";
  for (let slot = 0; slot < slots; slot++) {
    const round = Math.ceil(wall(slot) / stepMs) * stepMs;
    if (round >= wall(slot) + slotMs || text.length > slot) continue;
    const [weekday, , time] = dayAndMinute(round, "UTC").split(" ");
    const label = slots * slotMs > DAY_MS && time === "00:00" ? weekday! : time!;
    if (slot + label.length < slots - "now".length) text = text.padEnd(slot) + label;
  }
  return `${text.padEnd(slots - "now".length)}now`;
}

function columns(lost: string, reply: string, slowest: string): string[] {
  return [lost.padStart(6), reply.padStart(8), slowest.padStart(8)];
}

function figures(link: LinkSummary | null | undefined): Span[] {
  if (!link?.polls) return columns("-", "-", "-");
  const delay = (ms: number | null): string => ms === null ? "-" : shortDelay(ms);
  const [lost, ...rest] = columns(lossShare(link), delay(link.replyMs), delay(link.slowestMs));
  return [[lost!, link.failedPolls >= NOTABLE_LOSS * link.polls ? YELLOW | BOLD : PLAIN], ...rest];
}

function strip(story: Story | undefined, slots: number, cursor: number | undefined): Span[] {
  if (story?.strip.length !== slots) return [" ".repeat(slots)];
  return story.strip.map((condition, slot) => {
    const [sign, style] = STRIP_SIGNS[condition];
    // A full block in reverse would be an empty cell, so it loses its colour instead.
    if (slot !== cursor) return [sign, style];
    return [sign, condition === "on" ? PLAIN : style | REVERSE];
  });
}

/** A pointer under the cursor's slot, with its time on the side that has room. */
function pointer(model: Model, dialog: TimelineDialog, plan: TimelinePlan): Line {
  const column = 4 + plan.nameWidth + cursorSlot(plan, dialog);
  const label = pastTime(cursorSpan(plan, dialog)[0], model.now);
  return column > label.length + 1
    ? [`${label} `.padStart(column), ["^", BOLD]]
    : [" ".repeat(column), ["^", BOLD], ` ${label}`];
}

function legend(): Line {
  const entries = Object.entries(STRIP_SIGNS)
    .flatMap(([word, sign]) => ["  ", sign, word === "unknown" ? " not watched" : ` ${word}`]);
  return [" ", ...entries];
}

/** The whole page: a title, and `height` lines. */
export function timelineView(model: Model, dialog: TimelineDialog, height: number): Line[] {
  const { width } = model.size;
  const plan = planTimeline(model, dialog);
  const { names, row, top } = dialog;
  const rows = names.slice(top, top + plan.rows).map((name, offset): Line => {
    const isCursor = top + offset === row;
    const story = dialog.stories.get(name);
    const state = findIn(model.roster, name);
    const cursor = isCursor ? cursorSlot(plan, dialog) : undefined;
    return tagged([
      isCursor ? " > " : "   ",
      [fit(state ? nameOf(state, model) : name, plan.nameWidth), isCursor ? REVERSE : PLAIN],
      " ",
      ...strip(story, plan.slots, cursor),
      ...plan.hasFigures && story ? figures(story.link) : [],
    ], { kind: "choice", index: top + offset });
  });
  const said = readout(model, dialog, plan);
  const shown = said.slice(0, READOUT_LINES).map((text, index): Line => {
    const isCut = index === READOUT_LINES - 1 && said.length > READOUT_LINES;
    const more = isCut ? `  (+${said.length - READOUT_LINES}; Enter shows all)` : "";
    return ["   ", [clip(text, width - 4 - more.length), index === 0 ? BOLD : PLAIN], more];
  });
  const headings = plan.hasFigures ? columns("LOST", "REPLY", "SLOWEST") : [];
  const remarks = [
    ZOOMS[dialog.zoom]!.title,
    model.filter !== "" && `/${clip(model.filter, 16)}`,
    names.length > plan.rows && `row ${row + 1}/${names.length}`,
  ];
  const body: Line[] = [
    [" ".repeat(4 + plan.nameWidth), scale(plan), ...headings],
    ...rows,
    pointer(model, dialog, plan),
    ...shown,
  ];
  return [
    rule(width, "Timeline", remarks.filter(Boolean).join(" ─ ")),
    ...fitLines(height - 1, body),
    clipLine(legend(), width),
  ];
}
