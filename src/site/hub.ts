import { send } from "../alerts/channels/send.ts";
import { type Network, systemNetwork } from "../client/mod.ts";
import { type HubPartOptions, hubParts } from "./hub_parts.ts";
import { openSockets, type SocketOptions } from "./hub_sockets.ts";
import { Site, type SiteOptions } from "./site.ts";

/** How a hub is set up. */
export interface HubOptions
  extends
    Pick<SiteOptions, "source" | "notify" | "stateFolder" | "beatMs">,
    Omit<HubPartOptions, "send"> {
  /** A simulation has none. */
  sockets: SocketOptions | undefined;
  /** For a simulation: stand-ins for the projectors' network, and for the channels'. */
  network?: Network;
  send?: typeof send;
}

/** A hub that is serving. */
export interface Hub extends AsyncDisposable {
  site: Site;
}

/** Starts a hub. It stops in this order: its parts, the fleet and history, the sockets. */
export async function startHub(options: HubOptions): Promise<Hub> {
  const { network = systemNetwork({ paced: "apart" }), sockets, readOnly } = options;
  const site = await Site.open({
    ...options,
    mode: "hub",
    purpose: "watch",
    network,
    traffic: !!sockets,
  });
  await using stops = new AsyncDisposableStack();
  // Nothing reaches a projector, and nothing is written, until it is sure that this is the only hub.
  if (sockets) stops.use(await openSockets(site.fleet, network.clock, sockets, readOnly));
  stops.defer(() => site.close());
  await site.start(hubParts(site, { send, ...options }));
  const running = stops.move();
  return { site, [Symbol.asyncDispose]: () => running.disposeAsync() };
}
