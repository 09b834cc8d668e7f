import { classOfInput } from "../../pjlink/mod.ts";
import type { Action } from "./command.ts";
import { namedInput, resolveInput } from "../input_names.ts";
import type { Question, Readings } from "../polling/readings.ts";
import { type Ask, askUnlessFresh, type End, end, type Situation } from "./steps.ts";

/** What must be found out before an action can be sent. "busy" means: ask again later. */
export type Obstacle = Ask | End | "busy";

/** Asks what has no value yet, of the questions that can be asked. */
function learn(readings: Readings, questions: readonly Question[], mark: number): Ask | undefined {
  for (const question of questions) {
    const ask = readings.answerTo(question) !== "value" && askUnlessFresh(readings, question, mark);
    if (ask) return ask;
  }
}

function findInput(typed: string, situation: Situation, mark: number): Obstacle | string {
  const { readings } = situation;
  const names = situation.inputNames();
  const code = resolveInput(names, typed);
  if (code) return code;
  const { inputs = [], input, power } = readings.values;
  const codes = [...new Set([...inputs, ...input ? [input] : []])];
  const questions: Question[] = [
    "class",
    "inputs",
    ...codes.map((code) => `inputName ${code}` as const),
    "input",
    "manufacturer",
    "model",
  ];
  const ask = learn(readings, questions, mark);
  if (ask) return ask;
  const mayYetTell = (question: Question): boolean =>
    readings.answerTo(question) === "busy" && (question !== "input" || inputs.length === 0);
  if (questions.some(mayYetTell) || (power === "warming" && inputs.length === 0)) return "busy";
  const known = [...new Set([...codes, ...Object.keys(names.ownInputNames)])].sort()
    .map((code) => `${namedInput(names, code).name} (${code})`);
  const hint = known.length > 0 ? `it has ${known.join(", ")}` : "try a code such as 31";
  return end("failed", `no input is called "${typed}"; ${hint}`);
}

function needClass2(action: Action, readings: Readings, mark: number): Obstacle | undefined {
  const ask = learn(readings, ["class"], mark);
  if (ask) return ask;
  if (readings.answerTo("class") === "busy" && readings.values.class === undefined) return "busy";
  const lack = readings.values.class === 1
    ? "it needs PJLink Class 2, and this projector is Class 1"
    : readings.support.ignoresClass2
    ? "this projector does not answer Class 2 commands"
    : undefined;
  if (lack === undefined) return undefined;
  return action.kind === "freeze" && action.ifAble ? end("confirmed", lack) : end("failed", lack);
}

/** The action as this projector can take it, with its input as a code; or what is in the way. */
export function fitAction(
  action: Action,
  situation: Situation,
  mark: number,
): { kind: "fit"; action: Action } | Obstacle {
  let fitted = action;
  if (action.kind === "input") {
    const found = findInput(action.input, situation, mark);
    if (typeof found !== "string" || found === "busy") return found;
    fitted = { kind: "input", input: found };
  }
  const isClass2 = fitted.kind === "freeze" || fitted.kind === "volume" ||
    (fitted.kind === "input" && classOfInput(fitted.input) === 2);
  return (isClass2 && needClass2(fitted, situation.readings, mark)) ||
    { kind: "fit", action: fitted };
}
