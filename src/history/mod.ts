/** What was done and what changed, kept in SQLite. */
export { describeEntry } from "./entries.ts";
export { History } from "./history.ts";
export { observations, record } from "./recorder.ts";
