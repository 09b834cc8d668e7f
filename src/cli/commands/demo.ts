import { systemNetwork } from "../../client/mod.ts";
import { InventoryInMemory } from "../../inventory/mod.ts";
import { MUSEUM_SIZE, museumMember, museumScenes, startVenue } from "../../simulator/mod.ts";
import type { Context } from "../context.ts";
import { openSite } from "../../site/site.ts";
import { showConsole } from "./console.ts";

/** Long enough to read in the traffic pane as a round trip. */
const LATENCY_MS = 15;

/** `demo`: the console on a simulated museum, through the same client as real projectors. */
export async function demo(context: Context & { count?: number }): Promise<number> {
  const members = Array.from(
    { length: context.count ?? MUSEUM_SIZE },
    (_, index) => museumMember(index),
  );
  using venue = startVenue(members, { latencyMs: LATENCY_MS });
  const text = JSON.stringify({
    defaults: { lampLifeHours: 3000, staggerSeconds: 0.5 },
    projectors: venue.entries,
    scenes: museumScenes(members),
  });
  const source = new InventoryInMemory("museum", text);
  const network = systemNetwork({ paced: true });
  const site = await openSite({
    source,
    mode: "demo",
    purpose: "watch",
    network,
    traffic: true,
  });
  return await showConsole(context, site, source, network);
}
