import type { Fleet, FleetChange, LocalFleet } from "../fleet/mod.ts";
import type { Inventory } from "../inventory/mod.ts";
import type { Cancel, Clock } from "../platform/clock.ts";
import type { InternalErrors } from "./internal_errors.ts";

/** What a part uses in place of the clock and the fleet, so that its errors are known to be its own. */
export interface Barrier {
  clock: Clock;
  subscribe(listener: (change: FleetChange) => void): Cancel;
  /** The fleet, with commands given in a user's name. */
  fleetOf(user: string): Fleet;
  /** Takes an error that came by any other way, such as from a promise or a socket. */
  fail(error: unknown): void;
}

/** A part that has been started. */
export interface Running {
  reload?(inventory: Inventory): void | Promise<void>;
  stop(): void | Promise<void>;
}

/** One job of a site, which can fail and be started again by itself. */
export interface Part {
  /** As it stands in a sentence, such as "the OSC gateway". */
  name: string;
  /** It is stopped only after the fleet, whose last outcomes it has to hear of. */
  outlivesFleet?: boolean;
  start(barrier: Barrier): Running | Promise<Running>;
}

/** The pause before each restart in a row. */
const RESTART_MS = [100, 1000, 5000, 15_000];

/** What parts run on. */
export interface PartHost {
  clock: Clock;
  fleet: LocalFleet;
  errors: InternalErrors;
}

/** One start of a part. Once that is over, its timers and its listeners are dead. */
interface Instance {
  isOver: boolean;
  subscriptions: Set<Cancel>;
  running?: Running;
  /** Resolves when its start has ended, well or not. */
  started?: Promise<void>;
}

/** Keeps one part running behind its barrier. An error there stops it, and it is started again. */
export class PartRunner {
  readonly part: Part;
  readonly #host: PartHost;
  #instance: Instance | undefined;
  #ending: Promise<void> | undefined;
  #cancelRestart: Cancel | undefined;
  #isStopped = false;

  constructor(part: Part, host: PartHost) {
    this.part = part;
    this.#host = host;
  }

  /** Resolves when the part runs, or has failed to start. One that needs no wait runs at once. */
  start(): Promise<void> {
    const instance: Instance = { isOver: false, subscriptions: new Set() };
    this.#instance = instance;
    const started = Promise.withResolvers<void>();
    instance.started = started.promise;
    const take = (running: Running): void => {
      instance.running = running;
    };
    Promise.try(() => {
      const running = this.part.start(this.#barrierFor(instance));
      return running instanceof Promise ? running.then(take) : take(running);
    }).catch((error) => this.#fail(instance, error)).finally(started.resolve);
    return started.promise;
  }

  reload(inventory: Inventory): void {
    const instance = this.#instance;
    if (!instance) return;
    const reload = (): void | Promise<void> => instance.running?.reload?.(inventory);
    const reloading = instance.running ? Promise.try(reload) : instance.started!.then(reload);
    reloading.catch((error) => this.#fail(instance, error));
  }

  async stop(): Promise<void> {
    this.#isStopped = true;
    this.#cancelRestart?.();
    if (this.#instance) await this.#end(this.#instance);
    else await this.#ending;
  }

  #fail(instance: Instance, error: unknown): void {
    if (instance !== this.#instance) return;
    this.#instance = undefined;
    // Deferred, because the error may come from the middle of the fleet's own work.
    this.#ending = Promise.resolve().then(async () => {
      const count = this.#host.errors.note(this.part.name, error);
      await this.#end(instance);
      if (this.#isStopped) return;
      const pauseMs = RESTART_MS[count - 1] ?? RESTART_MS.at(-1)!;
      this.#cancelRestart = this.#host.clock.after(pauseMs, () => this.start());
    });
  }

  async #end(instance: Instance): Promise<void> {
    this.#instance = undefined;
    try {
      if (!instance.running) await instance.started;
      await instance.running?.stop();
    } catch (error) {
      this.#host.errors.note(this.part.name, error);
    }
    instance.isOver = true;
    for (const unsubscribe of instance.subscriptions) unsubscribe();
  }

  #barrierFor(instance: Instance): Barrier {
    const { clock, fleet } = this.#host;
    const fail = (error: unknown): void => this.#fail(instance, error);
    function guarded<Args extends unknown[]>(
      work: (...args: Args) => unknown,
    ): (...args: Args) => void {
      return (...args) => {
        if (instance.isOver) return;
        try {
          work(...args);
        } catch (error) {
          fail(error);
        }
      };
    }
    const subscribe: Barrier["subscribe"] = (listener) => {
      const unsubscribe = fleet.subscribe(guarded(listener));
      instance.subscriptions.add(unsubscribe);
      return () => {
        instance.subscriptions.delete(unsubscribe);
        unsubscribe();
      };
    };
    return {
      clock: {
        now: () => clock.now(),
        ticks: () => clock.ticks(),
        after: (ms, callback) => clock.after(ms, guarded(callback)),
      },
      subscribe,
      fleetOf: (user) => ({ ...fleet.usedBy(user), subscribe }),
      fail,
    };
  }
}
