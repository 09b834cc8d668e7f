// Meets one projector, and says how it departs from the specification. Begin with `probe`, below.
// The steps (`reach`, `habits`, `survey`, `exercise`) write a record, and `findings` judges that.

import type { ProbedProjector, ProbeResult } from "../fleet/probing.ts";
import { readClass } from "../pjlink/mod.ts";
import type { Loan } from "../projector/loan.ts";
import { describeFault } from "../projector/state.ts";
import { isSameSerial } from "../projector/unit.ts";
import { faultsOf } from "./answer_findings.ts";
import { Exerciser } from "./exercise.ts";
import { judge } from "./findings.ts";
import { findHabits } from "./habits.ts";
import { reach, Unreachable } from "./reach.ts";
import { type ProbeRecord, surveyed } from "./record.ts";
import { probeFileOf } from "./saving.ts";
import { survey } from "./survey.ts";
import { timingsOf } from "./timings.ts";
import { ProbeWire } from "./wire.ts";

/** What a probe is to do. */
export interface ProbeOptions {
  exercise: boolean;
  /** Once it aborts, the probe puts back what it has changed, and ends. */
  stop: AbortSignal;
  onStep(step: string): void;
}

/** Longer than the usual time-out, so that a projector which needs a longer one is found out. */
const LEAST_TIMEOUT_MS = 10_000;
const STOPPED = "It was stopped.";

/** Why a projector must not be switched as it stands; undefined if it may. */
function whyNoExercise(record: ProbeRecord, { config }: Loan): string | undefined {
  const { power } = record.surveys[0]!;
  const serial = surveyed(record, "%2SNUM ?");
  const error = faultsOf(record).find(({ level }) => level === "error");
  if (serial && config.serial !== undefined && !isSameSerial(serial, config.serial)) {
    return `its serial is ${serial}, and not ${config.serial}`;
  }
  if (error) return `it reports a ${describeFault(error)}`;
  if (power === null) return "it does not tell its power, or that has just changed";
  return power === "on" || power === "standby" ? undefined : `it is ${power}`;
}

function describeProjector(record: ProbeRecord): ProbedProjector {
  const { habits, surveys, passwordTries } = record;
  return {
    manufacturer: surveyed(record, "%1INF1 ?") ?? null,
    model: surveyed(record, "%1INF2 ?") ?? null,
    firmware: surveyed(record, "%2SVER ?") ?? null,
    class: readClass(surveyed(record, "%1CLSS ?") ?? "") ?? null,
    auth: passwordTries.at(-1)?.method ?? "none",
    power: surveys[0]!.power,
    faults: faultsOf(record).map(describeFault),
    requestsPerConnection: habits!.limit ? habits!.requests : null,
    secondController: habits!.secondController,
  };
}

/** Probes the projector whose connection is lent. */
export async function probe(loan: Loan, options: ProbeOptions): Promise<ProbeResult> {
  const { config, network } = loan;
  const { stop, onStep } = options;
  // While it only asks there is nothing to put back, so a stop ends it at once.
  const abandon = new AbortController();
  let exerciser: Exerciser | undefined;
  stop.addEventListener("abort", () => exerciser || abandon.abort(STOPPED));
  const signal = AbortSignal.any([abandon.signal, loan.recalled]);
  const timeoutMs = Math.max(LEAST_TIMEOUT_MS, config.timeoutSeconds * 1000);
  const { password, encoding } = config;
  const wire = new ProbeWire({ network, password, encoding, timeoutMs, log: loan.log, signal });
  const { record } = wire;
  let unreachable: Unreachable | undefined;
  let unfinished: string | null = null;
  try {
    if (stop.aborted) abandon.abort(STOPPED);
    onStep("connecting");
    await reach(wire, config, network);
    onStep("trying its connections");
    record.habits = await findHabits(wire);
    onStep("asking every query");
    const first = await survey(wire);
    const obstacle = options.exercise ? whyNoExercise(record, loan) : undefined;
    if (obstacle) unfinished = `It was not switched, since ${obstacle}.`;
    else if (options.exercise) {
      const { strike } = loan;
      const { startSeconds } = config;
      exerciser = new Exerciser(wire, first, { stop, onStep, strike, startSeconds });
      await exerciser.run();
      if (stop.aborted) unfinished = STOPPED;
    }
  } catch (error) {
    if (signal.aborted) unfinished = String(signal.reason);
    else if (error instanceof Unreachable) unreachable = error;
    else throw error;
  } finally {
    await wire.close();
  }

  const timings = timingsOf(record);
  const result: ProbeResult = {
    name: config.name,
    stoppedAt: unreachable?.step ?? null,
    unfinished,
    exercised: exerciser !== undefined,
    untried: exerciser?.untried ?? [],
    left: exerciser?.differences ?? [],
    projector: null,
    findings: unreachable ? [unreachable.finding] : [],
    timings,
    settings: {},
    file: null,
  };
  if (record.surveys.length === 0) return result;
  const evidence = { ...record, timings, config };
  const projector = describeProjector(record);
  const { findings, settings } = judge(evidence);
  const file = probeFileOf(evidence, projector, findings, wire.address.host);
  return { ...result, projector, findings, settings, file };
}
