/** Finds projectors: by the Class 2 search over UDP, or by their TCP greeting. */
export * from "./discover.ts";
export { describeFound, type Found, identify } from "./identify.ts";
export { broadcastAddresses, hostsOf } from "./subnet.ts";
export { recogniser } from "./recognise.ts";
