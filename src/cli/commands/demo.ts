import { type Network, systemNetwork } from "../../client/mod.ts";
import { InventoryInMemory } from "../../inventory/mod.ts";
import { MUSEUM_SIZE, museumMember, museumScenes, startVenue } from "../../simulator/mod.ts";
import { timeOfDay } from "../../text/phrases.ts";
import type { Context } from "../context.ts";
import { watchedOf } from "../../site/own_fleet.ts";
import { Site } from "../../site/site.ts";
import { showConsole } from "../screen.ts";
import { demoHistory, FLAKY } from "./demo_history.ts";

/** Long enough to read in the traffic pane as a round trip. */
const LATENCY_MS = 15;

/** Hours that began a while ago and have some time to run, whenever the demo is started. */
function openNow(): string {
  const hour = Number(timeOfDay(Date.now()).slice(0, 2));
  return hour >= 10 && hour < 17 ? "10:00-18:00" : `${(hour + 23) % 24}:00-${(hour + 4) % 24}:00`;
}

const HOTKEYS = {
  F2: { scene: "open", label: "Open" },
  F3: { scene: "close", label: "Close" },
  F5: { target: "Hall A*", mute: true, label: "Blackout" },
  F6: { target: "Hall A*", mute: false, label: "Show" },
  1: { input: "Lectern" },
};

/** Runs a simulated museum, reached through the same client as real projectors, while `use` lasts. */
export async function withDemo<T>(
  count: number | undefined,
  use: (site: Site, store: InventoryInMemory, network: Network) => Promise<T>,
): Promise<T> {
  const members = Array.from(
    { length: count ?? MUSEUM_SIZE },
    (_, index) => museumMember(index),
  );
  using venue = startVenue(members, { latencyMs: LATENCY_MS });
  // The foyer is in standby, so that one projector is not as its hours want it.
  const gallery = members.length > 4 ? [{ target: ["Foyer", "@gallery"], power: "on" }] : undefined;
  const text = JSON.stringify({
    defaults: { lampLifeHours: 3000, staggerSeconds: 0.5 },
    projectors: venue.entries,
    scenes: { ...museumScenes(members), ...gallery && { galleries: gallery } },
    hotkeys: HOTKEYS,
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
  site.history.add(demoHistory(members, network.clock.now()));
  const flaky = venue.servers.find(({ device }) => device.spec.name === FLAKY.name);
  if (flaky) flaky.losesOneIn = FLAKY.losesOneIn;
  return await use(site, source, network);
}

/** `demo`. */
export function demo(context: Context & { count?: number }): Promise<number> {
  return withDemo(
    context.count,
    (site, store, network) => showConsole(context, watchedOf(site), store, network),
  );
}
