import { type Endpoint, Link, LinkFailure, type Network } from "../client/mod.ts";
import { defaultName } from "../inventory/mod.ts";
import { QUERIES } from "../pjlink/mod.ts";
import type { Address } from "../platform/address.ts";

/** A projector that a search or a scan has found. Null stands for unknown. */
export interface Found extends Address {
  mac: string | null;
  name: string | null;
  manufacturer: string | null;
  model: string | null;
  /** Whether it wants a password that was not to be had. */
  locked: boolean;
  /** Its name in the inventory, if it is there. */
  knownAs: string | null;
}

/** A find of which nothing but the address is known. */
export function foundAt({ host, port }: Address): Found {
  const unknown = { mac: null, name: null, manufacturer: null, model: null, knownAs: null };
  return { host, port, ...unknown, locked: false };
}

/** How a stranger is approached: with no password, so that none can leak. */
export function strangerAt({ host, port }: Address, timeoutSeconds: number): Endpoint {
  return { host, port, auth: "auto", timeoutSeconds };
}

const WANTED = {
  name: QUERIES.deviceName,
  manufacturer: QUERIES.manufacturer,
  model: QUERIES.model,
};
const MOST_TRIES = 6;

/** Reads name, maker and model where they can be read. Undefined if no projector greets. */
export async function identify(
  endpoint: Endpoint,
  network: Network,
  signal: AbortSignal,
): Promise<Partial<Found> | undefined> {
  const link = new Link(endpoint, network);
  const dispose = (): Promise<void> => link.dispose();
  const left = Object.entries(WANTED);
  let found: Partial<Found> | undefined;
  signal.addEventListener("abort", dispose);
  for (let tries = 0; tries < MOST_TRIES && left[0] && !signal.aborted; tries++) {
    const [key, { name }] = left[0];
    try {
      if (!link.isReady()) await link.open("poll");
      found ??= {};
      const { error, value } = await link.request({ class: 1, name, parameter: "?" });
      found = { ...found, [key]: error ? null : value || null };
      left.shift();
    } catch (error) {
      if (!(error instanceof LinkFailure)) throw error;
      await link.close();
      if (error.kind === "password") found = { ...found, locked: true };
      if (error.kind !== "again") break;
      // Waiting for a descriptor is not a try.
      if (!found) tries--;
    }
  }
  signal.removeEventListener("abort", dispose);
  await dispose();
  return found;
}

/** A find on one line: address, MAC, and what could be read of it. */
export function describeFound(found: Found): string {
  const what = [
    found.name,
    [found.manufacturer, found.model].filter(Boolean).join(" "),
    found.locked && "needs a password",
    found.knownAs && `in the inventory as "${found.knownAs}"`,
  ].filter(Boolean).join(", ");
  return `${defaultName(found).padEnd(15)}  ${(found.mac ?? "-").padEnd(17)}  ${what}`.trimEnd();
}
