import { systemNetwork } from "../../client/mod.ts";
import { servicesOf } from "../../fleet/services.ts";
import { InventoryFile } from "../../inventory/mod.ts";
import { openOwnFleet, type Watched } from "../own_fleet.ts";
import { type Call, type Calls, failureOf, type News } from "./messages.ts";

/** Runs a console's fleet in this worker, for the `FleetInThread` that started it. */
export function serveFleet(): void {
  const port = globalThis as unknown as MessagePort;
  // As JSON, so that the console gets the same data as from a hub.
  const tell = (news: News): void => port.postMessage(JSON.stringify(news));
  let own: Watched;
  const calls: Calls = {
    async open(path, options) {
      const network = systemNetwork({ paced: "apart", takesTurns: true });
      own = await openOwnFleet(new InventoryFile(path), options, network);
      own.fleet.subscribe((change) => tell({ change }));
      tell({ change: own.fleet.snapshot() });
    },
    start: () => Promise.resolve(own.start?.()),
    close: () => own.close(),
    submit: (submission) => own.fleet.submit(submission),
    cancel: (ids) => own.fleet.cancel(ids),
    read: (projectors, depth) => own.fleet.read(projectors, depth),
    history: (query) => own.fleet.history(query),
    mark: (request) => servicesOf(own.fleet).mark(request),
    changeHours: (request) => servicesOf(own.fleet).changeHours(request),
    note: (projectors, text) => servicesOf(own.fleet).note(projectors, text),
    stories: (query) => servicesOf(own.fleet).stories(query),
    probe: (request) => servicesOf(own.fleet).probe(request),
    stopProbe: (projector) => servicesOf(own.fleet).stopProbe(projector),
    linkQuality: (projectors) => servicesOf(own.fleet).linkQuality(projectors),
    testAlerts: () => servicesOf(own.fleet).testAlerts(),
  };
  port.onmessage = ({ data: { id, name, args } }: MessageEvent<Call>) =>
    Promise.try(() => Reflect.apply(calls[name], undefined, args))
      .then((result) => tell({ id, result }), (error) => tell({ id, failure: failureOf(error) }));

  // The thread lives on after a crash, so that the console can close the fleet in good order.
  const crash = (event: Event, error: unknown): void => {
    event.preventDefault();
    tell({ failure: failureOf(error) });
  };
  addEventListener("error", (event) => crash(event, event.error));
  addEventListener("unhandledrejection", (event) => crash(event, event.reason));
  tell({});
}
