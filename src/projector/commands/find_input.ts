import { parseInputCode } from "../../pjlink/mod.ts";
import { foldLabel } from "../../text/names.ts";
import { namedInput, resolveInput } from "../input_names.ts";
import type { Question } from "../polling/readings.ts";
import { insistOn, type Known, type Obstacle, type Progress } from "./progress.ts";

/** Whether a name needs no word from the projector: it is the inventory's own, or a code. */
function isCertain(typed: string, known: Known): boolean {
  const own = Object.values(known.inputNames("live").ownInputNames);
  return own.some((name) => foldLabel(name) === foldLabel(typed)) || !!parseInputCode(typed.trim());
}

/** The code of an input that has that name right now; else what to ask, or undefined if none seems to. */
function checkLikely(
  typed: string,
  known: Known,
  progress: Progress,
): Obstacle | string | undefined {
  const { readings } = known;
  const { stamp } = progress.round;
  const code = resolveInput(known.inputNames("remembered"), typed);
  if (!code) return undefined;
  const question = `inputName ${code}` as const;
  // A profile's name, or one such as "Digital 1", does not come from the projector.
  const isItsOwn = foldLabel(readings.model.inputNames[code] ?? "") === foldLabel(typed);
  if (!isItsOwn) return resolveInput(known.inputNames("live"), typed) === code ? code : undefined;
  // Inputs can be renamed in its menu, and another unit may stand at this address.
  const ask = insistOn(readings, question, progress);
  if (ask) return ask;
  return readings.answerTo(question, stamp) === "value" ? code : undefined;
}

/** The code of the input that an operator named, or what is in the way of knowing it. */
export function findInput(typed: string, known: Known, progress: Progress): Obstacle | string {
  const { readings } = known;
  const names = known.inputNames("live");
  if (isCertain(typed, known)) return resolveInput(names, typed)!;
  const likely = checkLikely(typed, known, progress);
  if (likely) return likely;

  const { inputs = [], input, power } = readings.values;
  const codes = [...new Set([...inputs, ...input ? [input] : []])];
  const naming = codes.map((code) => `inputName ${code}` as const);
  const questions: Question[] = ["class", "inputs", ...naming, "input", "manufacturer", "model"];
  for (const question of questions) {
    const ask = insistOn(readings, question, progress);
    if (ask) return ask;
  }
  const mayYetTell = (question: Question): boolean =>
    readings.answerTo(question) === "busy" && (question !== "input" || inputs.length === 0);
  if (questions.some(mayYetTell) || (power === "warming" && inputs.length === 0)) {
    return { kind: "busy" };
  }
  const all = [...new Set([...codes, ...Object.keys(names.ownInputNames)])].sort()
    .map((code) => `${namedInput(names, code).name} (${code})`);
  const hint = all.length > 0 ? `it has ${all.join(", ")}` : "try a code such as 31";
  return { kind: "impossible", reason: `no input is called "${typed}"; ${hint}` };
}
