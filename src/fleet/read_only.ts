import { type Fleet, type FleetInfo, Refusal } from "./fleet.ts";
import type { Services } from "./services.ts";

/** The same fleet, but every change is refused. This is the one place that enforces it. */
export function readOnly(fleet: Fleet): Fleet {
  const refuse = (): Promise<never> =>
    Promise.reject(new Refusal("Cannot change a projector: this access is read-only"));
  const marked = (info: FleetInfo): FleetInfo => ({ ...info, readOnly: true });
  return {
    snapshot() {
      const snapshot = fleet.snapshot();
      return { ...snapshot, info: marked(snapshot.info) };
    },
    subscribe: (listener) =>
      fleet.subscribe((change) =>
        listener(change.info ? { ...change, info: marked(change.info) } : change)
      ),
    submit: refuse,
    cancel: refuse,
    read: (projectors, depth) => fleet.read(projectors, depth),
    history: (query) => fleet.history(query),
    close: () => fleet.close(),
    get services(): Services | undefined {
      const { services } = fleet;
      return services &&
        {
          stories: services.stories,
          linkQuality: services.linkQuality,
          probe: (request) => request.exercise ? refuse() : services.probe(request),
          stopProbe: services.stopProbe,
          mark: refuse,
          changeHours: refuse,
          note: refuse,
          testAlerts: refuse,
        };
    },
  };
}
