/** Many projectors, behind the `Fleet` interface. */
export {
  type Action,
  actionProblem,
  describeAction,
  goalOf,
} from "../projector/commands/actions.ts";
export {
  type Command,
  type CommandState,
  describeTrouble,
  hasEnded,
  type Order,
  type Outcome,
  type Submission,
  wentWrong,
} from "../projector/commands/command.ts";
export { knownInputs, resolveInput } from "../projector/input_names.ts";
export type { Depth } from "../projector/polling/polls.ts";
export * from "../projector/state.ts";
export * from "./fleet.ts";
export { follow, type Following } from "./follow.ts";
export { LocalFleet, type LocalFleetOptions } from "./local_fleet.ts";
export { readOnly } from "./read_only.ts";
export * from "./roster.ts";
export { planScene, submissionOf } from "./scenes.ts";
export { tryProjector } from "./trial.ts";
