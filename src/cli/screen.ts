import type { Network } from "../client/mod.ts";
import { type ConsoleOptions, runConsole } from "../console/mod.ts";
import { readOnly } from "../fleet/mod.ts";
import type { InventoryStore } from "../inventory/mod.ts";
import { InputError } from "../platform/errors.ts";
import { variable } from "../platform/folders.ts";
import type { Watched } from "../site/own_fleet.ts";
import { capabilitiesOf, Tty } from "../terminal/mod.ts";
import { type Context, EXIT } from "./context.ts";

export function isAtTerminal(): boolean {
  return Deno.stdin.isTerminal() && Deno.stdout.isTerminal() && variable("TERM") !== "dumb";
}

/** This process's terminal, as the caller wants it drawn. */
export function terminalFor({ ascii, mouse, kiosk }: Context): Tty {
  const able = capabilitiesOf(variable);
  return new Tty({ ...able, ascii: able.ascii || !!ascii }, mouse ?? !!kiosk);
}

/** Runs the console on a terminal. The caller closes both that and the fleet. */
export function runOn(
  terminal: Tty,
  context: Context,
  watched: Watched,
  options: Pick<ConsoleOptions, "store" | "network" | "welcome">,
): Promise<void> {
  return runConsole({
    ...options,
    fleet: context.readOnly ? readOnly(watched.fleet) : watched.fleet,
    terminal,
    kiosk: !!context.kiosk,
    view: context.view,
    signal: context.signal,
    onShown: () => watched.start?.(),
  });
}

/** Takes the terminal over, runs the console, and gives the terminal back whatever happens. */
export async function showConsole(
  context: Context,
  watched: Watched,
  store: InventoryStore | undefined,
  network: Network,
): Promise<number> {
  const terminal = terminalFor(context);
  try {
    if (!isAtTerminal()) {
      throw new InputError(
        "The console needs a terminal (over SSH: ssh -t). Without one, try: pjconsole status [--json]",
      );
    }
    await runOn(terminal, context, watched, { store, network });
    return EXIT.done;
  } finally {
    await Promise.all([terminal.close(), watched.close()]);
  }
}
