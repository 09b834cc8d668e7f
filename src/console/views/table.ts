import { faultsIn, hasWornLamp, lampHours, type ProjectorState } from "../../fleet/mod.ts";
import { NO_SIGNAL, PARTS } from "../../pjlink/mod.ts";
import { formatAddress } from "../../platform/address.ts";
import { describeAnnotations } from "../../projector/state.ts";
import * as term from "../../terminal/mod.ts";
import {
  BOLD,
  CYAN,
  GREEN,
  type Line,
  MAGENTA,
  PLAIN,
  RED,
  type Span,
  type Style,
  YELLOW,
} from "../../terminal/mod.ts";
import { shortSpan } from "../../text/phrases.ts";
import type { Model } from "../model.ts";
import { type Columns, columnsFor } from "./columns.ts";
import { exactly } from "./parts.ts";
import { briefly, giverOf, isStale, LEVEL_LOOKS } from "./words.ts";

/** What a full lamp bar stands for where the inventory gives no life. */
const NOMINAL_LAMP_HOURS = 5000;
const POWER_STYLES = { on: GREEN | BOLD, standby: PLAIN, warming: YELLOW, cooling: CYAN };
const LINK_WORDS = {
  "connecting": ["connecting", PLAIN],
  "offline": ["OFFLINE", RED | BOLD],
  "auth-failed": ["PASSWORD", RED | BOLD],
  "disabled": ["disabled", PLAIN],
} as const;

function cell(width: number, text: string, style: Style = PLAIN): Span[] {
  return width === 0 ? [] : [[term.fit(text, width), style], " "];
}

function headings(columns: Columns): Line {
  const { bars, fault, lampBar, lampHours } = columns;
  const letters = PARTS.map((part) => part[0]!.toUpperCase()).join(bars > PARTS.length ? " " : "");
  return [
    "   ",
    ...cell(columns.name, "NAME", BOLD),
    ...cell(columns.power, "POWER", BOLD),
    ...cell(columns.input, "INPUT", BOLD),
    ...cell(columns.mute, "MUTE", BOLD),
    ...cell(bars, letters, BOLD),
    ...cell(fault, bars ? "" : "FAULT", BOLD),
    ...cell(lampBar && lampBar + lampHours + 1, "LAMP", BOLD),
    ...cell(columns.address, "ADDRESS", BOLD),
    ...cell(columns.model, "MODEL", BOLD),
    ...cell(columns.groups, "GROUPS", BOLD),
    ...cell(columns.queue >= 5 ? 5 : 0, "QUEUE", BOLD),
  ];
}

/** What the audience does not get to see or hear, the most glaring first. */
function pictureWords(state: ProjectorState): string[] {
  const { mute, frozen, resolution, blanksPictureOnly } = state;
  return [
    mute?.video && (mute.audio || blanksPictureOnly ? "BLANK" : "VIDEO"),
    frozen && "frozen",
    resolution === NO_SIGNAL && NO_SIGNAL,
    mute?.audio && !mute.video && "AUDIO",
  ].filter((word) => typeof word === "string");
}

