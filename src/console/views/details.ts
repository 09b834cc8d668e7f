import {
  type Command,
  describeAction,
  describeMute,
  knownInputs,
  type ProjectorState,
} from "../../fleet/mod.ts";
import { POLLED_VALUES, polledKeys } from "../../projector/polled_values.ts";
import { describeUnmet } from "../../projector/state.ts";
import type { Story } from "../../fleet/services.ts";
import { dueAt } from "../../history/lamps.ts";
import { PARTS, type QueryKey } from "../../pjlink/mod.ts";
import { formatAddress } from "../../platform/address.ts";
import { clip, type Line, lineWidth, RED, type Span, wrap } from "../../terminal/mod.ts";
import { dateAndTime, dayOf, shortSpan, timeOfDay } from "../../text/phrases.ts";
import type { Model, PageDialog } from "../model/model.ts";
import { linkLines } from "./link.ts";
import { rule } from "./parts.ts";
import { storyLegend, stripLines, tripWords } from "./story.ts";
import { isStale, LEVEL_LOOKS, nameOf } from "./words.ts";

export const LABEL_WIDTH = 14;

/** The values that have a place or a wording of their own on the page. */
const PLACED_VALUES: readonly QueryKey[] = [
  "power",
  "input",
  "mute",
  "errors",
  "lamps",
  "inputs",
  "resolution",
  "frozen",
  "filterHours",
  "lampModels",
  "filterModels",
];
/** Each of the others gets a line at the end. */
const PLAIN_VALUES = polledKeys().filter((key) => !PLACED_VALUES.includes(key));

function errorBars(state: ProjectorState, model: Model, brief: boolean): Span[][] {
  const errors = state.link === "online" && !isStale(state, model) ? state.errors : null;
  return PARTS.map((part) => {
    const level = errors?.[part] ?? "unknown";
    const { bar, style } = LEVEL_LOOKS[level];
    const hours = part === "filter" && state.filterHours !== null && !brief
      ? ` ${state.filterHours}h`
      : "";
    const label = brief && part === "temperature" ? "temp" : part;
    return [`${label} `, [level === "unknown" ? bar : `${bar} ${level}`, style], hours];
  });
}

/** The two lines under the table, about the cursor's projector. */
export function stripView(state: ProjectorState | undefined, model: Model): Line[] {
  const { width } = model.size;
  if (!state) return [[` ${"─".repeat(width - 2)}`], []];
  const identity = [
    [state.manufacturer, state.model].filter(Boolean).join(" "),
    state.class && `class ${state.class}`,
    formatAddress(state),
  ].filter(Boolean).join(", ");
  const bars = (
    brief: boolean,
  ): Line => [
    " ",
    ...errorBars(state, model, brief).flatMap((spans, i) => [i && !brief ? "   " : "  ", ...spans]),
  ];
  const roomy = bars(false);
  const fitting = lineWidth(roomy) <= width ? roomy : bars(true);
  const body: Line = state.problem ? ["   ", [clip(state.problem, width - 3), RED]] : fitting;
  return [rule(width, nameOf(state, model), identity), body];
}

function lampOutlook({ lamps, lampLifeHours: life }: ProjectorState, story?: Story): string[] {
  if (life === null || !lamps) return [];
  return lamps.map(({ hours }, index) => {
    const share = `${Math.round(100 * hours / life)}% of ${life} h used`;
    const trend = story?.lamps[index];
    if (hours >= life || !story) return share;
    const end = trend && dueAt(trend, life);
    return `${share}; ${
      end ? `reaches it around ${dayOf(end)}` : "an estimate needs a week of use"
    }`;
  });
}

function commandText(command: Command): string {
  const { at, action, by, state, detail, scene, rule } = command;
  const what = `${timeOfDay(at)} ${describeAction(action)} by ${by}${
    scene ? `, scene ${scene}` : ""
  }`;
  return `${what}: ${state}${detail ? ` (${detail})` : ""}${rule ? `, by rule ${rule}` : ""}`;
}

/** Says that a value is unknown, and why if that is known. */
function unknown({ missing }: ProjectorState, key: string): string {
  return missing?.[key] ? `unknown: ${missing[key]}` : "unknown";
}

function pauseText(pause: ProjectorState["hold"]): string | null {
  if (!pause) return null;
  return `until ${dateAndTime(pause.until)}, by ${pause.by}${pause.note ? `: ${pause.note}` : ""}`;
}

