import type { Fleet, ProjectorState } from "../../fleet/mod.ts";
import { type ProbeResult, whyNotExercised } from "../../fleet/probing.ts";
import { servicesOf } from "../../fleet/services.ts";
import { select } from "../../fleet/targeting.ts";
import { InputError, LostError } from "../../platform/errors.ts";
import { readBounded, statOf, whyUnwritable, writeAtomically } from "../../platform/files.ts";
import { reportLines } from "../../probe/report.ts";
import { PROBE_FILE_FORMAT } from "../../simulator/probe_file.ts";
import { loadWidthTables, wrap } from "../../terminal/text_width.ts";
import { shortSpan, someOf } from "../../text/phrases.ts";
import { ask } from "../ask.ts";
import { aborted, type Context, EXIT, waitFor } from "../context.ts";
import { trace, withFleet } from "../one_off.ts";
import { stderr, stdout } from "../output.ts";
import { showProgress } from "../progress.ts";

/** The options of `probe`. */
export interface ProbeOptions {
  exercise?: boolean;
  yes?: boolean;
  save?: string;
  json?: boolean;
  trace?: boolean;
}

const WIDEST_REPORT = 100;

function planFor(name: string): string[] {
  return [
    `This switches ${name} on and off, and tries an input, the mute and the freeze. ` +
    "If it is on, it goes off, cools down, and is switched on again. The lamp is struck once.",
    "It takes a warm-up, a cool-down and up to a minute more: 2 to 5 minutes for most projectors.",
    "It is then left as it was, also after Ctrl-C. " +
    "But if its network goes off in standby, it cannot be switched on again from here.",
  ].flatMap((text) => wrap(text, Math.min(WIDEST_REPORT, stderr.columns - 1)));
}

function chooseProjector(context: Context, fleet: Fleet, target?: string): ProjectorState {
  if (target === undefined && !context.host) {
    throw new InputError("Name the projector to probe, or give --host.");
  }
  const matches = select(fleet.snapshot(), target === undefined ? [] : [target]);
  if (matches.length === 1) return matches[0]!;
  const names = someOf(matches.map(({ name }) => name), 5);
  throw new InputError(`A probe takes one projector, and "${target}" stands for ${names}.`);
}

/** Throws before the probe, so that minutes of it are not lost to a wrong path. */
function checkSavePath(path: string): void {
  const cause = whyUnwritable(path);
  if (cause) throw new InputError(`Cannot write ${path}: ${cause}`);
  if (!statOf(path)?.size) return;
  if (new TextDecoder().decode(readBounded(path, 64)).includes(`"${PROBE_FILE_FORMAT}"`)) return;
  throw new InputError(`Cannot write ${path}: it exists, and no probe made it`);
}

async function confirmExercise(
  context: Context & ProbeOptions,
  state: ProjectorState,
): Promise<void> {
  const obstacle = context.readOnly || context.kiosk
    ? "this access is read-only"
    : whyNotExercised(state, Date.now());
  if (obstacle) throw new InputError(`Cannot exercise "${state.name}": ${obstacle}`);
  stderr.lines(planFor(state.name));
  if (context.yes) return;
  if (!Deno.stdin.isTerminal()) throw new InputError("Nothing was sent. To go on, add --yes.");
  if (!/^y(es)?$/i.test((await ask("Go on? [y/N] ")).trim())) {
    throw new InputError("Nothing was sent.");
  }
}

/** Runs the probe to its end. A signal or `--timeout` has it put everything back first. */
async function runProbe(
  context: Context & ProbeOptions,
  fleet: Fleet,
  name: string,
): Promise<ProbeResult> {
  const services = servicesOf(fleet);
  const exercise = !!context.exercise;
  const startedAt = Date.now();
  let step = "starting";
  fleet.subscribe(({ patches }) => {
    const fresh = patches?.find((patch) => patch.name === name)?.probe?.step;
    if (!fresh || fresh === step) return;
    step = fresh;
    if (exercise && !stderr.isTerminal) stderr.lines([`${name}: ${step}`]);
  });
  const describe = (): string => `${name}: ${step}, ${shortSpan(Date.now() - startedAt)}`;
  using progress = showProgress(describe, !context.trace);
  const secondSignal = context.takeTimeToEnd();
  const probing = services.probe({ projector: name, exercise }).catch((error) => {
    if (!(error instanceof LostError) || !exercise) throw error;
    throw new LostError(`${error.message}. The probe was ${step}, so look at ${name}.`);
  });
  if (await waitFor(probing, context) !== "done") {
    progress.clear();
    if (exercise) stderr.lines([`Putting ${name} back as it was. Ctrl-C again leaves at once.`]);
    await services.stopProbe(name).catch(() => {});
  }
  const result = await Promise.race([probing, aborted(secondSignal)]);
  progress.clear();
  if (result) return result;
  if (fleet.snapshot().info.mode === "hub") {
    throw new LostError(`The hub goes on putting ${name} back as it was.`);
  }
  // Closing ends the probe at once, and its result then says how the projector is left.
  await fleet.close();
  return probing;
}

async function print({ file: _, ...shown }: ProbeResult, asJson: boolean): Promise<void> {
  if (asJson) return stdout.json(shown);
  await loadWidthTables();
  stdout.lines(reportLines({ ...shown, file: null }, Math.min(WIDEST_REPORT, stdout.columns - 1)));
}

function save({ file }: ProbeResult, path: string): void {
  if (!file) return stderr.lines([`${path} was not written, since the projector told too little.`]);
  writeAtomically(path, `${JSON.stringify(file, null, 2)}\n`, { mode: 0o644 });
  stderr.lines([
    `Saved ${path}, without passwords, addresses, serials or your own names.`,
    "It is short, so read it before you publish it.",
  ]);
}

/** `probe`. */
export function probe(context: Context & ProbeOptions, target?: string): Promise<number> {
  if (context.save !== undefined) checkSavePath(context.save);
  return withFleet(context, "probe", async (fleet) => {
    // A reading of nobody brings the holds up to date.
    await fleet.read([], "status");
    const state = chooseProjector(context, fleet, target);
    if (context.exercise) await confirmExercise(context, state);
    if (context.trace) trace(fleet, [state.name]);
    const result = await runProbe(context, fleet, state.name);
    await print(result, !!context.json);
    if (context.save !== undefined) save(result, context.save);
    return result.stoppedAt || result.unfinished ? EXIT.failed : EXIT.done;
  });
}
