import {
  type ProbedProjector,
  type ProbeFinding,
  type ProbeResult,
  REACH_STEPS,
  type ReachStep,
} from "../fleet/probing.ts";
import type { Timings } from "../simulator/probe_file.ts";
import { widthOf, wrap } from "../terminal/text_width.ts";
import { seconds } from "./finding_row.ts";

// A probe's result in words, for the command and for the console.

const AUTH_WORDS = { none: "no password", md5: "MD5", sha256: "SHA-256" };
const CONTROLLER_WORDS = {
  "turned-away": "it takes one controller at a time",
  "let-in": "it takes a second controller",
  "replaces-first": "a second controller pushes the first out",
};

function identity(name: string, projector: ProbedProjector, { replyMs }: Timings): string {
  const { manufacturer, model, firmware, auth, power, faults, secondController } = projector;
  const facts = [
    [manufacturer, model].filter(Boolean).join(" ") || "model unknown",
    firmware && `firmware ${firmware}`,
    `class ${projector.class ?? "unknown"}`,
    AUTH_WORDS[auth],
  ].filter(Boolean).join(", ");
  const state = [power ?? "power unknown", ...faults].join(", ");
  const replies = `Replies take ${replyMs || "under 1"} ms; ${CONTROLLER_WORDS[secondController]}`;
  return `${name}: ${facts}. ${replies}. As found: ${state}.`;
}

function durations(timings: Timings): string {
  const { warmUpSeconds, silentSeconds, coolDownSeconds } = timings;
  const showsAfter = (what: string, count: number | null): string | false =>
    count !== null && `${what} shows ${count < 0.1 ? "at once" : `after ${seconds(count)}`}.`;
  const silent = silentSeconds ? `, of which ${seconds(silentSeconds)} silent` : "";
  return [
    warmUpSeconds !== null && `Warm-up ${seconds(warmUpSeconds)}${silent}.`,
    coolDownSeconds !== null && `Cool-down ${seconds(coolDownSeconds)}.`,
    showsAfter("An input", timings.inputSeconds),
    showsAfter("A blank", timings.muteSeconds),
    showsAfter("A freeze", timings.freezeSeconds),
  ].filter(Boolean).join(" ");
}

function howFar(stoppedAt: ReachStep): string {
  const passed = REACH_STEPS.slice(0, REACH_STEPS.indexOf(stoppedAt));
  return [...passed.map((step) => `${step} ok`), `${stoppedAt} FAILED`].join(", ");
}

function findingLines(findings: readonly ProbeFinding[], width: number): string[] {
  const indent = Math.max(...findings.map(({ name }) => widthOf(name))) + 4;
  return findings.flatMap(({ name, detail, section, advice }) => {
    const cited = section
      ? detail.replace(/\.$/, ` (${section.replace(/[\d.]+$/, "section $&")}).`)
      : detail;
    return [...wrap(cited, width - indent), ...wrap(advice, width - indent)]
      .map((text, index) => (index === 0 ? `  ${name}` : "").padEnd(indent) + text);
  });
}

function closingWords(
  { projector, exercised, unfinished, untried, left, settings }: ProbeResult,
): string[] {
  const keys = Object.entries(settings).map(([key, value]) => `"${key}": ${JSON.stringify(value)}`);
  const asked = "Nothing was switched. probe --exercise also tries power, input, mute and freeze.";
  return [
    keys.length > 0 && `Suggested for its entry in the inventory: ${keys.join(", ")}`,
    unfinished && `The probe did not finish. ${unfinished}`,
    untried.length > 0 && `Not tried: ${untried.join(", ")}.`,
    left.length > 0 &&
    `It is NOT as it was. It is ${
      left.join(", and ")
    }. Nothing will put that back: see to it yourself.`,
    exercised && left.length === 0 && "It is as it was.",
    projector && !exercised && !unfinished && asked,
  ].filter((text) => typeof text === "string");
}

/** The whole report, in lines of up to `width`. */
export function reportLines(result: ProbeResult, width: number): string[] {
  const { name, projector, stoppedAt, findings, timings } = result;
  const wrapped = (texts: readonly string[]): string[] =>
    texts.filter(Boolean).flatMap((text) => wrap(text, width));
  const opening = projector ? [identity(name, projector, timings), durations(timings)] : [];
  const parts = [
    wrapped(stoppedAt ? [`${name} cannot be reached: ${howFar(stoppedAt)}.`] : opening),
    findingLines(findings, width),
    wrapped(projector && findings.length === 0 ? ["Nothing odd was found."] : []),
    wrapped(closingWords(result)),
  ];
  return parts.filter((lines) => lines.length > 0).flatMap((lines) => ["", ...lines]).slice(1);
}
