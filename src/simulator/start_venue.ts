import type { Address } from "../platform/address.ts";
import type { DeviceSpec } from "./device.ts";
import { ProjectorServer } from "./server.ts";
import type { VenueMember } from "./venue.ts";

/** Simulated projectors that are listening. Disposing of it stops them. */
export interface Venue extends Disposable {
  servers: ProjectorServer[];
  /** Their entries for an inventory. */
  entries: (Address & { name: string; password?: string | undefined })[];
}

/** Starts the members, each with `overrides`, at the addresses that `place` gives. */
export function startVenue(
  members: readonly VenueMember[],
  overrides: Partial<DeviceSpec> = {},
  place?: (index: number) => Address,
): Venue {
  const servers: ProjectorServer[] = [];
  const close = (): void => servers.forEach((server) => server.close());
  try {
    for (const [index, { device }] of members.entries()) {
      servers.push(new ProjectorServer({ ...device, ...overrides }, place?.(index)));
    }
  } catch (error) {
    close();
    throw error;
  }
  const entries = members.map(({ entry, offline }, index) => {
    const { address, device } = servers[index]!;
    // Unplugged last, so that no other member is given its port.
    if (offline) servers[index]!.unplug();
    const encoding = device.quirks.has("shift-jis-name") ? "shift_jis" : undefined;
    return { name: device.spec.name, ...address, password: device.password, encoding, ...entry };
  });
  return { servers, entries, [Symbol.dispose]: close };
}
