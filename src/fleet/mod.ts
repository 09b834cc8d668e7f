/** Many projectors, behind the `Fleet` interface. */
export { type Action, actionProblem, describeAction } from "../projector/commands/actions.ts";
export { goalOf } from "../projector/commands/goals.ts";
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
export {
  describeFault,
  describeMute,
  type Fault,
  faultsIn,
  hasWornLamp,
  type Input,
  isDown,
  LAMP_WORN,
  lampHours,
  type LinkState,
  type Patch,
  type ProjectorState,
} from "../projector/state.ts";
export {
  type Fleet,
  type FleetChange,
  type FleetInfo,
  type FleetSnapshot,
  type HistoryEntry,
  type HistoryQuery,
  Refusal,
  type Sighting,
  TRAFFIC_SIGNS,
  type TrafficEntry,
} from "./fleet.ts";
export { follow, type Following } from "./follow.ts";
export { LocalFleet, type LocalFleetOptions } from "./local_fleet.ts";
export { readOnly } from "./read_only.ts";
export * from "./roster.ts";
export { planScene, submissionOf } from "./scenes.ts";
export { tryProjector } from "./trial.ts";
