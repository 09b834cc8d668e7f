/** Projectors on real sockets, for the demo, the tests and integrators. */
export type { DeviceSpec } from "./device.ts";
export { type Arrival, SimulatedProjector } from "./projector.ts";
export { isQuirk, type Quirk, QUIRKS } from "./quirks.ts";
export { ProjectorServer } from "./server.ts";
export * from "./venue.ts";
export { startVenue, type Venue } from "./start_venue.ts";
