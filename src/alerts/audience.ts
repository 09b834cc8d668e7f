import { findScene, type Inventory, Targets } from "../inventory/mod.ts";
import type { Alert } from "./alert.ts";

// The second stage of alerts: what is silenced, and what is outside a channel's targets.

/** Whether an alert is about one projector. */
export function isAboutProjector({ kind }: Alert): boolean {
  return kind !== "hub" && kind !== "scene" && kind !== "test";
}

/** The test for the alerts that a channel with these targets may hear of now. */
export function audienceTest(
  targets: readonly string[],
  { scenes, projectors }: Inventory,
  isSilenced: (name: string) => boolean,
): (alert: Alert) => boolean {
  const all = new Targets(projectors);
  const named = (some: readonly string[]): Set<string> =>
    new Set(some.flatMap((target) => all.find(target)).map(({ name }) => name));
  const own = targets.length > 0 ? named(targets) : undefined;
  return (alert) => {
    if (isAboutProjector(alert)) {
      if (isSilenced(alert.subject)) return false;
      // The end of a trouble is told even if the projector has left the channel's targets since.
      return !own || alert.state === "clear" || own.has(alert.subject);
    }
    if (!own || alert.kind !== "scene") return true;
    if (alert.projectors) return alert.projectors.some((name) => own.has(name));
    const steps = findScene(scenes, alert.subject)?.steps;
    return !steps || !own.isDisjointFrom(named(steps.flatMap((step) => step.targets)));
  };
}
