import { projectorAt } from "../../src/inventory/mod.ts";
import { probe } from "../../src/probe/probe.ts";
import { FakeClock } from "./fake_clock.ts";
import { simulatedNetwork } from "./rig.ts";

/** Names in which the quirks of encoding show. */
const NAMES = { "latin1-name": "Café 1", "shift-jis-name": "講堂 1" };

/**
 * Probes a simulated projector on a fake clock, with no fleet around it. `meddle` gets the unit, the
 * clock and what stops the probe, before it begins.
 */
export async function probed(spec, { exercise = false, config = {}, meddle } = {}) {
  const clock = new FakeClock();
  const name = spec.quirks?.map((quirk) => NAMES[quirk]).find(Boolean) ?? "Hall A";
  const { units: [unit], network, openSockets } = simulatedNetwork([{ name, ...spec }], clock);
  const loan = {
    config: {
      ...projectorAt({ host: "127.0.0.1", port: 1 }),
      name: "P1",
      password: unit.device.password,
      ...config,
    },
    network,
    log() {},
    strike: { wait: () => Promise.resolve(), done() {} },
    recalled: new AbortController().signal,
  };
  const stop = new AbortController();
  meddle?.({ unit, clock, stop });
  const running = probe(loan, { exercise, stop: stop.signal, onStep() {} });
  const result = await clock.until(running, 1_500_000, 1000);
  const names = result.findings.map(({ name }) => name).sort();
  return { ...result, names, unit, clock, openSockets, seconds: clock.ticks() / 1000 };
}
