import type { Fleet, ProjectorState } from "../fleet/mod.ts";
import { select } from "../fleet/targeting.ts";
import type { LinkQuality } from "../projector/link_counter.ts";
import { waitFor } from "./context.ts";
import { type OneOff, trace, withFleet } from "./one_off.ts";

/** A projector as it has just been read. */
export interface Reading extends ProjectorState {
  /** The time was up before it had answered at all, or had told all. */
  cut?: "unheard" | "partly";
  /** Of `info`: the last hour at the hub. Null without one. */
  linkQuality?: LinkQuality | null;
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
    // Nothing is read of a projector while a probe has its connection.
    if (state.probe) return { ...state, ...UNKNOWN };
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
    async (fleet) => {
      const names = select(fleet.snapshot(), targets).map(({ name }) => name);
      const readings = await readFrom(context, fleet, names, depth);
      if (depth === "status") return readings;
      const qualities = await fleet.services?.linkQuality(readings.map(({ name }) => name));
      return readings.map((one, index) => ({ ...one, linkQuality: qualities?.[index] ?? null }));
    },
  );
}
