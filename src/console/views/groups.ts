import * as term from "../../terminal/mod.ts";
import { BOLD, CYAN, GREEN, type Line, PLAIN, type Span } from "../../terminal/mod.ts";
import { counted } from "../../text/phrases.ts";
import type { Model } from "../model/model.ts";
import { type Branch, type Group, groupNames, outlineOf, spotAt } from "../model/outline.ts";
import { FLAGS } from "../model/row_flags.ts";
import { markedRows } from "../model/rows.ts";
import { widest } from "./columns.ts";
import { clipLine, fitLines, rule } from "./parts.ts";
import { margin, nameSpan, remarksOn } from "./table.ts";
import { tagged } from "./tags.ts";
import { tally, type Trouble, troubledAmong, troublesOf, troubleSpans } from "./troubles.ts";
import { inputWord, muteWord, POWER_STYLES, powerSpan } from "./words.ts";

/** What a group's line says of its members. */
interface RollUp {
  power: Span[];
  input: string;
  troubles: Trouble[];
  doing: string;
}

type Widths = Record<"name" | "power" | "input" | "rest", number>;

const rollUps = new WeakMap<
  Group["members"],
  { flags: Int32Array; second: number; rollUp: RollUp }
>();

function sumUp(model: Model, members: readonly number[]): RollUp {
  const { roster, rows, flags } = model;
  const count = (bit: number): number =>
    members.reduce((sum, row) => sum + (flags[rows[row]!]! & bit ? 1 : 0), 0);
  const powers = (["on", "warming", "cooling", "standby"] as const).flatMap((power): Trouble[] => {
    const many = count(FLAGS[power]);
    return many > 0 ? [{ text: `${many} ${power}`, style: POWER_STYLES[power] }] : [];
  });
  const inputs = new Set<string>();
  for (const row of members) {
    const input = flags[rows[row]!]! & FLAGS.on ? roster.list[rows[row]!]!.input : null;
    if (input) inputs.add(input.name);
    if (inputs.size > 1) break;
  }
  return {
    power: powers.length > 0 ? troubleSpans(powers, "  ") : ["-"],
    input: inputs.size > 1 ? "mixed" : [...inputs][0] ?? "-",
    troubles: tally(model, troubledAmong(model, members)),
    doing: (["muted", "queued"] as const)
      .flatMap((flag) => count(FLAGS[flag]) > 0 ? `${count(FLAGS[flag])} ${flag}` : []).join(", "),
  };
}

/** Worked out anew when a flag changes, and once a second for what the flags do not cover. */
function rollUpOf(model: Model, { members }: Group): RollUp {
  const known = rollUps.get(members);
  const second = Math.floor(model.ticks / 1000);
  if (known?.flags === model.flags && known.second === second) return known.rollUp;
  const rollUp = sumUp(model, members);
  rollUps.set(members, { flags: model.flags, second, rollUp });
  return rollUp;
}

const groupsOfMarked = new WeakMap<readonly number[], Set<string>>();

/** The groups that have a member which is marked and shown. */
function markedGroups(model: Model): Set<string> {
  const { names, of } = groupNames(model.roster);
  return groupsOfMarked.getOrInsertComputed(
    markedRows(model),
    (places) => new Set(places.flatMap((place) => of[place]!.map((index) => names[index]!))),
  );
}

function stateWidths(windowWidth: number): Pick<Widths, "power" | "input"> {
  if (windowWidth >= 120) return { power: 34, input: 16 };
  if (windowWidth >= 70) return { power: 20, input: 9 };
  return { power: 11, input: 0 };
}

function widthsFor(model: Model, branches: readonly Branch[]): Widths {
  const { width } = model.size;
  const longest = branches.reduce(
    (most, { name, members }) =>
      Math.max(most, term.widthOf(name.trim()) + `- (${members.length}) `.length),
    widest(model).name + 4,
  );
  const name = Math.max(12, Math.min(longest, Math.floor(width * 0.27), 44));
  const { power, input } = stateWidths(width);
  const inputWithGap = input > 0 ? input + 1 : 0;
  return { name, power, input, rest: width - 5 - name - power - inputWithGap };
}

function columns(widths: Widths, name: Line, power: Line, input: string, rest: Line): Span[] {
  return [
    ...clipLine(name, widths.name, true),
    " ",
    ...clipLine(power, widths.power, true),
    " ",
    widths.input > 0 ? `${term.fit(input, widths.input)} ` : "",
    ...clipLine(rest, widths.rest),
  ];
}

function afterTroubles(troubles: Line, words: string): Line {
  return [...troubles, troubles.length > 0 && words ? "   " : "", [words, CYAN]];
}

function groupLine(model: Model, branch: Branch, isCursor: boolean, widths: Widths): Line {
  const { power, input, troubles, doing } = rollUpOf(model, branch);
  const { name, members, isFolded } = branch;
  const isMarked = markedGroups(model).has(name);
  const count = ` (${members.length})`;
  const title = term.clip(name.trim(), widths.name - 2 - count.length) + count;
  const style = BOLD | (isCursor && !model.log.focused ? term.REVERSE : PLAIN);
  const rest = afterTroubles(troubleSpans(troubles, "   "), doing);
  return [
    margin(isCursor, isMarked),
    ...columns(widths, [isFolded ? "+ " : "- ", [title, style]], power, input, rest),
  ];
}

function memberLine(model: Model, row: number, isCursor: boolean, widths: Widths): Line {
  const place = model.rows[row]!;
  const state = model.roster.list[place]!;
  const isOnline = state.link === "online";
  const lead = isOnline ? muteWord(state) : state.problem;
  const words = [lead, ...remarksOn(state, model)].filter(Boolean).join(", ");
  const name = nameSpan(state, model, widths.name - 4, isCursor);
  const rest = afterTroubles(
    troubleSpans(isOnline ? troublesOf(state, model.flags[place]!) : []),
    words,
  );
  return [
    margin(isCursor, model.marks.has(state.name)),
    ...columns(
      widths,
      ["    ", name],
      [powerSpan(state, model)],
      isOnline ? inputWord(state, model) : "",
      rest,
    ),
  ];
}

/** The headings, and the `height` lines of the outline that are on the screen. */
export function groupsView(model: Model, height: number): Line[] {
  const { branches, length, spot: cursor } = outlineOf(model);
  const widths = widthsFor(model, branches);
  const lines = Array.from({ length: Math.min(height, length - model.top) }, (_, offset) => {
    const { branch, row, line: index } = spotAt(branches, model.top + offset)!;
    const isCursor = index === cursor?.line;
    const line = row === undefined
      ? groupLine(model, branch, isCursor, widths)
      : memberLine(model, row, isCursor, widths);
    return tagged(line, { kind: "line", index });
  });
  const headings = columns(widths, ["GROUP / NAME"], ["POWER"], "INPUT", ["NEEDS A LOOK"]);
  return [[[`   ${term.textOf(headings)}`, BOLD]], ...fitLines(height, lines)];
}

/** The two lines under the outline, while the cursor is on a group's own line. */
export function groupStrip(model: Model, branch: Branch): Line[] {
  const { troubles } = rollUpOf(model, branch);
  const count = branch.members.length;
  const what = `keys act on ${count > 1 ? "all " : ""}${counted(count, "projector")}`;
  return [
    rule(
      model.size.width,
      branch.name.trim(),
      `${what}; Enter ${branch.isFolded ? "un" : ""}folds`,
    ),
    [
      "   ",
      ...troubles.length > 0
        ? clipLine(troubleSpans(troubles), model.size.width - 4)
        : [["Nothing needs a look", GREEN] as const],
    ],
  ];
}
