import { lampHours, type ProjectorState } from "../../fleet/mod.ts";
import * as term from "../../terminal/mod.ts";
import { BOLD, CYAN, GREEN, type Line, PLAIN, RED, REVERSE, YELLOW } from "../../terminal/mod.ts";
import type { Span, Style } from "../../terminal/mod.ts";
import { wallOf } from "../model/layout.ts";
import type { Model } from "../model/model.ts";
import { FLAGS, MORE_FLAGS, NEEDS_A_LOOK } from "../model/row_flags.ts";
import type { Shelf, WallPlan } from "../model/wall_plan.ts";
import { clipLine, fitLines, packed } from "./parts.ts";
import { errorBars, nameSpan, remarksOn } from "./table.ts";
import { tagged, tagText } from "./tags.ts";
import { tally, troubledAmong, troublesOf, troubleSpans } from "./troubles.ts";
import { inputWord, isStale, muteWord, nameOf, powerSpan } from "./words.ts";

/** The sign of each condition. Its shape alone tells it from the others. */
export const SIGNS = {
  "on": ["●", GREEN],
  "standby": ["·", PLAIN],
  "warming or cooling": ["◐", YELLOW],
  "needs a look": ["!", YELLOW | BOLD],
  "offline": ["×", RED | BOLD],
  "not known": ["?", PLAIN],
  "disabled": ["○", PLAIN],
} as const satisfies Record<string, Span>;

/** What a narrow legend calls the signs that have long names. */
const SHORT_WORDS: Record<string, string> = {
  "warming or cooling": "warming",
  "needs a look": "look",
} satisfies Partial<Record<keyof typeof SIGNS, string>>;

function signOf(state: ProjectorState, flags: number, model: Model): readonly [string, Style] {
  if (flags & FLAGS.disabled) return SIGNS.disabled;
  if (flags & FLAGS.offline) return SIGNS.offline;
  if (flags & FLAGS.error) return [SIGNS["needs a look"][0], RED | BOLD];
  if (flags & NEEDS_A_LOOK) return SIGNS["needs a look"];
  if (flags & FLAGS.unknown || isStale(state, model)) return SIGNS["not known"];
  if (flags & FLAGS.on) return SIGNS.on;
  if (flags & FLAGS.standby) return SIGNS.standby;
  return SIGNS["warming or cooling"];
}

function boxTile(model: Model, row: number, { width, height }: term.Size): Line[] {
  const place = model.rows[row]!;
  const state = model.roster.list[place]!;
  const flags = model.flags[place]!;
  const inner = width - 5;
  const isCursor = row === model.cursor;
  const [sign, frame] = signOf(state, flags, model);
  const isOnline = state.link === "online";
  const lead = `${isCursor ? ">" : ""}${model.marks.has(state.name) ? "*" : ""}`;
  const name = nameSpan(
    state,
    model,
    Math.min(inner - lead.length, term.widthOf(nameOf(state, model))),
    isCursor,
  );
  const power: Line = [[sign, frame], " ", powerSpan(state, model)];
  const input = isOnline && state.power === "on" ? inputWord(state, model) : "";
  // The power line says that it is offline, so the troubles leave that out.
  const otherFlags = state.link === "offline" ? flags & ~MORE_FLAGS.lost : flags;
  const troubles = troubleSpans(troublesOf(state, otherFlags));
  const remarks = [isOnline && muteWord(state), ...remarksOn(state, model)];
  const doing = remarks.filter(Boolean).join(", ");
  const hours = lampHours(state);
  const lamp = hours === null ? "" : `  ${hours}h`;
  const health: Line = isOnline ? [...errorBars(state, model, ""), lamp] : [state.problem ?? ""];
  const news: Line[] = [troubles, [[doing, CYAN]] as Line].filter((line) =>
    term.lineWidth(line) > 0
  );
  const mustShareLine = height === 4 && news.length > 1;
  const shortNews: Line[] = mustShareLine ? [[...news[0]!, " ", ...news[1]!]] : news;
  const body: Line[] = height >= 7
    ? [power, [input], health, ...news]
    : [[...power, `  ${input}`], ...shortNews, health];
  const rest = "─".repeat(Math.max(0, inner - lead.length - term.widthOf(name[0])));
  const side: Span = ["│", frame];
  return [
    [["┌ ", frame], [lead, BOLD], [name[0], name[1] | BOLD], [` ${rest}┐ `, frame]],
    ...fitLines(height - 2, body)
      .map((line) => [side, " ", ...clipLine(line, inner, true), " ", side, " "]),
    [[`└${"─".repeat(inner + 2)}┘ `, frame]],
  ];
}

function smallTile(model: Model, row: number, { form, tile: { width } }: WallPlan): Line {
  const place = model.rows[row]!;
  const state = model.roster.list[place]!;
  const [sign, style] = signOf(state, model.flags[place]!, model);
  const isCursor = row === model.cursor;
  const isMarked = model.marks.has(state.name);
  if (form === "cell") return [[sign, isCursor ? style | REVERSE : style], isMarked ? "*" : " "];
  const [name, look] = nameSpan(state, model, width - 4, isCursor);
  const colour = model.flags[place]! & NEEDS_A_LOOK ? style : PLAIN;
  const cursorSign = isCursor ? ">" : " ";
  return [
    [isMarked ? "*" : cursorSign, BOLD],
    [`${sign} `, style],
    [name, look | colour],
    " ",
  ];
}

