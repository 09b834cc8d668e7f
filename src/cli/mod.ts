/** Arguments in, text and an exit code out. */
import { CommanderError } from "@commander-js/extra-typings";
import { systemClock, within } from "../platform/clock.ts";
import { causeOf, InputError, LostError } from "../platform/errors.ts";
import { variable } from "../platform/folders.ts";
import { subcommandFirst } from "./arguments.ts";
import { EXIT } from "./context.ts";
import { stderr, stdout } from "./output.ts";
import { buildProgram } from "./program.ts";

/** The exit code of a shell's job that was ended by each signal. */
const SIGNAL_EXITS = { SIGHUP: 129, SIGINT: 130, SIGTERM: 143 } as const;
/** For these, a signal is the ordinary way to stop. */
const ENDED_BY_SIGNAL = ["serve", "simulate", "discover"];
const SERVERS = ["serve", "simulate"];
const CLEAN_UP_MS = 3000;
const CHECK_UNKNOWN = 3;

/**
 * SIGUSR1 makes the runtime open a debugger to every user of the machine, and it has no switch for
 * that. The installed program blocks the signal. Run from source, all that can be done is to close it.
 */
async function closeDebugger(): Promise<void> {
  const { close } = await import("node:inspector");
  for (const ms of [0, 10, 50, 250]) setTimeout(close, ms);
}

function report(error: unknown, subcommand: string | undefined): number {
  if (error instanceof CommanderError && error.exitCode === 0) return EXIT.done;
  if (error instanceof CommanderError && error.code === "commander.help") return EXIT.usage;
  const isUsers = error instanceof InputError || error instanceof CommanderError;
  const detail = variable("PJCONSOLE_DEBUG") ? (error as Error).stack : causeOf(error);
  const message = isUsers
    // The value of an unknown option may be a password.
    ? error.message.replace(/^error: /, "").replace(/^(unknown option '[^=']*)=.*'/, "$1'")
    : `internal error: ${detail}\nPlease report it; PJCONSOLE_DEBUG=1 shows where it happened.`;
  stderr.lines(`pjconsole: ${message}`.split("\n"));
  if (subcommand === "check") {
    stdout.lines([`PJLINK UNKNOWN - ${message.split("\n")[0]!.replaceAll("|", "/")}`]);
    return CHECK_UNKNOWN;
  }
  if (error instanceof LostError) return EXIT.failed;
  return isUsers ? EXIT.usage : EXIT.crash;
}

/** Runs a command line, and returns its exit code. Signals and crashes end it in a bounded time. */
export async function runCli(args: readonly string[]): Promise<number> {
  const stop = new AbortController();
  const outOfTime = Promise.withResolvers<void>();
  let code: number = EXIT.done;
  let failure: { error: unknown } | undefined;
  let handleUncaught: ((error: unknown) => void) | undefined;
  let secondSignal: AbortController | undefined;
  const program = buildProgram(
    {
      signal: stop.signal,
      onUncaught: (handler) => handleUncaught = handler,
      takeTimeToEnd: () => {
        secondSignal ??= new AbortController();
        return secondSignal.signal;
      },
    },
    (result) => code = result,
  );
  const words = subcommandFirst(program, args);
  const [subcommand] = words;

  // `nohup` leaves no other sign that can be read from here than that no terminal is written to.
  const outlivesLogin = SERVERS.includes(subcommand ?? "") && !stdout.isTerminal &&
    !stderr.isTerminal;

  const end = (reason: string): void => {
    // A lost terminal sends SIGHUP more than once, and is no sign of impatience.
    const isPatient = reason === "SIGHUP" || (!stop.signal.aborted && reason !== "crash");
    stop.abort(reason);
    if (secondSignal && isPatient) return;
    secondSignal?.abort();
    // After Ctrl-C, `discover --add` still has a question for the user.
    if (subcommand !== "discover" || reason !== "SIGINT") {
      setTimeout(outOfTime.resolve, CLEAN_UP_MS);
    }
  };
  const crash = (event: Event, error: unknown): void => {
    // Left alone, the runtime would print into the console's screen, and leave it in raw mode.
    event.preventDefault();
    if (handleUncaught) return handleUncaught(error);
    failure ??= { error };
    end("crash");
  };
  for (const name of Object.keys(SIGNAL_EXITS)) {
    Deno.addSignalListener(name as Deno.Signal, () => {
      if (name !== "SIGHUP" || !outlivesLogin) end(name);
    });
  }
  Deno.addSignalListener("SIGUSR1", closeDebugger);
  addEventListener("error", (event) => crash(event, event.error));
  addEventListener("unhandledrejection", (event) => crash(event, event.reason));

  const work = program.parseAsync(words, { from: "user" }).catch((error) => failure ??= { error });
  await Promise.race([work, outOfTime.promise]);
  const signalExit = SIGNAL_EXITS[stop.signal.reason as keyof typeof SIGNAL_EXITS];
  if (failure) code = report(failure.error, subcommand);
  else if (signalExit && !ENDED_BY_SIGNAL.includes(subcommand ?? "")) code = signalExit;
  await Promise.race([stdout.flushed, outOfTime.promise]);
  if (stdout.failure && !stop.signal.aborted) {
    code = report(new InputError(`Cannot write the output: ${causeOf(stdout.failure)}`), undefined);
  }
  await (stop.signal.aborted
    ? within(systemClock, 500, stderr.flushed)
    : Promise.race([stderr.flushed, outOfTime.promise]));
  return code;
}
