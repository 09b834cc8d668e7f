import { readOnly } from "../fleet/mod.ts";
import type { Gateways } from "../gateways/gateways.ts";
import type { GatewayConfig } from "../inventory/gateways.ts";
import type { Inventory } from "../inventory/mod.ts";
import type { Part } from "./parts.ts";
import type { Site } from "./site.ts";

const NAMES: Record<GatewayConfig["kind"], string> = {
  pjlink: "the PJLink pass-through",
  osc: "the OSC gateway",
  http: "the HTTP gateway",
};
/** One part for each kind of gateway. Its code is loaded once the inventory names one. */
export function gatewayParts(site: Site, isReadOnly: boolean): Part[] {
  const { fleet } = site;
  const troubles = new Map<string, string | null>();
  const partOf = (kind: GatewayConfig["kind"]): Part => ({
    name: NAMES[kind],
    async start({ clock, fleetOf, fail }) {
      let gateways: Promise<Gateways> | undefined;
      const load = async (): Promise<Gateways> => {
        const { Gateways } = await import("../gateways/gateways.ts");
        return new Gateways({
          clock,
          fail,
          fleetOf: (user) => isReadOnly ? readOnly(fleetOf(user)) : fleetOf(user),
          logTraffic: (...args) => fleet.logTraffic(...args),
          warn: (topic, warnings) => fleet.warn(topic, warnings),
          setComplaint: (complaint) => fleet.setTrouble(`${kind} gateway`, complaint),
          setTrouble(trouble) {
            troubles.set(kind, trouble);
            fleet.setTrouble("gateways", [...troubles.values()].filter(Boolean).join("\n") || null);
          },
        });
      };
      const configure = async (all: Inventory["gateways"] = []): Promise<void> => {
        const own = all.filter((config) => config.kind === kind);
        if (own.length > 0) gateways ??= load();
        const loaded = await gateways;
        await loaded?.configure(own);
      };
      await configure(site.inventory.gateways);
      return { reload: (inventory) => configure(inventory.gateways), stop: () => configure() };
    },
  });
  return (Object.keys(NAMES) as GatewayConfig["kind"][]).map(partOf);
}
