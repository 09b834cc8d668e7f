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
  const [grave, mild] = [RED | BOLD, YELLOW | BOLD];
  const faults = flags & FLAGS.fault ? faultsIn(state.errors ?? state.oldErrors?.errors) : [];
  const troubles: (Trouble | false | 0)[] = [
    flags & MORE_FLAGS.lost &&
    { text: state.link === "offline" ? "offline" : "password", style: grave },
    flags & FLAGS.fault && !!state.problem && { text: "ERR4", style: grave },
    ...faults.map((fault) => ({
      text: faultWord(fault),
      style: fault.level === "error" ? grave : mild,
    })),
    flags & MORE_FLAGS.wrongUnit && { text: "swapped?", style: grave },
    flags & MORE_FLAGS.unmet && { text: describeUnmet(state.expected)!, style: mild },
    flags & MORE_FLAGS.noSignal && { text: "no signal", style: MAGENTA | BOLD },
    flags & MORE_FLAGS.flakyLink && { text: "flaky link", style: mild },
    flags & FLAGS.worn && !faults.some(({ part }) => part === "lamp") &&
    { text: "lamp due", style: YELLOW },
  ];
  return troubles.filter((trouble) => !!trouble);
}

/** Troubles in a row, with commas between. */
export function troubleSpans(troubles: readonly Trouble[], gap = ", "): Span[] {
  return troubles.flatMap((
    { text, style },
    index,
  ): Span[] => [index > 0 ? gap : "", [text, style]]);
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
