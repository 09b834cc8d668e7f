import { describeMute, type ProjectorState } from "../fleet/mod.ts";
import { isFresh } from "../projector/state.ts";

/** What a button or a label can show of a projector, each as one word. */
export const FACETS = ["power", "input", "mute", "link"] as const;

type Facet = typeof FACETS[number];

function wordOfOne(facet: Facet, state: ProjectorState, now: number): string {
  if (facet === "link") return state.link;
  if (!isFresh(state, now)) return "unknown";
  if (facet === "mute") return describeMute(state.mute);
  if (facet === "power") return state.power ?? "unknown";
  return state.input?.name ?? "unknown";
}

/** One facet of some projectors: "unknown" if it is not known or is stale, "mixed" if they differ. */
export function wordFor(facet: Facet, states: readonly ProjectorState[], now: number): string {
  const words = new Set(states.map((state) => wordOfOne(facet, state, now)));
  return words.size > 1 ? "mixed" : [...words][0] ?? "unknown";
}
