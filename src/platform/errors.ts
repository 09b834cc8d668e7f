/** Wrong usage or a bad file. The message is complete, and is shown without a stack trace. */
export class InputError extends Error {}

/** The other side went away. Shown like an `InputError`, but nobody did anything wrong. */
export class LostError extends InputError {}

const PLAIN_CAUSES: Record<string, string> = {
  NotFound: "no such file or folder",
  IsADirectory: "it is a folder",
  NotADirectory: "part of the path is not a folder",
  PermissionDenied: "permission denied",
  NotCapable: "the runtime does not let this program open it. For a pipe, use /dev/stdin",
  AddrInUse: "the address is in use",
};

/** Why something failed, as a phrase that can follow a colon. */
export function causeOf(error: unknown): string {
  if (!(error instanceof Error)) return String(error);
  return PLAIN_CAUSES[error.name] ??
    error.message.replace(/ \(os error \d+\).*/s, "").replace(/^[A-Z](?=[a-z]+ )/, lower);
}

function lower(text: string): string {
  return text.toLowerCase();
}

/** Runs a clean-up step whose failure leaves nothing to do, such as closing what is closed. */
export function ignoringErrors(step: () => void): void {
  try {
    step();
  } catch {
    // The resource is gone, which is what the step was for.
  }
}
