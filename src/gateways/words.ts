import { describeMute, type ProjectorState } from "../fleet/mod.ts";
import { isFresh } from "../projector/state.ts";

/** What a button or a label can show of a projector, each as one word. */
export const FACETS = ["power", "input", "mute", "link"] as const;

/** One facet of some projectors: "unknown" if it is not known or is stale, "mixed" if they differ. */
export function wordFor(
  facet: typeof FACETS[number],
  states: readonly ProjectorState[],
  now: number,
): string {
  const words = new Set(states.map((state) => {
    if (facet === "link") return state.link;
    if (!isFresh(state, now)) return "unknown";
    return facet === "mute"
      ? describeMute(state.mute)
      : (facet === "power" ? state.power : state.input?.name) ?? "unknown";
  }));
  return words.size > 1 ? "mixed" : [...words][0] ?? "unknown";
}
