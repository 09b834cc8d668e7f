import { systemNetwork } from "../../client/mod.ts";
import { InventoryInMemory } from "../../inventory/mod.ts";
import { MUSEUM_SIZE, museumMember, museumScenes, startVenue } from "../../simulator/mod.ts";
import { timeOfDay } from "../../text/phrases.ts";
import type { Context } from "../context.ts";
import { Site } from "../../site/site.ts";
import { showConsole } from "./console.ts";

/** Long enough to read in the traffic pane as a round trip. */
const LATENCY_MS = 15;

/** Hours that began a while ago and have some time to run, whenever the demo is started. */
function openNow(): string {
  const hour = Number(timeOfDay(Date.now()).slice(0, 2));
  return hour >= 10 && hour < 17 ? "10:00-18:00" : `${(hour + 23) % 24}:00-${(hour + 4) % 24}:00`;
}

/** `demo`: the console on a simulated museum, through the same client as real projectors. */
export async function demo(context: Context & { count?: number }): Promise<number> {
  const members = Array.from(
    { length: context.count ?? MUSEUM_SIZE },
    (_, index) => museumMember(index),
  );
  using venue = startVenue(members, { latencyMs: LATENCY_MS });
  // The foyer is in standby, so that one projector is not as its hours want it.
  const gallery = members.length > 4 ? [{ target: ["Foyer", "@gallery"], power: "on" }] : undefined;
  const text = JSON.stringify({
    defaults: { lampLifeHours: 3000, staggerSeconds: 0.5 },
    projectors: venue.entries,
    scenes: { ...museumScenes(members), ...gallery && { galleries: gallery } },
    hours: gallery && [{ name: "Galleries", open: "galleries", week: { daily: openNow() } }],
  });
  const source = new InventoryInMemory("museum", text);
  const network = systemNetwork({ paced: true });
  const site = await Site.open({
    source,
    mode: "demo",
    purpose: "watch",
    network,
    traffic: true,
  });
  return await showConsole(context, site, source, network);
}
