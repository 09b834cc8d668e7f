import type { ProjectorState } from "../fleet/mod.ts";
import { addressKey } from "../inventory/mod.ts";

/** What identifies a projector across edits of the inventory. */
export type Identity = Pick<ProjectorState, "name" | "host" | "port">;

/** The name and the address that a projector had when a record of it was stored. */
export interface Label {
  name: string;
  address: string;
}

export function labelOf(projector: Identity): Label {
  return { name: projector.name, address: addressKey(projector) };
}

/**
 * Finds the projector of each record, whatever has been renamed or moved since. The address decides,
 * since two names may have been swapped. The name counts where the address has left the inventory.
 */
export function matchRecords<T extends Label>(
  records: readonly T[],
  projectors: readonly Identity[],
): Map<string, T> {
  const matched = new Map<string, T>();
  if (records.length === 0) return matched;
  const addressOf = new Map(projectors.map((one) => [one.name, addressKey(one)]));
  const namesAt = Map.groupBy(addressOf.keys(), (name) => addressOf.get(name)!);
  const byNameAndAddress = ({ name, address }: Label): string | undefined =>
    addressOf.get(name) === address ? name : undefined;
  const byAddress = ({ address }: Label): string | undefined =>
    namesAt.get(address)?.find((name) => !matched.has(name));
  const byName = ({ name, address }: Label): string | undefined =>
    addressOf.has(name) && !namesAt.has(address) ? name : undefined;
  const unmatched = new Set(records);
  for (const find of [byNameAndAddress, byAddress, byName]) {
    for (const record of unmatched) {
      const name = find(record);
      if (name === undefined || matched.has(name)) continue;
      matched.set(name, record);
      unmatched.delete(record);
    }
  }
  return matched;
}
