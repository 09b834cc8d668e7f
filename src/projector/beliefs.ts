// All that is learnt of a projector and relied on later is a belief. This table says how each is
// learnt, what drops it and how long it lasts: for a hub, a console and the cache alike. A belief may
// spare a poll. It never fails a command unsent, and it never chooses an input unchecked.

/** What casts doubt on beliefs. `contradiction`: an answer differs from what is believed of the model. */
export type Upset =
  | "another unit"
  | "new firmware"
  | "contradiction"
  | "refresh"
  | "return"
  | "power-on";

/** One kind of belief. */
interface Row {
  learntFrom: string;
  /** Another unit, new firmware, a contradiction and `r` drop every belief. These drop it too. */
  alsoDroppedBy: readonly Upset[];
  /** How long it lasts at first. Each time that it is learnt again, it lasts twice as long. */
  firstMs: number;
  longestMs: number;
  /** Whether a later run takes it over from the cache. */
  isCached: boolean;
}

const SECOND = 1000;
const MINUTE = 60 * SECOND;
const HOUR = 60 * MINUTE;
const MONTH = 30 * 24 * HOUR;
const DROPS_ALL: readonly Upset[] = ["another unit", "new firmware", "contradiction", "refresh"];

/** Every kind of belief, by its name. */
export const BELIEFS = {
  "model": {
    learntFrom: "answers about class, maker, inputs and their names, and from how it mutes",
    alsoDroppedBy: [],
    firstMs: MONTH,
    longestMs: MONTH,
    isCached: true,
  },
  "link habits": {
    learntFrom: "the way of authentication that works, and how many requests a connection takes",
    alsoDroppedBy: [],
    firstMs: MONTH,
    longestMs: MONTH,
    isCached: true,
  },
  "lapse": {
    learntFrom: "ERR1 or silence to a query that it has answered before, or that a row needs",
    alsoDroppedBy: ["return", "power-on"],
    firstMs: 10 * SECOND,
    longestMs: 40 * SECOND,
    isCached: false,
  },
  "not now": {
    learntFrom: "ERR1 or silence to any other query, while it is off or its power is changing",
    alsoDroppedBy: ["return", "power-on"],
    firstMs: MINUTE,
    longestMs: HOUR,
    isCached: true,
  },
  "unsupported": {
    learntFrom: "ERR1 to such a query, while it is on",
    alsoDroppedBy: ["return"],
    firstMs: 5 * MINUTE,
    longestMs: HOUR,
    isCached: false,
  },
  "silent": {
    learntFrom: "silence to such a query, while it is on",
    alsoDroppedBy: ["return"],
    firstMs: 10 * MINUTE,
    longestMs: 24 * HOUR,
    isCached: true,
  },
} as const satisfies Record<string, Row>;

export type BeliefKind = keyof typeof BELIEFS;

/** Whether an upset drops a kind of belief. */
export function drops(upset: Upset, kind: BeliefKind): boolean {
  const row: Row = BELIEFS[kind];
  return DROPS_ALL.includes(upset) || row.alsoDroppedBy.includes(upset);
}

/** How long a belief lasts that has been learnt so many times in a row. */
export function lifeOf(kind: BeliefKind, times: number): number {
  const { firstMs, longestMs } = BELIEFS[kind];
  return Math.min(longestMs, firstMs * 2 ** (times - 1));
}
