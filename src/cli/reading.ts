import type { ProjectorState } from "../fleet/mod.ts";
import { select } from "../fleet/targeting.ts";
import { type Context, waitFor } from "./context.ts";
import { trace, withFleet } from "./one_off.ts";

/**
 * Reads the targets afresh. What an unreachable projector said earlier is left out, so that every
 * value is true now or null.
 */
export function readProjectors(
  context: Context & { trace?: boolean },
  targets: readonly string[],
  depth: "status" | "info",
): Promise<ProjectorState[]> {
  return withFleet(context, "read", async (fleet) => {
    const names = select(fleet.snapshot(), targets).map(({ name }) => name);
    if (context.trace) trace(fleet, names);
    const startedAt = Date.now();
    const ending = await waitFor(fleet.read(names, depth), context);
    const wanted = new Set(names);
    const cut = ending === "timeout" ? `no answer within ${context.timeout} s` : "interrupted";
    return fleet.snapshot().projectors.filter(({ name }) => wanted.has(name)).map((state) => {
      const isUnread = ending !== "done" && state.link !== "disabled" &&
        (state.seenAt ?? 0) < startedAt;
      if (state.link === "online" && !isUnread) return state;
      const link = isUnread && state.link !== "auth-failed" ? "offline" : state.link;
      const problem = state.problem ?? (isUnread ? cut : null);
      const unknown = {
        power: null,
        input: null,
        mute: null,
        errors: null,
        frozen: null,
        resolution: null,
      };
      return { ...state, ...unknown, link, problem, lamps: null };
    });
  });
}