function errorCells(state: ProjectorState, columns: Columns, stale: boolean): Span[] {
  const errors = stale ? null : state.errors;
  const [worst] = faultsIn(state.errors ?? state.oldErrors?.errors);
  const gap = columns.bars > PARTS.length ? " " : "";
  const bars = columns.bars === 0 ? [] : PARTS.map((part, index): Span => {
    const { bar, style } = LEVEL_LOOKS[errors?.[part] ?? "unknown"];
    return [bar + (index === PARTS.length - 1 ? " " : gap), style];
  });
  if (worst) {
    const word = worst.part === "temperature" ? "temp" : worst.part;
    const shown = worst.level === "error" ? word.toUpperCase() : word;
    return [...bars, ...cell(columns.fault, shown, LEVEL_LOOKS[worst.level].style)];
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
  const filled = Math.min(
    lampBar,
    share < 1 ? Math.min(lampBar - 1, Math.round(share * lampBar)) : lampBar,
  );
  const style = !hasWornLamp(state) ? PLAIN : share >= 1 ? RED : YELLOW;
  return [
    ...cell(lampBar, "█".repeat(filled).padEnd(lampBar, "░"), style),
    ...cell(digits, `${hours}h`.padStart(digits), style),
  ];
}

function remarks(state: ProjectorState, model: Model, stale: boolean, columns: Columns): string {
  const { oldErrors, queue, seenAt } = state;
  const waitsFor = columns.queue >= 26 && queue.length === 1 && queue[0]!.state === "waiting" &&
    queue[0]!.waitsFor !== "effect" && `: ${queue[0]!.detail}`;
  const hasOldFault = !stale && oldErrors && faultsIn(oldErrors.errors).length > 0;
  return [
    ...queue.map((command) => briefly(command) + (waitsFor || "") + giverOf(command, model)),
    ...describeAnnotations(queue.length > 0 ? { ...state, expected: null } : state, model.now),
    ...stale ? [`stale ${shortSpan(model.now - (seenAt ?? model.now))}`] : [],
    ...hasOldFault ? [`fault ${shortSpan(model.now - oldErrors.at)} old`] : [],
    ...pictureWords(state).slice(columns.mute > 0 ? 1 : 0),
  ].join(", ");
}

function onlineCells(state: ProjectorState, model: Model, columns: Columns): Span[] {
  const { power, powerSince, input } = state;
  const stale = isStale(state, model);
  const old = stale ? "~" : "";
  const isChanging = (power === "warming" || power === "cooling") && !stale;
  const span = isChanging ? ` ${shortSpan(model.now - (powerSince ?? model.now))}` : "";
  const unknown = power === "on" || power === null ? "?" : "-";
  const picture = pictureWords(state)[0] ?? (state.mute || unknown === "-" ? "" : "?");
  const groups: Span[][] = [
    cell(
      columns.power,
      power ? old + power.toUpperCase() + span : "?",
      power && !stale ? POWER_STYLES[power] : PLAIN,
    ),
    cell(columns.input, input ? old + input.name : unknown),
    cell(columns.mute, picture, stale || picture === "?" ? PLAIN : MAGENTA | BOLD),
    errorCells(state, columns, stale),
    lampCells(state, columns),
    cell(columns.address, formatAddress(state)),
    cell(columns.model, [state.manufacturer, state.model].filter(Boolean).join(" ")),
    cell(columns.groups, state.groups.join(", ")),
  ];
  const text = remarks(state, model, stale, columns);
  let room = columns.queue;
  // In a narrow window, what is going on now matters more than lamp hours.
  while (room < Math.min(term.widthOf(text), 14) && groups.length > 1 && groups.length !== 4) {
    room += term.lineWidth(groups.pop()!);
  }
  return [...groups.flat(), [term.clip(text, room), CYAN]];
}

function absentCells(state: ProjectorState, model: Model, columns: Columns): Span[] {
  const [word, style] = LINK_WORDS[state.link as keyof typeof LINK_WORDS];
  const age = state.link === "offline"
    ? ` ${shortSpan(model.now - (state.seenAt ?? state.linkSince))}`
    : "";
  const lastSeen = state.power && `last seen ${state.power}`;
  const story = [
    ...state.queue.map(briefly),
    ...describeAnnotations(state, model.now),
    lastSeen && !state.problem?.includes("last seen") && lastSeen,
    state.problem,
  ].filter(Boolean).join("; ");
  const room = model.size.width - columns.name - columns.power - 5;
  return [...cell(columns.power, word + age, style), term.clip(story, room)];
}

function row(model: Model, index: number, columns: Columns): Line {
  const state = model.roster.list[model.rows[index]!]!;
  const isCursor = index === model.cursor;
  const isMarked = model.marks.has(state.name);
  const style = (isCursor && !model.log.focused ? term.REVERSE : PLAIN) | (isMarked ? BOLD : PLAIN);
  return [
    [` ${isCursor ? ">" : " "}${isMarked ? "*" : " "}`, BOLD],
    ...cell(columns.name, state.name, style),
    ...(state.link === "online" ? onlineCells : absentCells)(state, model, columns),
  ];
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
  const columns = columnsFor(model.size.width, model.roster);
  const count = Math.min(height, model.rows.length - model.top);
  const rows = model.rows.length === 0
    ? term.wrap(emptyNotice(model), model.size.width - 4).map((text) => [`   ${text}`])
    : Array.from({ length: count }, (_, offset) => row(model, model.top + offset, columns));
  return [headings(columns), ...exactly(height, rows)];
}
