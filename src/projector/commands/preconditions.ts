import { namedInput, resolveInput } from "../input_names.ts";
import type { Question } from "../polling/readings.ts";
import { type Action, type Goal, goalOf } from "./actions.ts";
import { type Ask, askUnlessFresh, type Known } from "./progress.ts";

/** What keeps an action from being sent. `busy` means: ask again later. */
export type Obstacle = Ask | { kind: "busy" } | { kind: "impossible"; reason: string };

/** An action as this projector can take it, or what is in the way. */
export type Fit = { kind: "fit"; goal: Goal } | Obstacle;

/** Asks what has no value yet, of the questions that can be asked. */
function learn({ readings }: Known, questions: readonly Question[], mark: number): Ask | undefined {
  for (const question of questions) {
    const ask = readings.answerTo(question) !== "value" && askUnlessFresh(readings, question, mark);
    if (ask) return ask;
  }
}

function findInput(typed: string, known: Known, mark: number): Obstacle | string {
  const { readings } = known;
  const names = known.inputNames("live");
  const code = resolveInput(names, typed);
  if (code) return code;
  // Another projector may stand at this address now, so a remembered name only says what to ask.
  const likely = resolveInput(known.inputNames("remembered"), typed);
  const { inputs = [], input, power } = readings.values;
  const codes = [...new Set([...inputs, ...input ? [input] : []])];
  const questions: Question[] = [
    ...likely ? [`inputName ${likely}` as const] : [],
    "class",
    "inputs",
    ...codes.map((code) => `inputName ${code}` as const),
    "input",
    "manufacturer",
    "model",
  ];
  const ask = learn(known, questions, mark);
  if (ask) return ask;
  const mayYetTell = (question: Question): boolean =>
    readings.answerTo(question) === "busy" && (question !== "input" || inputs.length === 0);
  if (questions.some(mayYetTell) || (power === "warming" && inputs.length === 0)) {
    return likely && power === "on" && known.changes.isReady ? likely : { kind: "busy" };
  }
  const all = [...new Set([...codes, ...Object.keys(names.ownInputNames)])].sort()
    .map((code) => `${namedInput(names, code).name} (${code})`);
  const hint = all.length > 0 ? `it has ${all.join(", ")}` : "try a code such as 31";
  return { kind: "impossible", reason: `no input is called "${typed}"; ${hint}` };
}

function needClass2(known: Known, mark: number): Obstacle | undefined {
  const { readings } = known;
  const ask = (readings.class ?? 1) < 2 && learn(known, ["class"], mark);
  if (ask) return ask;
  if (readings.answerTo("class") === "busy" && readings.values.class === undefined) {
    return { kind: "busy" };
  }
  const reason = readings.values.class === 1
    ? "it needs PJLink Class 2, and this projector is Class 1"
    : known.ignoresClass2 && "this projector does not answer Class 2 commands";
  return reason ? { kind: "impossible", reason } : undefined;
}

/** Fits an action to a projector: its input becomes a code, and its class is checked. */
export function fitAction(action: Action, known: Known, mark: number): Fit {
  const input = action.kind === "input" ? findInput(action.input, known, mark) : undefined;
  if (typeof input === "object") return input;
  const goal = goalOf(input ? { kind: "input", input } : action);
  const isClass2 = goal.request.class === 2 && action.kind !== "raw";
  return (isClass2 && needClass2(known, mark)) || { kind: "fit", goal };
}
