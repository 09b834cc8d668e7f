import { PJLINK_PORT } from "../pjlink/lines.ts";
import type { Address } from "../platform/address.ts";

/** The options that every subcommand takes. */
export interface GlobalOptions {
  inventory?: string;
  host?: Address;
  timeout?: number;
  socket?: string;
  notify?: Address | "off";
  readOnly?: boolean;
  kiosk?: boolean;
  ascii?: boolean;
  view?: "table" | "groups" | "wall";
  mouse?: boolean;
}

/** What a subcommand runs with. */
export interface Context extends GlobalOptions {
  /** Aborts at SIGINT, SIGTERM, SIGHUP or a crash. The subcommand then cleans up and returns. */
  signal: AbortSignal;
  /** Where `timeout` runs from the start of the process: the `performance.now()` at which it ends. */
  deadline?: number | undefined;
  /** From now on, an error that nothing catches goes to `handler`, and does not end the program. */
  onUncaught(handler: (error: unknown) => void): void;
  /** From now on, cleaning up after a signal may take any time. The result aborts at a second one. */
  takeTimeToEnd(): AbortSignal;
}

/** The exit codes, which scripts rely on. */
export const EXIT = { done: 0, failed: 1, usage: 2, crash: 70 } as const;

/** Resolves when `signal` aborts. */
export function aborted(signal: AbortSignal): Promise<void> {
  return new Promise((resolve) => {
    if (signal.aborted) resolve();
    signal.addEventListener("abort", () => resolve());
  });
}

/** Waits for `work`, and says whether it was cut short by `--timeout` or by a signal. */
export async function waitFor(
  work: Promise<unknown>,
  { signal, timeout, deadline }: Context,
): Promise<"done" | "timeout" | "interrupted"> {
  const limit = timeout === undefined ? signal : AbortSignal.any([
    signal,
    AbortSignal.timeout(
      Math.ceil(Math.max(0, deadline ? deadline - performance.now() : timeout * 1000)),
    ),
  ]);
  const wasCut = await Promise.race([work.then(() => false), aborted(limit).then(() => true)]);
  if (!wasCut) return "done";
  return signal.aborted ? "interrupted" : "timeout";
}

/** Where notifications are heard; undefined if they are not. */
export function notifyAddress({ notify }: GlobalOptions): Address | undefined {
  return notify === "off" ? undefined : notify ?? { host: "0.0.0.0", port: PJLINK_PORT };
}