/** Everything known of one projector, with what its page has gathered from history. */
export function detailLines(
  state: ProjectorState,
  model: Model,
  { day, trips = [], entries, linkQuality }: PageDialog,
): Line[] {
  const field = (
    label: string,
    value: string | number | null | readonly string[] | undefined,
  ): Line[] =>
    [value ?? []].flat().filter((text) => text !== "")
      .flatMap((text) => wrap(String(text), model.size.width - LABEL_WIDTH - 4))
      .map((text, index) => [`   ${(index === 0 ? label : "").padEnd(LABEL_WIDTH)}`, text]);
  const valueField = (key: QueryKey): Line[] => {
    const { label, shortLabel, cell } = POLLED_VALUES[key];
    // The serial tells units apart, so its absence is worth a line.
    const absent = key === "serial" ? unknown(state, key) : "";
    return field(shortLabel ?? label, String(cell(state) ?? absent));
  };
  const { seenAt, lamps, link, input, expected } = state;
  const isOld = seenAt !== null && (link !== "online" || isStale(state, model));
  const seen = seenAt === null
    ? "never"
    : `${dateAndTime(seenAt)}, ${shortSpan(model.now - seenAt)} ago`;
  const lit = (on: boolean | null): string => {
    if (on === null) return "";
    return on ? ", lit" : ", off";
  };
  const lampTexts = lamps?.map(({ hours, on }) => `${hours} h${lit(on)}`);
  return [
    ...field("Link", `${link}, ${formatAddress(state)}`),
    ...field("Problem", state.problem),
    ...field("Flaky link", state.flakiness || null),
    ...field("Probe", state.probe && `by ${state.probe.by}: ${state.probe.step}`),
    ...field("Wrong unit?", state.wrongUnit),
    ...field("Last reply", seen + (isOld ? "; the values below are from then" : "")),
    ...field("Power", state.power ?? unknown(state, "power")),
    ...field("Input", input ? `${input.name} (${input.code})` : unknown(state, "input")),
    ...field("Signal", state.resolution && state.resolution + (state.frozen ? ", frozen" : "")),
    ...field("Mute", state.mute ? describeMute(state.mute) : unknown(state, "mute")),
    ...field(
      "Hours",
      expected && `${expected.by}: ${describeUnmet(expected) ?? `should be ${expected.power}`}`,
    ),
    // A hub of version 0.2.0 gives an excuse at most.
    ...field("Why", expected?.why ?? expected?.excuse),
    ...field("Hold", pauseText(state.hold)),
    ...field("Silence", pauseText(state.silence)),
    ...field(
      "Goes off",
      state.idleOffAt
        ? `at ${timeOfDay(state.idleOffAt)}, ${state.idleOffWhy ?? "for want of a signal"}`
        : null,
    ),
    ...(day ? stripLines(day.story, day.until) : []).map((line, index) => [
      `   ${(index === 0 ? "Last 24 h" : "").padEnd(LABEL_WIDTH)}`,
      ...line,
    ]),
    ...(day ? storyLegend(day.story, model.size.width - LABEL_WIDTH - 4) : []).flatMap((text) =>
      field("", text)
    ),
    ...field("Last hour", linkQuality && linkLines(linkQuality)),
    ...field("Round trips", tripWords(trips)),
    ...field(
      "Maintenance",
      entries?.toReversed().map(({ at, by, what }) => `${dayOf(at)} ${by}: ${what}`),
    ),
    ...field("Queue", state.queue.map(commandText)),
    ...field("Recent", state.recent.map(commandText)),
    ...errorBars(state, model, false).map((spans, index) => [
      `   ${(index === 0 ? "Errors" : "").padEnd(LABEL_WIDTH)}`,
      ...spans,
    ]),
    ...field("", state.errors ? null : state.missing?.errors),
    ...field("Lamps", lampTexts?.length === 0 ? "no lamp" : lampTexts ?? unknown(state, "lamps")),
    ...field("Lamp life", lampOutlook(state, day?.story)),
    ...valueField("lampModels"),
    ...valueField("filterModels"),
    ...field("Inputs", knownInputs(state).map(({ code, name }) => `${code} ${name}`).join(", ")),
    ...PLAIN_VALUES.flatMap(valueField),
    ...field("Groups", state.groups.join(", ")),
    ...field("Notes", state.notes),
  ];
}
