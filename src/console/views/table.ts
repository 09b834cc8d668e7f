import { faultsIn, hasWornLamp, lampHours, type ProjectorState } from "../../fleet/mod.ts";
import { NO_SIGNAL, PARTS } from "../../pjlink/mod.ts";
import { formatAddress } from "../../platform/address.ts";
import { describeAnnotations, describeUnmet } from "../../projector/state.ts";
import * as term from "../../terminal/mod.ts";
import {
  BOLD,
  CYAN,
  type Line,
  MAGENTA,
  PLAIN,
  RED,
  type Span,
  type Style,
  YELLOW,
} from "../../terminal/mod.ts";
import { shortSpan } from "../../text/phrases.ts";
import type { Model } from "../model/model.ts";
import { type Columns, columnsFor, WORDY_BARS } from "./columns.ts";
import { fitLines } from "./parts.ts";
import { tagged } from "./tags.ts";
import * as words from "./words.ts";
import { describeBriefly, giverOf, isStale, LEVEL_LOOKS } from "./words.ts";

/** What a full lamp bar stands for where the inventory gives no life. */
const NOMINAL_LAMP_HOURS = 5000;
/** Power, input, mute and faults. */
const KEPT_COLUMNS = 4;

function cell(width: number, text: string, style: Style = PLAIN): Span[] {
  return width === 0 ? [] : [[term.fit(text, width), style], " "];
}

function headings(columns: Columns): Line {
  const { bars, fault, lampBar, lampHours } = columns;
  const letters = PARTS
    .map((part) =>
      bars === WORDY_BARS ? words.partWord(part).toUpperCase() : words.PART_LETTERS[part]
    )
    .join(bars > PARTS.length ? " " : "");
  return [
    "   ",
    ...cell(columns.name, "NAME", BOLD),
    ...cell(columns.power, "POWER", BOLD),
    ...cell(columns.input, "INPUT", BOLD),
    ...cell(columns.mute, "MUTE", BOLD),
    ...cell(bars, letters, BOLD),
    ...cell(fault, bars ? "" : "FAULT", BOLD),
    ...cell(lampBar > 0 ? lampBar + lampHours + 1 : 0, "LAMP", BOLD),
    ...cell(columns.address, "ADDRESS", BOLD),
    ...cell(columns.model, "MODEL", BOLD),
    ...cell(columns.groups, "GROUPS", BOLD),
    ...cell(columns.queue >= 5 ? 5 : 0, "QUEUE", BOLD),
  ];
}

/** A bar for each part of ERST, with `gap` between them; with "words", each is as long as its word. */
export function errorBars(state: ProjectorState, model: Model, gap: "" | " " | "words"): Span[] {
  const errors = isStale(state, model) ? null : state.errors;
  return PARTS.map((part, index): Span => {
    const { bar, style } = LEVEL_LOOKS[errors?.[part] ?? "unknown"];
    const length = gap === "words" ? words.partWord(part).length : 1;
    return [
      (index > 0 && gap ? " " : "") + (errors?.[part] ? bar.repeat(length) : bar.padEnd(length)),
      style,
    ];
  });
}

function barGap({ bars }: Columns): "" | " " | "words" {
  if (bars === WORDY_BARS) return "words";
  return bars > PARTS.length ? " " : "";
}

function errorCells(state: ProjectorState, model: Model, columns: Columns): Span[] {
  const errors = isStale(state, model) ? null : state.errors;
  const [worst] = faultsIn(state.errors ?? state.oldErrors?.errors);
  const bars = columns.bars === 0 ? [] : [...errorBars(state, model, barGap(columns)), " "];
  if (worst) {
    return [
      ...bars,
      ...cell(columns.fault, words.faultWord(worst), LEVEL_LOOKS[worst.level].style),
    ];
  }
  if (state.problem) return [...bars, ...cell(columns.fault, "ERR4", RED | BOLD)];
  const isOk = errors && PARTS.every((part) => errors[part] === "ok");
  return [...bars, ...cell(columns.fault, isOk ? "ok" : "?")];
}

function lampCells(state: ProjectorState, { lampBar, lampHours: digits }: Columns): Span[] {
  const hours = lampHours(state);
  if (lampBar === 0) return [];
  if (hours === null) return cell(lampBar + digits + 1, state.lamps ? "no lamp" : "?");
  const share = hours / (state.lampLifeHours ?? NOMINAL_LAMP_HOURS);
  // The bar is full only once the lamp's life is over.
  const filled = share < 1 ? Math.min(lampBar - 1, Math.round(share * lampBar)) : lampBar;
  const wornStyle = share >= 1 ? RED : YELLOW;
  const style = hasWornLamp(state) ? wornStyle : PLAIN;
  return [
    ...cell(lampBar, "█".repeat(filled).padEnd(lampBar, "░"), style),
    ...cell(digits, `${hours}h`.padStart(digits), style),
  ];
}

