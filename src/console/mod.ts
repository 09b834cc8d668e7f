/** The operator's screen: a model, a pure `update`, pure views, and one table of keys. */
export { type ConsoleOptions, runConsole } from "./run.ts";
