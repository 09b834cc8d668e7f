import { faultsIn, type ProjectorState } from "../../fleet/mod.ts";
import { describeUnmet } from "../../projector/state.ts";
import { BOLD, MAGENTA, RED, type Span, type Style, YELLOW } from "../../terminal/mod.ts";
import type { Model } from "../model/model.ts";
import { FLAGS, MORE_FLAGS, NEEDS_A_LOOK } from "../model/row_flags.ts";
import { faultWord } from "./words.ts";

/** A reason to look at a projector. */
export interface Trouble {
  text: string;
  style: Style;
}

/** Why a projector with these flags needs a look, the gravest first. */
export function troublesOf(state: ProjectorState, flags: number): Trouble[] {
  const grave = RED | BOLD;
  const mild = YELLOW | BOLD;
  const faults = flags & FLAGS.fault ? faultsIn(state.errors ?? state.oldErrors?.errors) : [];
  const troubles: Trouble[] = [];
  const add = (text: string, style: Style): void => {
    troubles.push({ text, style });
  };
  if (flags & MORE_FLAGS.lost) add(state.link === "offline" ? "offline" : "password", grave);
  if (flags & FLAGS.fault && state.problem) add("ERR4", grave);
  for (const fault of faults) add(faultWord(fault), fault.level === "error" ? grave : mild);
  if (flags & MORE_FLAGS.wrongUnit) add("swapped?", grave);
  if (flags & MORE_FLAGS.unmet) add(describeUnmet(state.expected)!, mild);
  if (flags & MORE_FLAGS.noSignal) add("no signal", MAGENTA | BOLD);
  if (flags & MORE_FLAGS.flakyLink) add("flaky link", mild);
  const hasLampFault = faults.some(({ part }) => part === "lamp");
  if (flags & FLAGS.worn && !hasLampFault) add("lamp due", YELLOW);
  return troubles;
}

/** Troubles in a row, with commas between. */
export function troubleSpans(troubles: readonly Trouble[], gap = ", "): Span[] {
  return troubles
    .flatMap(({ text, style }, index): Span[] => [index > 0 ? gap : "", [text, style]]);
}

const GRAVEST_FIRST = [
  FLAGS.error,
  MORE_FLAGS.lost,
  MORE_FLAGS.wrongUnit,
  MORE_FLAGS.unmet,
  FLAGS.fault,
  MORE_FLAGS.noSignal,
  MORE_FLAGS.flakyLink,
  FLAGS.worn,
];

/** Those of some rows that need a look, the gravest first. */
export function troubledAmong({ rows, flags }: Model, among: Iterable<number>): number[] {
  const lists = GRAVEST_FIRST.map((): number[] => []);
  for (const row of among) {
    const own = flags[rows[row]!]!;
    if (own & NEEDS_A_LOOK) lists[GRAVEST_FIRST.findIndex((bit) => own & bit)]!.push(row);
  }
  return lists.flat();
}

/** How many of these rows have each trouble, such as "3 offline". */
export function tally({ roster, rows, flags }: Model, troubled: readonly number[]): Trouble[] {
  const all = troubled.flatMap((row) => troublesOf(roster.list[rows[row]!]!, flags[rows[row]!]!));
  return [...Map.groupBy(all, ({ text }) => text)]
    .map(([text, same]) => ({ text: `${same.length} ${text}`, style: same[0]!.style }));
}