/** What is queued for a projector, and what else is so for a time. */
export function remarksOn(state: ProjectorState, model: Model, waitsFor = ""): string[] {
  const { oldErrors, queue, seenAt, link } = state;
  const stale = link === "online" && isStale(state, model);
  const hasOldFault = link === "online" && !stale && oldErrors &&
    faultsIn(oldErrors.errors).length > 0;
  return [
    ...queue.map((command) => describeBriefly(command) + waitsFor + giverOf(command, model)),
    ...describeAnnotations({ ...state, expected: null }, model.now),
    ...stale ? [`stale ${shortSpan(model.now - (seenAt ?? model.now))}`] : [],
    ...hasOldFault ? [`fault ${shortSpan(model.now - oldErrors.at)} old`] : [],
    ...state.frozen && link === "online" ? ["frozen"] : [],
  ];
}

/** Why a projector's only command waits, as ": reason"; else empty. */
function waitReason({ queue }: ProjectorState): string {
  if (queue.length !== 1) return "";
  const { state, waitsFor, detail } = queue[0]!;
  return state === "waiting" && waitsFor !== "effect" ? `: ${detail}` : "";
}

function remarks(state: ProjectorState, model: Model, columns: Columns): string {
  const { queue, expected } = state;
  const reason = columns.queue >= 26 ? waitReason(state) : "";
  return [
    queue.length === 0 && describeUnmet(expected),
    ...remarksOn(state, model, reason),
    columns.mute === 0 && words.muteWord(state),
    state.resolution === NO_SIGNAL && NO_SIGNAL,
  ].filter(Boolean).join(", ");
}

function onlineCells(state: ProjectorState, model: Model, columns: Columns): Span[] {
  const { power, mute } = state;
  const mayBeLit = power === "on" || power === null;
  const muted = !mute && mayBeLit ? "?" : words.muteWord(state);
  const groups: Span[][] = [
    cell(columns.power, ...words.powerSpan(state, model)),
    cell(columns.input, words.inputWord(state, model)),
    cell(columns.mute, muted, isStale(state, model) || muted === "?" ? PLAIN : MAGENTA | BOLD),
    errorCells(state, model, columns),
    lampCells(state, columns),
    cell(columns.address, formatAddress(state)),
    cell(columns.model, [state.manufacturer, state.model].filter(Boolean).join(" ")),
    cell(columns.groups, state.groups.join(", ")),
  ];
  const text = remarks(state, model, columns);
  let room = columns.queue;
  // In a narrow window, the remarks take the room of the last columns, but not that of the faults.
  const wanted = Math.min(term.widthOf(text), 14);
  while (room < wanted && groups.length > KEPT_COLUMNS) {
    room += term.lineWidth(groups.pop()!);
  }
  return [...groups.flat(), [term.clip(text, room), CYAN]];
}

function absentCells(state: ProjectorState, model: Model, columns: Columns): Span[] {
  const lastSeen = state.power && !state.wentSilentGoingOff && `last seen ${state.power}`;
  const story = [
    ...state.queue.map(describeBriefly),
    ...describeAnnotations(state, model.now),
    lastSeen,
    state.problem,
  ].filter(Boolean).join("; ");
  const room = model.size.width - columns.name - columns.power - 5;
  return [...cell(columns.power, ...words.powerSpan(state, model)), term.clip(story, room)];
}

/** The cursor and the mark, in front of a line. */
export function margin(isCursor: boolean, isMarked: boolean): Span {
  return [` ${isCursor ? ">" : " "}${isMarked ? "*" : " "}`, BOLD];
}

/** A name in exactly `width` cells. One that is cut keeps its last word, which is often a number. */
export function nameSpan(
  state: ProjectorState,
  model: Model,
  width: number,
  isCursor: boolean,
): readonly [string, Style] {
  const name = words.nameOf(state, model);
  const number = term.widthOf(name) > width ? name.match(/[\d.:-]*\d$/)?.[0] : undefined;
  const tail = number?.slice(-(width >> 1)) ?? "";
  const text = term.fit(name.slice(0, name.length - tail.length), width - tail.length) + tail;
  const isPicked = isCursor && !model.log.focused;
  return [text, (isPicked ? term.REVERSE : PLAIN) | (model.marks.has(state.name) ? BOLD : PLAIN)];
}

function row(model: Model, index: number, columns: Columns): Line {
  const state = model.roster.list[model.rows[index]!]!;
  const isCursor = index === model.cursor;
  return tagged([
    margin(isCursor, model.marks.has(state.name)),
    nameSpan(state, model, columns.name, isCursor),
    " ",
    ...(state.link === "online" ? onlineCells : absentCells)(state, model, columns),
  ], { kind: "line", index });
}

function emptyNotice(model: Model): string {
  if (model.roster.list.length > 0) {
    return `Nothing matches "${model.filter}". Esc clears the filter.`;
  }
  const canAdd = model.canEdit && !model.kiosk && !model.info.readOnly;
  return `No projectors yet.${canAdd ? " Press a to add one, or d to discover them." : ""}`;
}

/** The column headings, and the `height` rows that are on the screen. */
export function tableView(model: Model, height: number): Line[] {
  const columns = columnsFor(model);
  const count = Math.min(height, model.rows.length - model.top);
  const rows = model.rows.length === 0
    ? term.wrap(emptyNotice(model), model.size.width - 4).map((text) => [`   ${text}`])
    : Array.from({ length: count }, (_, offset) => row(model, model.top + offset, columns));
  return [headings(columns), ...fitLines(height, rows)];
}
