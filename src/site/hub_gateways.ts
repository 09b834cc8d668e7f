import { readOnly } from "../fleet/mod.ts";
import type { Gateways } from "../gateways/gateways.ts";
import type { Clock } from "../platform/clock.ts";
import type { Site } from "./site.ts";

/** Keeps a site's gateways as its inventory names them. Returns what closes them. */
export async function startGateways(
  site: Site,
  clock: Clock,
  mayAct: boolean,
): Promise<() => Promise<void>> {
  const { fleet } = site;
  let gateways: Promise<Gateways> | undefined;
  let isOver = false;
  const settle = async (): Promise<void> => {
    // Their code is loaded only once there are any.
    if (site.inventory.gateways && !isOver) {
      gateways ??= import("../gateways/gateways.ts").then(({ Gateways }) =>
        new Gateways({
          clock,
          fleetOf: (user) => mayAct ? fleet.usedBy(user) : readOnly(fleet.usedBy(user)),
          logTraffic: (...args) => fleet.logTraffic(...args),
          warn: (topic, warnings) => fleet.warn(topic, warnings),
          setTrouble: (topic, trouble) => fleet.setTrouble(topic, trouble),
        })
      );
    }
    await (await gateways)?.configure(isOver ? [] : site.inventory.gateways ?? []);
  };
  site.onReload(settle);
  await settle();
  return () => {
    isOver = true;
    return settle();
  };
}
