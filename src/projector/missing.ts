import { type ErrorCode, QUERIES, QUERY_KEYS, type QueryKey } from "../pjlink/mod.ts";
import { shared } from "./input_names.ts";
import type { Answer, Readings } from "./polling/readings.ts";
import type { ProjectorState } from "./state.ts";

// Why a value is not known.

type Cause = Exclude<Answer, "value"> | "needs class 2";

/** Each cause in words, and the error with which a projector would answer for it. */
const CAUSES: Record<Cause, { words: string; error: ErrorCode }> = {
  "busy": { words: "the projector does not tell it now (ERR3)", error: "ERR3" },
  "failure": { words: "the projector answers with a failure (ERR4)", error: "ERR4" },
  "odd": { words: "the projector's answer makes no sense", error: "ERR3" },
  "unsupported": { words: "the projector does not support it (ERR1)", error: "ERR1" },
  "silent": { words: "the projector does not answer that query", error: "ERR1" },
  "needs class 2": { words: "it needs PJLink Class 2", error: "ERR1" },
};

function causeOfMissing(readings: Readings, key: QueryKey): Cause | undefined {
  const answer = readings.answerTo(key);
  if (answer && answer !== "value") return answer;
  if (QUERIES[key].class === 2 && readings.values.class === 1) return "needs class 2";
  return readings.isSparedForSilence(key) ? "silent" : undefined;
}

/** Why values are missing, by their names, where the cause is known. */
export function whyMissing(readings: Readings): Pick<ProjectorState, "missing" | "missingErrors"> {
  const words: Record<string, string> = {};
  const errors: Record<string, ErrorCode> = {};
  for (const key of QUERY_KEYS) {
    const cause = readings.values[key] === undefined ? causeOfMissing(readings, key) : undefined;
    if (!cause) continue;
    words[key] = CAUSES[cause].words;
    errors[key] = CAUSES[cause].error;
  }
  return { missing: shared(words), missingErrors: shared(errors) as typeof errors };
}
