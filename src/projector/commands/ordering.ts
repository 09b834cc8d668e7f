import type { Action } from "./actions.ts";

/**
 * What a newer command does about an older one of the same projector.
 *
 * - `joins`: if the older has been sent, they share that, and nothing is sent twice. Else it replaces.
 * - `replaces`: the older ends. If it was accepted, it first gets one look at its effect.
 * - `follows`: it waits until the older has ended.
 * - `passes`: it may go first, unless the power is changing.
 * - `ignores`: their order does not matter.
 */
export type Relation = "joins" | "replaces" | "follows" | "passes" | "ignores";

type Rule = [relation: Relation, applies: (newer: Action, older: Action) => boolean];

function blanks(action: Action, on: boolean): boolean {
  return action.kind === "mute" && action.part !== "audio" && action.on === on;
}

/** The first rule that applies decides. */
const ORDERING: readonly Rule[] = [
  ["ignores", (newer, older) => newer.kind === "raw" || older.kind === "raw"],
  [
    "joins",
    (newer, older) => newer.kind === "power" && older.kind === "power" && newer.on === older.on,
  ],
  ["replaces", (newer) => newer.kind === "power" && !newer.on],
  // Each step of the volume counts, and picture and sound are muted apart.
  ["follows", (newer, older) => newer.kind === "volume" && older.kind === "volume"],
  [
    "follows",
    (newer, older) =>
      newer.kind === "mute" && older.kind === "mute" && ![older.part, "both"].includes(newer.part),
  ],
  ["replaces", (newer, older) => newer.kind === older.kind],
  ["ignores", (newer) => newer.kind === "power"],
  ["follows", (_, older) => older.kind === "power"],
  // A change of input ends a freeze, and the audience must see neither it nor the old source.
  [
    "follows",
    (newer, older) => older.kind === "input" && (newer.kind === "freeze" || blanks(newer, false)),
  ],
  ["follows", (newer, older) => newer.kind === "input" && blanks(older, true)],
];

/** How a newer action stands to an older one. */
export function relationOf(newer: Action, older: Action): Relation {
  return ORDERING.find(([, applies]) => applies(newer, older))?.[0] ?? "passes";
}
