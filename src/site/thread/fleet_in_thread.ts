import type { Fleet, FleetChange, FleetSnapshot } from "../../fleet/mod.ts";
import { Replica } from "../../fleet/replica.ts";
import type { Services } from "../../fleet/services.ts";
import type { Cancel } from "../../platform/clock.ts";
import type { OwnFleetOptions, Watched } from "../own_fleet.ts";
import { type Call, type Calls, errorOf, type News } from "./messages.ts";

/** A console's own fleet in a worker, so that polls and keys need not wait for each other. */
class FleetInThread implements Fleet {
  readonly open = this.#caller("open");
  readonly start = this.#caller("start");
  readonly submit = this.#caller("submit");
  readonly cancel = this.#caller("cancel");
  readonly read = this.#caller("read");
  readonly history = this.#caller("history");
  readonly services: Services = {
    mark: this.#caller("mark"),
    changeHours: this.#caller("changeHours"),
    note: this.#caller("note"),
    stories: this.#caller("stories"),
    probe: this.#caller("probe"),
    stopProbe: this.#caller("stopProbe"),
    linkQuality: this.#caller("linkQuality"),
    testAlerts: this.#caller("testAlerts"),
  };

  readonly #worker: Worker;
  readonly #replica = new Replica();
  readonly #calls = new Map<number, PromiseWithResolvers<unknown>>();
  #lastId = 0;

  constructor(worker: Worker) {
    this.#worker = worker;
    worker.onmessage = ({ data }) => this.#hear(JSON.parse(data));
  }

  snapshot(): FleetSnapshot {
    return this.#replica.snapshot();
  }

  subscribe(listener: (change: FleetChange) => void): Cancel {
    return this.#replica.subscribe(listener);
  }

  async close(): Promise<void> {
    await this.#caller("close")();
    this.#worker.terminate();
  }

  #caller<Name extends keyof Calls>(name: Name): Calls[Name] {
    return ((...args: unknown[]) => {
      const pending = Promise.withResolvers<unknown>();
      this.#calls.set(++this.#lastId, pending);
      this.#worker.postMessage({ id: this.#lastId, name, args } satisfies Call);
      return pending.promise;
    }) as Calls[Name];
  }

  #hear({ change, id = 0, result, failure }: News): void {
    const call = this.#calls.get(id);
    this.#calls.delete(id);
    if (change) this.#replica.take(change);
    else if (!failure) call?.resolve(result);
    else if (call) call.reject(errorOf(failure));
    else throw errorOf(failure);
  }
}

/** As `openOwnFleet`, in a thread of its own. Undefined where this build cannot start one. */
export async function openInThread(
  path: string,
  options: OwnFleetOptions,
): Promise<Watched | undefined> {
  // The program itself is the one script that every build is sure to hold. It knows this name.
  const worker = new Worker(Deno.mainModule, { type: "module", name: "fleet" });
  const isListening = await new Promise((resolve) => {
    worker.onmessage = () => resolve(true);
    worker.onerror = (event) => (event.preventDefault(), resolve(false));
  });
  if (!isListening) return void worker.terminate();
  worker.onerror = (event) => {
    event.preventDefault();
    throw new Error(event.message);
  };
  const fleet = new FleetInThread(worker);
  await fleet.open(path, options);
  return { fleet, start: () => void fleet.start(), close: () => fleet.close() };
}
