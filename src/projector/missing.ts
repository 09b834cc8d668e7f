import { type ErrorCode, QUERIES, QUERY_KEYS } from "../pjlink/mod.ts";
import { shared } from "./input_names.ts";
import type { Answer, Readings } from "./polling/readings.ts";

const REASONS: Record<Exclude<Answer, "value">, string> = {
  busy: "the projector does not tell it now (ERR3)",
  failure: "the projector answers with a failure (ERR4)",
  odd: "the projector's answer makes no sense",
  unsupported: "the projector does not support it (ERR1)",
  silent: "the projector does not answer that query",
};

/** What a projector would answer to the query for a value that is missing for this reason. */
export function errorForMissing(reason: string | undefined): ErrorCode {
  if (reason === REASONS.failure) return "ERR4";
  return reason === REASONS.unsupported || reason === REASONS.silent ? "ERR1" : "ERR3";
}

/** Why values are missing, by their names, where the reason is known. */
export function whyMissing(readings: Readings): Readonly<Record<string, string>> {
  const reasons: Record<string, string> = {};
  for (const key of QUERY_KEYS) {
    if (readings.values[key] !== undefined) continue;
    const answer = readings.answerTo(key);
    if (answer && answer !== "value") reasons[key] = REASONS[answer];
    else if (QUERIES[key].class === 2 && readings.values.class === 1) {
      reasons[key] = "it needs PJLink Class 2";
    } else if (readings.isSparedForSilence(key)) reasons[key] = REASONS.silent;
  }
  return shared(reasons);
}
