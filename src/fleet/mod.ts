/** Each projector's state, queue and polling, behind the `Fleet` interface. */
export * from "../projector/commands/command.ts";
export * from "./fleet.ts";
export { follow, type Following } from "./follow.ts";
export { actionProblem, goalOf } from "../projector/commands/actions.ts";
export { knownInputs, resolveInput } from "../projector/input_names.ts";
export { LocalFleet, type LocalFleetOptions } from "./local_fleet.ts";
export { readOnly } from "./read_only.ts";
export * from "./roster.ts";
export * from "./scenes.ts";
export * from "../projector/state.ts";
export { tryProjector } from "./trial.ts";
export type { Depth } from "../projector/polling/polls.ts";
