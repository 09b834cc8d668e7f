import type { Network } from "../client/mod.ts";
import { addressKey } from "../inventory/mod.ts";
import type { Address } from "../platform/address.ts";
import { within } from "../platform/clock.ts";

const LOOK_UP_WAIT_MS = 1000;

/** Returns a function that finds the listed projector at an address, also if it is listed by name. */
export async function recogniser<T extends Address>(
  listed: readonly T[],
  { resolver, clock }: Network,
): Promise<(address: Address) => T | undefined> {
  const lookUps = listed.flatMap(({ host }) => resolver.known(host) ? [] : resolver.lookUp(host));
  await within(clock, LOOK_UP_WAIT_MS, Promise.allSettled(lookUps));
  const byAddress = new Map(
    listed.flatMap((item) =>
      (resolver.known(item.host) ?? []).map((host) =>
        [addressKey({ host, port: item.port }), item] as const
      )
    ),
  );
  return (address) => byAddress.get(addressKey(address));
}
