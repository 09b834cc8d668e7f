import {
  faultsIn,
  hasWornLamp,
  isDown,
  lampHours,
  type Patch,
  type ProjectorState,
  type Roster,
} from "../../fleet/mod.ts";
import { NO_SIGNAL } from "../../pjlink/mod.ts";
import { describeUnmet } from "../../projector/state.ts";

// Totals, filters and sorts go over every projector, on every frame or change. They read one number
// for each, which sums up its state: with 10,000 that is far quicker than reading the objects.

/** The bits of a projector's flags, by the word that a filter knows each by. */
export const FLAGS = {
  on: 1 << 0,
  warming: 1 << 1,
  cooling: 1 << 2,
  standby: 1 << 3,
  unknown: 1 << 4,
  offline: 1 << 5,
  disabled: 1 << 6,
  fault: 1 << 7,
  error: 1 << 8,
  worn: 1 << 9,
  muted: 1 << 10,
  queued: 1 << 11,
} as const;

/** Further bits, which a filter does not know: their words may well be part of a name. */
export const MORE_FLAGS = {
  noSignal: 1 << 12,
  unmet: 1 << 13,
  /** It is offline, at a time when its mains are not meant to be off. */
  lost: 1 << 14,
  wrongUnit: 1 << 15,
  flakyLink: 1 << 31,
} as const;

/** Any of these bits is a reason to look at a projector. */
export const NEEDS_A_LOOK = MORE_FLAGS.lost | FLAGS.fault | FLAGS.worn | MORE_FLAGS.noSignal |
  MORE_FLAGS.unmet | MORE_FLAGS.wrongUnit | MORE_FLAGS.flakyLink;

/** Exactly one of these bits is set. The higher it is, the later the row sorts by power. */
export const CONDITION_BITS = (FLAGS.disabled << 1) - 1;
/** Bits 16 to 30 store the lamp's `lampRank`. */
const LAMP_SHIFT = 16;
const MOST_LAMP = 2 ** (31 - LAMP_SHIFT) - 1;

/** The lamp's hours plus one, or 0 where they are unknown. */
export function lampRank(flags: number): number {
  return (flags >> LAMP_SHIFT) & MOST_LAMP;
}

function conditionFlag(state: ProjectorState): number {
  if (state.link === "disabled") return FLAGS.disabled;
  if (isDown(state)) return FLAGS.offline;
  return FLAGS[state.power ?? "unknown"];
}

function flagsOf(state: ProjectorState): number {
  const { link, power, mute, problem, expected } = state;
  let flags = conditionFlag(state);
  if (link === "online") {
    // A fault counts until it is known to be over.
    const [worst] = faultsIn(state.errors ?? state.oldErrors?.errors);
    if (worst || problem) flags |= FLAGS.fault;
    if (worst?.level === "error" || problem) flags |= FLAGS.error;
    if (state.wrongUnit) flags |= MORE_FLAGS.wrongUnit;
    if (mute?.video || mute?.audio) flags |= FLAGS.muted;
    if (power === "on" && state.resolution === NO_SIGNAL) flags |= MORE_FLAGS.noSignal;
    if (describeUnmet(expected) && !expected?.excuse) flags |= MORE_FLAGS.unmet;
  }
  const isOfflineAsPlanned = link === "offline" && state.mayBeOffline;
  if (isDown(state) && !isOfflineAsPlanned) flags |= MORE_FLAGS.lost;
  if (hasWornLamp(state) && link !== "disabled") flags |= FLAGS.worn;
  if (state.flakiness) flags |= MORE_FLAGS.flakyLink;
  if (state.queue.length > 0) flags |= FLAGS.queued;
  const hours = lampHours(state);
  const rank = hours === null ? 0 : Math.min(MOST_LAMP, hours + 1);
  return flags | (rank << LAMP_SHIFT);
}

/** The flags of every projector, by its place in the roster. */
export function allFlags({ list }: Roster): Int32Array {
  return Int32Array.from(list, flagsOf);
}

/** The flags once `patches` are in the roster; the same array if they changed none. */
export function patchFlags(
  flags: Int32Array,
  roster: Roster,
  patches: readonly Patch[],
): Int32Array {
  let result = flags;
  for (const patch of patches) {
    const place = roster.places.get(patch.name);
    if (place === undefined) continue;
    // Most patches have only `name` and `seenAt`, which no flag depends on.
    if (patch.seenAt && Object.keys(patch).length === 2) continue;
    const fresh = flagsOf(roster.list[place]!);
    if (fresh === result[place]) continue;
    if (result === flags) result = flags.slice();
    result[place] = fresh;
  }
  return result;
}

const countsOfFlags = new WeakMap<Int32Array, Map<number, number>>();

/** How many projectors have a flag. It is counted anew only once a flag has changed. */
export function countWith(flags: Int32Array, flag: keyof typeof FLAGS): number {
  const counts = countsOfFlags.getOrInsertComputed(flags, () => new Map());
  return counts.getOrInsertComputed(FLAGS[flag], (bit) => {
    let count = 0;
    for (let place = 0; place < flags.length; place++) if (flags[place]! & bit) count++;
    return count;
  });
}
