import type { Fleet, FleetChange, FleetSnapshot, ProjectorState } from "../fleet/mod.ts";
import { Targets } from "../inventory/mod.ts";
import type { Cancel } from "../platform/clock.ts";

/** The part of a fleet that a peer may see and command. */
export interface Scope extends FleetSnapshot {
  targets: Targets<ProjectorState>;
  names: ReadonlySet<string>;
  /** Its projectors, less those that the inventory disables. Only a reload changes which they are. */
  enabled: readonly ProjectorState[];
}

/** Whether the inventory leaves a projector enabled. */
export function isEnabled({ link }: ProjectorState): boolean {
  return link !== "disabled";
}

/** A fleet as it stands, kept up to date in place, so that a peer's question costs next to nothing. */
export class FleetCache {
  readonly stop: Cancel;
  readonly #listeners = new Set<(change: FleetChange) => void>();
  readonly #linkListeners = new Set<() => void>();
  #whole!: Scope;
  #states = new Map<string, ProjectorState>();
  #scopes = new WeakMap<readonly string[], Scope>();

  constructor(fleet: Fleet) {
    this.stop = fleet.subscribe((change) => this.#take(change));
    this.#take(fleet.snapshot());
  }

  find(name: string): ProjectorState | undefined {
    return this.#states.get(name);
  }

  /** What some targets reach; all if there are none. It is the same object until the inventory changes. */
  scopeOf(targets: readonly string[]): Scope {
    const whole = this.#whole;
    if (targets.length === 0) return whole;
    return this.#scopes.getOrInsertComputed(targets, () => {
      const chosen = new Set(targets.flatMap((target) => whole.targets.find(target)));
      return scopeFrom(whole.info, whole.projectors.filter((state) => chosen.has(state)));
    });
  }

  /** Hears of each change once it is in the cache. */
  subscribe(listener: (change: FleetChange) => void): Cancel {
    this.#listeners.add(listener);
    return () => {
      this.#listeners.delete(listener);
    };
  }

  /** Hears when a projector has gone or come, or the inventory has changed. */
  subscribeToLinks(listener: () => void): Cancel {
    this.#linkListeners.add(listener);
    return () => {
      this.#linkListeners.delete(listener);
    };
  }

  #take(change: FleetChange): void {
    const { projectors, patches = [], info = this.#whole.info } = change;
    if (projectors) {
      this.#whole = scopeFrom(info, projectors.map((state) => ({ ...state })));
      this.#states = new Map(this.#whole.projectors.map((state) => [state.name, state]));
      this.#scopes = new WeakMap();
    }
    for (const patch of patches) {
      const state = this.#states.get(patch.name);
      if (state) Object.assign(state, patch);
    }
    for (const listener of this.#listeners) listener(change);
    if (this.#linkListeners.size === 0) return;
    if (projectors || patches.some((patch) => "link" in patch)) {
      for (const listener of this.#linkListeners) listener();
    }
  }
}

function scopeFrom(info: Scope["info"], projectors: ProjectorState[]): Scope {
  return {
    info,
    projectors,
    enabled: projectors.filter(isEnabled),
    targets: new Targets(projectors),
    names: new Set(projectors.map(({ name }) => name)),
  };
}
