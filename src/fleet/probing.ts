import type { ProjectorState } from "../projector/state.ts";
import type { ProbeFile, Timings } from "../simulator/probe_file.ts";
import { comingTime } from "../text/phrases.ts";

// What a probe is asked, and what it answers. It is plain data, and holds no password or digest.

export interface ProbeRequest {
  projector: string;
  /** Also switches it. Else it is only asked. */
  exercise: boolean;
}

/** The steps to a projector's first reply, in their order. */
export const REACH_STEPS = ["name", "route", "port", "greeting", "password", "reply"] as const;
export type ReachStep = typeof REACH_STEPS[number];

/** A departure from the specification, or a hazard. */
export interface ProbeFinding {
  /** A quirk's name, where one fits. */
  name: string;
  /** What the projector does. */
  detail: string;
  /** Whether pjconsole handles it, or what to change. */
  advice: string;
  /** Where the specification speaks of it; null if it does not. */
  section: string | null;
  /** True where nothing needs changing. */
  handled: boolean;
}

/** What a projector says that it is, and how it takes connections. Null stands for unknown. */
export interface ProbedProjector {
  manufacturer: string | null;
  model: string | null;
  firmware: string | null;
  class: number | null;
  auth: ProbeFile["auth"];
  power: string | null;
  /** Such as "filter warning". */
  faults: string[];
  /** Null where no limit was met. */
  requestsPerConnection: number | null;
  secondController: ProbeFile["secondController"];
}

export interface ProbeResult {
  name: string;
  /** The step at which it could not be reached; null if it was. */
  stoppedAt: ReachStep | null;
  /** Why the probe ended before it had done all that it was asked to; null if it did not. */
  unfinished: string | null;
  exercised: boolean;
  /** Which of power, input, mute and freeze an exercise did not get to try. */
  untried: string[];
  /** How the projector now differs from what it was. */
  left: string[];
  projector: ProbedProjector | null;
  findings: ProbeFinding[];
  timings: Timings;
  /** Keys for its entry in the inventory. */
  settings: Record<string, string | number | boolean>;
  /** What `--save` writes; null unless it was asked everything. */
  file: ProbeFile | null;
}

/** Why a projector may be asked and not switched; undefined if it may be switched. */
export function whyNotExercised({ hold }: ProjectorState, now: number): string | undefined {
  if (!hold) return undefined;
  const note = hold.note ? `: ${hold.note}` : "";
  return `it is held by ${hold.by} until ${comingTime(hold.until, now)}${note}`;
}
