import { VERBS } from "../../fleet/verbs.ts";
import { foldName } from "../../text/names.ts";
import { flagsOf, type Vocabulary, WORDS, wordsOf } from "./command_line.ts";
import type { Model } from "../model/model.ts";

/** What could stand at the end of a line: `choices`, each in place of all that follows `stem`. */
export interface Completion {
  stem: string;
  choices: string[];
}

/** What may follow the verb: at once, and further on. */
function offersFor(verb: string, { info }: Model, vocabulary: Vocabulary): [string[], string[]] {
  if (verb === "scene") return [info.scenes.map(({ name }) => name), []];
  if (verb === "open" || verb === "close") {
    const offers = [
      ...flagsOf(verb).map((flag) => `--${flag}`),
      ...(info.hours ?? []).map(({ name }) => name),
    ];
    return [offers, offers];
  }
  const later = [
    ...vocabulary.groups,
    "all",
    ...vocabulary.projectors.map(({ name }) => name),
    ...flagsOf(verb).map((flag) => `--${flag}`),
  ];
  if (verb === "input") return [vocabulary.inputs, later];
  const argument = VERBS[verb]?.argument;
  if (argument) return [[...argument.choices ?? []], later];
  return [later, later];
}

/** The ways to go on from `line`. Since names have spaces, the longest unfinished one counts. */
export function complete(line: string, model: Model, vocabulary: Vocabulary): Completion {
  const starts = wordsOf(line).map(({ start }) => start);
  if (line === "" || line.endsWith(" ")) starts.push(line.length);
  const verb = wordsOf(line)[0]?.text.toLowerCase() ?? "";
  const isPastVerb = starts.length > 1;
  if (isPastVerb && !WORDS.includes(verb)) return { stem: line, choices: [] };
  const [first, later] = isPastVerb ? offersFor(verb, model, vocabulary) : [WORDS, []];
  const candidates = isPastVerb ? starts.slice(1) : starts;
  for (const [index, start] of candidates.entries()) {
    const rest = line.slice(start).replace(/^["']/, "");
    const typed = foldName(rest) + (/\S $/.test(rest) ? " " : "");
    const choices = (index === 0 ? first : later).filter((one) => foldName(one).startsWith(typed));
    if (choices.length > 0) return { stem: line.slice(0, start), choices };
  }
  return { stem: line, choices: [] };
}

/** The start that all choices share, in any letter case, as the first one spells it. */
export function sharedStart([first = "", ...others]: readonly string[]): string {
  const letters = [...first];
  for (const other of others) {
    while (!other.toLowerCase().startsWith(letters.join("").toLowerCase())) letters.pop();
  }
  return letters.join("");
}