/** Tiles of one cell each. Neighbours of one style are one span, since there may be thousands. */
function cellSpans(model: Model, { rows, labels }: Shelf): Span[] {
  const { roster: { list }, flags, marks, cursor } = model;
  const spans: Span[] = [];
  let run: [text: string, style: Style, tag: string] | undefined;
  rows.forEach((index, at) => {
    const place = model.rows[index]!;
    const [sign, style] = signOf(list[place]!, flags[place]!, model);
    // With no room for a margin, a mark shows as the cursor does.
    const isLit = index === cursor || (marks.size > 0 && marks.has(list[place]!.name));
    const look = isLit ? style | REVERSE : style;
    const label = labels.get(at);
    if (label) spans.push([label, BOLD]);
    if (!label && run?.[1] === look) {
      run[0] += sign;
    } else {
      run = [sign, look, tagText({ kind: "cells", index })];
      spans.push(run);
    }
  });
  return spans;
}

function shelfLines(model: Model, plan: WallPlan, shelf: Shelf): Line[] {
  const hasCursor = plan.shelves[plan.shelfOf[model.cursor]!] === shelf;
  const cursorSign = hasCursor ? ">" : " ";
  const lead: Span = plan.form === "cell" ? [` ${cursorSign}`, BOLD] : " ";
  if (plan.tile.width === 1) return [[lead, ...cellSpans(model, shelf)]];
  const tiles = shelf.rows.map((index, at) => {
    const label: Span = [shelf.labels.get(at) ?? "", BOLD];
    const lines = plan.form === "box"
      ? boxTile(model, index, plan.tile)
      : [smallTile(model, index, plan)];
    return lines.map((line): Line => [label, ...tagged(line, { kind: "row", index })]);
  });
  return Array.from(
    { length: plan.tile.height },
    (_, y) => [lead, ...tiles.flatMap((tile) => tile[y]!)],
  );
}

const troubledOfFlags = new WeakMap<
  Int32Array,
  { rows: Model["rows"]; troubled: number[]; sums: string[] }
>();

/** What needs a look, by name as far as there is room, and the rest by number. */
function sideLines(model: Model, width: number, height: number): Line[] {
  const { flags, rows, roster } = model;
  let known = troubledOfFlags.get(flags);
  if (known?.rows !== rows) {
    const troubled = troubledAmong(model, rows.keys());
    const sums = tally(model, troubled).map(({ text }) => text);
    known = { rows, troubled, sums };
    troubledOfFlags.set(flags, known);
  }
  const { troubled, sums } = known;
  if (troubled.length === 0) return [[["Nothing needs a look", GREEN]]];
  const totals = troubled.length < height
    ? []
    : packed(["In all:", ...sums], width).slice(0, height >> 1);
  // The totals come after a line that says how many are not named.
  const totalLines = totals.length > 0 ? totals.length + 1 : 0;
  const named = troubled.slice(0, Math.max(0, height - 1 - totalLines));
  const names = named.map((row) => nameOf(roster.list[rows[row]!]!, model));
  const nameWidth = Math.min(
    width - 10,
    Math.max(8, width - 13),
    Math.max(0, ...names.map(term.widthOf)),
  );
  return [
    [[`NEEDS A LOOK (${troubled.length})`, BOLD]],
    ...named.map((index) => {
      const state = roster.list[rows[index]!]!;
      const name = nameSpan(state, model, nameWidth, index === model.cursor);
      const line = [name, " ", ...troubleSpans(troublesOf(state, flags[rows[index]!]!))];
      return tagged(clipLine(line, width), { kind: "row", index });
    }),
    ...totals.length > 0
      ? [`and ${troubled.length - named.length} more`, ...totals].map((text) => [text])
      : [],
  ];
}

function legend(width: number): Line {
  const isNarrow = width < 90;
  const signs = Object.entries(SIGNS).slice(0, isNarrow ? 5 : 6);
  const label = (words: string): string => isNarrow ? SHORT_WORDS[words] ?? words : words;
  return ["  ", ...signs.flatMap(([words, sign]) => [sign, ` ${label(words)}  `])];
}

/** A line of explanation, and `height` lines of tiles. */
export function wallView(model: Model, height: number): Line[] {
  const plan = wallOf(model);
  const shelves = plan.shelves.slice(model.top, model.top + Math.ceil(height / plan.tile.height));
  const tiles = fitLines(height, shelves.flatMap((shelf) => shelfLines(model, plan, shelf)));
  if (plan.sideWidth === 0) return [[], ...tiles];
  const width = model.size.width - plan.sideWidth;
  const side = sideLines(model, plan.sideWidth - 3, height + 1);
  return [legend(width), ...tiles]
    .map((line, y) => [...clipLine(line, width, true), " │ ", ...side[y] ?? []]);
}
