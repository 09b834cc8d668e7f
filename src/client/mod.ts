/** Sockets: the authenticated TCP link to a projector, and UDP. */
export type { AuthSetting } from "./auth_plan.ts";
export type { Socket, WireEvent } from "./connection.ts";
export { type DatagramPort, openDatagramPort } from "./datagram_port.ts";
export { LinkFailure } from "./failure.ts";
export { type Endpoint, Link, type LinkHabits } from "./link.ts";
export { type Network, systemNetwork } from "./network.ts";
export type { Lane } from "./socket_budget.ts";
