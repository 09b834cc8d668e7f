import type { Projector } from "../projector/projector.ts";
import { areSame, type Unit } from "../projector/unit.ts";

/** Whether a swap that was still in doubt has been undone. */
function hasComeBack({ seen, config }: Projector, unit: Unit): boolean {
  const { former = {}, formerEntry = config.name } = seen.unit.previous ?? {};
  return formerEntry !== config.name && areSame(former, unit);
}

/**
 * Looks for the entry under which a unit answered before it turned up at `projector`'s address. Then
 * either two addresses or two projectors were swapped, and nobody here can tell which.
 */
export function noteNewcomer(projector: Projector, unit: Unit, all: Iterable<Projector>): void {
  const others = [...all].filter((other) => {
    if (other === projector) return false;
    other.seen.recall();
    const { present, former = {} } = other.seen.unit.record;
    return areSame(present, unit) || areSame(former, unit);
  });
  // Units that cannot be told apart say nothing about each other.
  if (others.length !== 1) return;
  if (!hasComeBack(projector, unit)) projector.setFormerEntry(others[0]!.config.name);
  others[0]!.checkUnit();
}
