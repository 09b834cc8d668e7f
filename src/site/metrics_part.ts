import type { Outcome } from "../fleet/mod.ts";
import { formatMetrics, serveMetrics } from "../gateways/metrics.ts";
import type { Address } from "../platform/address.ts";
import { Alarm } from "../platform/clock.ts";
import { InputError } from "../platform/errors.ts";
import type { Part } from "./parts.ts";
import type { Site } from "./site.ts";

/** An address may come late, as an alias does at boot. */
const LISTEN_AGAIN_MS = 2000;

/** Serves the metrics. While it cannot listen at their address, that is a trouble. */
export function metricsPart(site: Site, address: Address, outcomes: Record<Outcome, number>): Part {
  const { fleet } = site;
  return {
    name: "the metrics",
    start({ clock, fail }) {
      let server: Deno.HttpServer | undefined;
      const render = (): string =>
        formatMetrics(fleet.snapshot(), outcomes, (name) => fleet.linkCounterOf(name));
      const listen = (): void => {
        try {
          server = serveMetrics(address, render, fail);
          fleet.setTrouble("metrics", null);
        } catch (error) {
          if (!(error instanceof InputError)) throw error;
          fleet.setTrouble("metrics", error.message);
          again.in(LISTEN_AGAIN_MS);
        }
      };
      const again = new Alarm(clock, listen);
      listen();
      return {
        stop() {
          again.clear();
          // It stops listening at once. A reader that has stalled must not delay the hub's stop.
          server?.shutdown();
        },
      };
    },
  };
}
