/** Each projector's state, queue and polling, behind the `Fleet` interface. */
export * from "./commands.ts";
export * from "./fleet.ts";
export { follow, type Following } from "./follow.ts";
export { actionProblem, goalOf } from "./goals.ts";
export { knownInputs, resolveInput } from "./input_names.ts";
export { LocalFleet, type LocalFleetOptions } from "./local_fleet.ts";
export { readOnly } from "./read_only.ts";
export * from "./roster.ts";
export * from "./scenes.ts";
export * from "./state.ts";
export { tryProjector } from "./trial.ts";
