import { type Fleet, type FleetChange, Refusal } from "../../fleet/mod.ts";
import type { Services } from "../../fleet/services.ts";
import { InputError, LostError } from "../../platform/errors.ts";
import type { OwnFleetOptions } from "../own_fleet.ts";

/** What the console's thread can ask of the fleet's. */
export interface Calls extends Services, Pick<Fleet, "submit" | "cancel" | "read" | "history"> {
  /** The fleet as it stands comes as the first change, so that no later one can overtake it. */
  open(path: string, options: OwnFleetOptions): Promise<void>;
  start(): Promise<void>;
  close(): Promise<void>;
}

export interface Call {
  id: number;
  name: keyof Calls;
  args: unknown[];
}

/** The kinds of error that callers tell apart, the most special first. */
const ERRORS = { Refusal, LostError, InputError, Error };

/** An error on its way to the other thread. */
export interface Failure {
  kind: keyof typeof ERRORS;
  message: string;
  stack: string | undefined;
}

/** What the fleet's thread says. Its first message is empty, and means that it listens. */
export interface News {
  change?: FleetChange;
  /** The call that `result` or `failure` answers. A failure that answers none is a crash. */
  id?: number;
  result?: unknown;
  failure?: Failure;
}

export function failureOf(thrown: unknown): Failure {
  const error = thrown instanceof Error ? thrown : new Error(String(thrown));
  const [kind] = Object.entries(ERRORS).find(([, type]) => error instanceof type)!;
  return { kind: kind as Failure["kind"], message: error.message, stack: error.stack };
}

export function errorOf({ kind, message, stack }: Failure): Error {
  return Object.assign(new ERRORS[kind](message), { stack });
}
