import { describeFault, faultsIn, hasWornLamp, type ProjectorState } from "../fleet/mod.ts";
import { NO_SIGNAL, PARTS } from "../pjlink/mod.ts";
import type { Alert } from "./alert.ts";

/** How the detail of a finding on hours begins, and what replaces that once it is mended. */
export const HOURS_PHRASES = {
  power: { wrong: "should be", mended: "is now" },
  input: { wrong: "should show", mended: "now shows" },
} as const;

/** How one topic stands with one subject. A topic that cannot be seen now has no finding. */
export interface Finding extends Pick<Alert, "kind" | "why" | "ending"> {
  topic: string;
  /** What is wrong; null if nothing is. */
  detail: string | null;
  /** Since when, if that was before it became a finding. */
  since?: number | undefined;
}

function* findingsOnHours({ expected }: ProjectorState): Generator<Finding> {
  const { why, since } = expected ?? {};
  const ending = "no longer applies";
  for (const power of ["on", "off"] as const) {
    const about = { topic: `hours ${power}`, kind: "hours" } as const;
    if (expected?.power !== power || expected.excuse) yield { ...about, detail: null, ending };
    else if (expected.met) yield { ...about, detail: null };
    else if (expected.isOverdue) {
      const detail = `${HOURS_PHRASES.power.wrong} ${power} (${expected.by})`;
      yield { ...about, detail, why, since };
    }
  }
  const about = { topic: "hours input", kind: "hours" } as const;
  if (expected?.wrongInput?.isOverdue) {
    const detail = `${HOURS_PHRASES.input.wrong} ${expected.wrongInput.wanted} (${expected.by})`;
    yield { ...about, detail, why, since };
  } else if (expected?.power !== "on") yield { ...about, detail: null, ending };
  else if (expected.met && !expected.wrongInput) yield { ...about, detail: null };
}

function* findingsOnFaults(state: ProjectorState): Generator<Finding> {
  const { errors, problem, lamps, lampLifeHours, wrongUnit } = state;
  yield { topic: "failure", kind: "fault", detail: problem && "failure (ERR4)" };
  yield {
    topic: "unit",
    kind: "unit",
    detail: wrongUnit ? `may be another projector: ${wrongUnit}` : null,
  };
  if (lamps) {
    const detail = hasWornLamp(state) ? `lamp near its life of ${lampLifeHours} h` : null;
    yield { topic: "lamp life", kind: "lamp", detail };
  }
  const faults = faultsIn(errors);
  for (const part of PARTS.filter((part) => errors?.[part])) {
    const fault = faults.find((fault) => fault.part === part);
    yield { topic: part, kind: "fault", detail: fault ? describeFault(fault) : null };
  }
}

/** While the picture is blanked, a missing signal neither begins a trouble nor ends one. */
function* findingsOnSignal(
  { expected, power, resolution, mute }: ProjectorState,
): Generator<Finding> {
  const about = { topic: "signal", kind: "signal" } as const;
  const isKnownNotOn = power !== "on" && power !== null;
  if (expected?.power !== "on" || isKnownNotOn) {
    yield { ...about, detail: null, ending: "no longer applies" };
  } else if (resolution === NO_SIGNAL) {
    if (!mute?.video) yield { ...about, detail: "no signal during opening hours" };
  } else if (resolution !== null) yield { ...about, detail: null };
}

/** What cannot be seen now is left out: a fault is not over because its projector is offline. */
export function* findingsOn(state: ProjectorState): Generator<Finding> {
  const { link, problem, mayBeOffline, flakiness } = state;
  if (link === "connecting") return;
  yield* findingsOnHours(state);
  // A hub that has just started cannot tell whether a link has become steady.
  if (flakiness || flakiness === false) {
    const detail = flakiness ? `its link keeps failing: ${flakiness}` : null;
    yield { topic: "link", kind: "link", detail };
  }
  if (link === "offline") {
    if (!mayBeOffline) yield { topic: "offline", kind: "offline", detail: problem };
    return;
  }
  yield { topic: "offline", kind: "offline", detail: null };
  yield { topic: "password", kind: "password", detail: link === "auth-failed" ? problem : null };
  if (link !== "online") return;
  yield* findingsOnFaults(state);
  yield* findingsOnSignal(state);
}
