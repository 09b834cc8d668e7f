import {
  describeFault,
  faultsIn,
  hasWornLamp,
  LAMP_WORN,
  lampHours,
  type ProjectorState,
} from "../../fleet/mod.ts";
import { PARTS } from "../../pjlink/mod.ts";
import { describeUnmet } from "../../projector/state.ts";
import { counted, someOf } from "../../text/phrases.ts";
import type { Context } from "../context.ts";
import { stdout } from "../output.ts";
import { type Reading, readProjectors } from "../reading.ts";

/** The exit codes of a monitoring plugin, the gravest first. */
const CODES = { CRITICAL: 2, WARNING: 1, UNKNOWN: 3, OK: 0 };
type Verdict = keyof typeof CODES;

/** NRPE gives up after 10 s, and would say nothing of the cause. */
const DEFAULT_LIMIT_SECONDS = 8;
const HUB_WAIT_MS = 3000;
/** Lamp hours are given for fleets up to this size, to keep the line within what monitors accept. */
const MOST_LAMP_FIGURES = 50;

function findingsOf(state: Reading, isHurried: boolean): { verdict: Verdict; text: string }[] {
  const { name, link, problem, errors, power, expected, cut } = state;
  const found = (verdict: Verdict, what: string): { verdict: Verdict; text: string } => ({
    verdict,
    text: `${name} ${what}`,
  });
  if (state.probe) return [found("UNKNOWN", `is being probed by ${state.probe.by}`)];
  // The default limit is ours, and no sign of a dead projector.
  if (cut === "unheard" && isHurried) return [found("UNKNOWN", "was not read in time")];
  if (link === "offline" && state.mayBeOffline) return [];
  if (link !== "online") {
    return [found("CRITICAL", link === "auth-failed" ? "refuses the password" : "offline")];
  }
  // Many projectors keep their error status to themselves in standby, which is no cause for alarm.
  const isUnread = (power === "on" || power === null) && PARTS.some((part) => !errors?.[part]);
  return [
    ...problem ? [found("CRITICAL", "reports a failure (ERR4)")] : [],
    ...faultsIn(errors).map((fault) =>
      found(fault.level === "error" ? "CRITICAL" : "WARNING", describeFault(fault))
    ),
    ...state.wrongUnit ? [found("WARNING", `may be another projector: ${state.wrongUnit}`)] : [],
    ...state.flakiness ? [found("WARNING", `link keeps failing: ${state.flakiness}`)] : [],
    ...hasWornLamp(state)
      ? [found("WARNING", `lamp at ${lampHours(state)} of ${state.lampLifeHours} h`)]
      : [],
    ...expected && (expected.isOverdue || expected.wrongInput?.isOverdue)
      ? [found("WARNING", `${describeUnmet(expected)} (${expected.by})`)]
      : [],
    ...cut ? [found("UNKNOWN", "was not read in time")] : [],
    ...isUnread && !problem && !cut ? [found("UNKNOWN", "does not tell its error status")] : [],
  ];
}

function performanceData(states: readonly ProjectorState[]): string[] {
  const count = (label: string, test: (state: ProjectorState) => boolean): string =>
    `${label}=${states.filter(test).length};;;0;${states.length}`;
  const lamps = states.length > MOST_LAMP_FIGURES
    ? []
    : states.filter((state) => lampHours(state) !== null);
  return [
    count("online", ({ link }) => link === "online"),
    count("on", ({ power }) => power === "on"),
    count("faults", ({ errors }) => faultsIn(errors).length > 0),
    ...lamps.map((state) => {
      const warning = state.lampLifeHours === null
        ? ""
        : Math.ceil(state.lampLifeHours * LAMP_WORN);
      return `'${state.name.replace(/['=|]/g, "_")} lamp_hours'=${lampHours(state)};${warning};;0`;
    }),
  ];
}

function allIsWell(states: readonly ProjectorState[]): string {
  const online = states.filter(({ link }) => link === "online").length;
  const rest = online < states.length
    ? `, ${states.length - online} without mains while closed`
    : "";
  return `${counted(online, "projector")} online${rest}`;
}

/** `check`: one line and an exit code, as Nagios and its kin expect. */
export async function check(
  context: Context & { json?: boolean },
  targets: string[],
): Promise<number> {
  const limitMs = 1000 * (context.timeout ?? DEFAULT_LIMIT_SECONDS);
  let troubles: string[] = [];
  const read = await readProjectors(
    {
      ...context,
      timeout: limitMs / 1000,
      // The default limit covers the start and the wait for a hub too.
      deadline: context.timeout === undefined ? limitMs : undefined,
      hubWaitMs: Math.min(HUB_WAIT_MS, limitMs),
      onTroubles: (all) => troubles = all,
    },
    targets,
    "status",
  );
  const states = read.filter(({ link }) => link !== "disabled");
  const all: { verdict: Verdict; text: string }[] = [
    ...troubles.map((text) => ({
      verdict: "WARNING" as const,
      text: text.split("\n")[0]!.replace(/\.$/, ""),
    })),
    ...states.flatMap((state) => findingsOf(state, context.timeout === undefined)),
    ...states.length === 0 ? [{ verdict: "UNKNOWN" as const, text: "no projector to check" }] : [],
  ];
  const findings = Object.keys(CODES).flatMap((verdict) =>
    all.filter((found) => found.verdict === verdict)
  );
  const verdict = findings[0]?.verdict ?? "OK";
  const summary = someOf(findings.map(({ text }) => text), 8) || allIsWell(states);
  if (context.json) stdout.json({ verdict, summary, findings });
  else {stdout.lines([
      `PJLINK ${verdict} - ${summary.replaceAll("|", "/")} | ${performanceData(states).join(" ")}`,
    ]);}
  return CODES[verdict];
}
