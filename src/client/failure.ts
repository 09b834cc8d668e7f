import { causeOf } from "../platform/errors.ts";

/**
 * How talking to a projector went wrong.
 *
 * - `refused`: the connection could not be made, and we learnt that at once
 * - `timeout`: no connection or no greeting in time
 * - `foreign`: the peer does not speak PJLink
 * - `closed`, `silent`, `garbled`: a request met a hang-up, nothing, or endless junk
 * - `password`: the password is refused or missing
 * - `again`: nothing is known to be wrong; try again on a new connection
 */
export type FailureKind =
  | "refused"
  | "timeout"
  | "foreign"
  | "closed"
  | "silent"
  | "garbled"
  | "password"
  | "again";

/** A failed connection or request. The message is fit for an operator. */
export class LinkFailure extends Error {
  readonly kind: FailureKind;
  /** Whether the projector may have acted on the request. */
  readonly mayHaveArrived: boolean;
  /** Whether the request was not the first of its connection, which may be the whole cause. */
  readonly isLate: boolean;

  constructor(kind: FailureKind, message: string, mayHaveArrived = false, isLate = false) {
    super(message);
    this.kind = kind;
    this.mayHaveArrived = mayHaveArrived;
    this.isLate = isLate;
  }
}

/** Whether an error says that this process or machine has no descriptor left. */
export function isOutOfDescriptors(error: unknown): boolean {
  return error instanceof Error && /os error 2[34]\b|E[MN]FILE/.test(error.message);
}

const CHECK_MAINS = "check mains and address; eco standby turns the network off";

/** The failure of a connection that was not made within `ms`. */
export function connectTimeout(ms: number): LinkFailure {
  return new LinkFailure("timeout", `connection timed out after ${ms / 1000} s: ${CHECK_MAINS}`);
}

/** An error from the system's connect call, with a hint at what to do. */
export function connectFailure(error: unknown): LinkFailure {
  if (error instanceof Deno.errors.ConnectionRefused) {
    const hint = "PJLink may be switched off, or another controller is connected";
    return new LinkFailure("refused", `connection refused: ${hint}`);
  }
  if (error instanceof Deno.errors.NotCapable) {
    return new LinkFailure("refused", "this run is not permitted to reach that address");
  }
  return new LinkFailure("refused", `${causeOf(error)}: ${CHECK_MAINS}`);
}
