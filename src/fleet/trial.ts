import type { Network } from "../client/mod.ts";
import { EMPTY_INVENTORY, type ProjectorConfig } from "../inventory/mod.ts";
import { LocalFleet } from "./local_fleet.ts";
import type { ProjectorState } from "../projector/state.ts";

/** Reads the status of one projector that belongs to no fleet yet. */
export async function tryProjector(
  config: ProjectorConfig,
  network: Network,
): Promise<ProjectorState> {
  const inventory = { ...EMPTY_INVENTORY, projectors: [config] };
  const fleet = new LocalFleet(inventory, { network, polling: false, traffic: false });
  fleet.start();
  await fleet.read([config.name], "status");
  await fleet.close();
  return fleet.snapshot().projectors[0]!;
}
