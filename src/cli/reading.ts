import type { Fleet, ProjectorState } from "../fleet/mod.ts";
import { select } from "../fleet/targeting.ts";
import { waitFor } from "./context.ts";
import { type OneOff, trace, withFleet } from "./one_off.ts";

/** A projector as it has just been read. */
export interface Reading extends ProjectorState {
  /** The time was up before it had answered at all, or had told all. */
  cut?: "unheard" | "partly";
}

const UNKNOWN = {
  power: null,
  input: null,
  mute: null,
  errors: null,
  frozen: null,
  resolution: null,
  lamps: null,
};

/**
 * Reads projectors afresh. What an unreachable one said earlier is left out, so that every value is
 * true now or null.
 */
export async function readFrom(
  context: OneOff,
  fleet: Fleet,
  names: readonly string[],
  depth: "status" | "info",
): Promise<Reading[]> {
  if (context.trace) trace(fleet, names);
  const startedAt = Date.now();
  const ending = await waitFor(fleet.read(names, depth), context);
  // A reading of nobody brings what is said of hours up to date.
  if (ending !== "done" && fleet.snapshot().info.mode !== "hub") await fleet.read([], depth);
  const wanted = new Set(names);
  const why = ending === "timeout" ? `no answer within ${context.timeout} s` : "interrupted";
  return fleet.snapshot().projectors.filter(({ name }) => wanted.has(name)).map((state) => {
    const isCut = ending !== "done" && state.link !== "disabled";
    const isUnread = isCut && (state.seenAt ?? 0) < startedAt;
    if (state.link === "online" && !isUnread) {
      return isCut && !(state.errors && state.lamps) ? { ...state, cut: "partly" } : state;
    }
    return {
      ...state,
      ...UNKNOWN,
      link: isUnread && state.link !== "auth-failed" ? "offline" : state.link,
      problem: state.problem ?? (isUnread ? why : null),
      expected: state.expected &&
        {
          ...state.expected,
          met: state.expected.power === "on" ? false : null,
          wrongInput: undefined,
        },
      ...isUnread && state.problem === null && !state.quiet && { cut: "unheard" },
    };
  });
}

/** Reads the targets of the caller's fleet. */
export function readProjectors(
  context: OneOff,
  targets: readonly string[],
  depth: "status" | "info",
): Promise<Reading[]> {
  return withFleet(
    context,
    "read",
    (fleet) =>
      readFrom(context, fleet, select(fleet.snapshot(), targets).map(({ name }) => name), depth),
  );
}
