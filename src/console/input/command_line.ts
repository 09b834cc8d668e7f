import {
  actionProblem,
  type FleetInfo,
  knownInputs,
  type ProjectorState,
} from "../../fleet/mod.ts";
import type { HoursRequest, PauseRequest } from "../../fleet/services.ts";
import { intendAction, intendScene } from "../../fleet/targeting.ts";
import { type Verb, VERBS } from "../../fleet/verbs.ts";
import { Targets } from "../../inventory/mod.ts";
import { InputError } from "../../platform/errors.ts";
import { didYouMean, foldLabel, foldName } from "../../text/names.ts";
import { parseLength, wordsOfLength } from "../../text/time/when.ts";
import { describeTargets, type Operation, operationOf, questionOf } from "./operations.ts";
import { noteOperation, pauseOperation } from "../dialogs/pause_or_note.ts";
import type { Model } from "../model/model.ts";

// What is typed after ":". Words are split as a shell would, but a name with spaces needs no quotes.

/** The flags that take a value, by the verb that has them. */
const VALUE_FLAGS: Record<string, readonly string[]> = {
  hold: ["for", "note"],
  silence: ["for", "note"],
  open: ["until"],
};
export const WORDS: readonly string[] = [
  ...Object.keys(VERBS),
  "scene",
  "hold",
  "silence",
  "release",
  "note",
  "open",
  "close",
];
/** No name is looked for in more words than this. */
const LONGEST_NAME_WORDS = 12;

/** What a line is read against. It is gathered once, when the prompt opens. */
export class Vocabulary {
  readonly projectors: ProjectorState[];
  readonly targets: Targets<ProjectorState>;
  /** What a line without a target acts on. */
  readonly defaultTargets: string[];
  #inputs: string[] | undefined;
  #groups: string[] | undefined;

  constructor({ roster }: Model, defaultTargets: string[]) {
    this.projectors = [...roster.list];
    this.targets = new Targets(this.projectors);
    this.defaultTargets = defaultTargets;
  }

  get inputs(): string[] {
    this.#inputs ??= [...new Set(this.projectors.flatMap(knownInputs).map(({ name }) => name))];
    return this.#inputs;
  }

  get groups(): string[] {
    this.#groups ??= [...new Set(this.projectors.flatMap(({ groups }) => groups))]
      .map((name) => `@${name}`);
    return this.#groups;
  }
}

/** The words of a line, with where each begins. A quote that is still open runs to the end. */
export function wordsOf(line: string): { text: string; start: number }[] {
  return [...line.matchAll(/(--\w+=)?(?:"([^"]*)"?|'([^']*)'?|(\S+))/g)].map((match) => {
    const [, flag = "", doubleQuoted = "", singleQuoted = "", bare = ""] = match;
    // Only one of the last three has matched.
    return { text: flag + doubleQuoted + singleQuoted + bare, start: match.index };
  });
}

/** The flags that a verb takes, without their dashes. */
export function flagsOf(word: string): readonly string[] {
  return VALUE_FLAGS[word] ?? Object.keys(VERBS[word]?.flags ?? {});
}

/** How many of the words from `at` on are the value of a flag. */
function valueLength(flag: string, words: readonly string[], at: number): number {
  const next = words.findIndex((word, index) => index >= at && word.startsWith("--"));
  const rest = words.slice(at, next < 0 ? undefined : next);
  if (flag === "note" || flag === "until") return rest.length;
  return wordsOfLength(rest) || 1;
}

/** Takes the flags out of `words`. A note or a time runs on to the next flag. */
function takeFlags(verb: string, words: string[]): Record<string, string | true> {
  const flags: Record<string, string | true> = {};
  while (true) {
    const at = words.findIndex((word) => /^--./.test(word));
    if (at < 0) return flags;
    const [name = "", ...own] = words.splice(at, 1)[0]!.slice(2).split("=");
    if (!flagsOf(verb).includes(name)) {
      const known = flagsOf(verb).map((flag) => `--${flag}`).join(", ");
      throw new InputError(`${verb} has no --${name}${known && `. It takes ${known}`}`);
    }
    if (!VALUE_FLAGS[verb]) flags[name] = true;
    else if (own.length > 0) flags[name] = own.join("=");
    else flags[name] = words.splice(at, valueLength(name, words, at)).join(" ");
  }
}

/** Takes the longest run of words at the front that `fits`; undefined if none does. */
function takeLongest(words: string[], fits: (text: string) => boolean): string | undefined {
  for (let count = Math.min(words.length, LONGEST_NAME_WORDS); count > 0; count--) {
    if (fits(words.slice(0, count).join(" "))) return words.splice(0, count).join(" ");
  }
}

function takeTarget(words: string[], { targets }: Vocabulary): string | undefined {
  return takeLongest(words, (text) => targets.find(text).length > 0);
}

function takeTargets(words: string[], vocabulary: Vocabulary): string[] {
  const found: string[] = [];
  while (words.length > 0) {
    const target = takeTarget(words, vocabulary);
    // Nothing matches, so this throws, with the nearest name.
    if (target === undefined) vocabulary.targets.match(words.join(" "));
    found.push(target!);
  }
  return found;
}

function takeArgument(
  word: string,
  { argument }: Verb,
  words: string[],
  { inputs }: Vocabulary,
): string {
  if (!argument) return "";
  const isInput = (text: string): boolean =>
    inputs.some((name) => foldLabel(name) === foldLabel(text));
  // A raw line ends in its parameter, after one space.
  const length = word === "raw" && !words[0]?.includes(" ") ? 2 : 1;
  const inputName = word === "input" ? takeLongest(words, isInput) : undefined;
  const text = inputName || words.splice(0, length).join(" ");
  const isAllowed = argument.choices?.includes(text) ?? true;
  if (text !== "" && isAllowed) return text;
  throw new InputError(`${word} needs ${argument.choices?.join(" or ") ?? argument.help}`);
}

function namesOf(targets: readonly string[], vocabulary: Vocabulary): string[] {
  if (targets.length > 0) return vocabulary.targets.select(targets).map(({ name }) => name);
  if (vocabulary.defaultTargets.length > 0) return vocabulary.defaultTargets;
  throw new InputError("No projector is shown. Name one, a @group, or all");
}

function readPause(
  kind: PauseRequest["kind"],
  words: string[],
  vocabulary: Vocabulary,
  now: number,
): Operation {
  const flags = takeFlags(kind, words);
  const targets = takeTargets(words, vocabulary);
  const projectors = namesOf(targets, vocabulary);
  if (kind !== "release" && !flags.for) {
    throw new InputError(`${kind} needs --for, with a span such as 90m, 3h or 2d`);
  }
  const forMs = kind === "release" ? 0 : parseLength(String(flags.for), now);
  const typedNote = typeof flags.note === "string" ? flags.note.trim() : "";
  const note = typedNote || null;
  return {
    ...pauseOperation(
      kind === "release" ? { kind, projectors } : { kind, projectors, forMs, note },
    ),
    hasNamedTargets: targets.length > 0,
  };
}

function readNote(line: string, words: string[], vocabulary: Vocabulary): Operation {
  const target = takeTarget(words, vocabulary);
  if (words.length === 0) throw new InputError("note needs a text, such as: note lamp changed");
  // The text is cut from the line itself, because splitting into words drops apostrophes.
  const text = words.length === 1 ? words[0]! : line.slice(wordsOf(line).at(-words.length)!.start);
  return {
    ...noteOperation(namesOf(target ? [target] : [], vocabulary), text),
    hasNamedTargets: !!target,
  };
}

function readHours(
  kind: HoursRequest["kind"],
  words: string[],
  { hours = [] }: FleetInfo,
): Operation {
  const { until } = takeFlags(kind, words);
  const all = hours.map(({ name }) => name);
  if (all.length === 0) throw new InputError(`Cannot ${kind}: the inventory has no "hours"`);
  const isName = (text: string): boolean =>
    [...all, "all"].some((name) => foldName(name) === foldName(text));
  const named: string[] = [];
  while (words.length > 0) {
    const name = takeLongest(words, isName);
    if (name === undefined) {
      const typed = words.join(" ");
      throw new InputError(`There are no hours called "${typed}".${didYouMean(typed, all, true)}`);
    }
    named.push(name);
  }
  const who = (named.length > 0 ? named : all).join(", ");
  const operation = (request: HoursRequest, when: string): Operation => ({
    projectors: [],
    question: questionOf(kind, `${who} ${when}`),
    feedback: `${who}: ${kind} ${when}`,
    effects: [{ kind: "change-hours", request }],
    switchesOff: kind === "close",
    hasNamedTargets: true,
  });
  if (kind === "close") return operation({ kind, hours: named }, "now, until the next opening");
  if (typeof until !== "string" || until === "") {
    throw new InputError("open needs --until, with a time such as 23:00");
  }
  return operation({ kind, hours: named, until }, `until ${until}`);
}

/** What a line asks for. Throws an `InputError` that says why, if it cannot be done. */
export function readLine(line: string, { info, now }: Model, vocabulary: Vocabulary): Operation {
  const fleet = { info, projectors: vocabulary.projectors };
  const [first = "", ...words] = line.startsWith("%")
    ? ["raw", line]
    : wordsOf(line).map(({ text }) => text);
  const word = first.toLowerCase();
  if (word === "hold" || word === "silence" || word === "release") {
    return readPause(word, words, vocabulary, now);
  }
  if (word === "open" || word === "close") return readHours(word, words, info);
  if (word === "note") return readNote(line, words, vocabulary);
  if (word === "scene") {
    const intent = intendScene(fleet, words.join(" "));
    return { ...operationOf(intent), projectors: [...intent.plan.keys()] };
  }
  if (!Object.hasOwn(VERBS, word)) {
    const hint = didYouMean(word, WORDS) || " Tab lists the verbs.";
    throw new InputError(`"${first}" is not a PJLink line such as %1POWR ?, nor a verb.${hint}`);
  }
  const flags = takeFlags(word, words);
  const action = VERBS[word]!.action(
    line.startsWith("%") ? words.pop()! : takeArgument(word, VERBS[word]!, words, vocabulary),
    flags,
  );
  const problem = actionProblem(action);
  if (problem) throw new InputError(problem);
  const targets = takeTargets(words, vocabulary);
  const intent = intendAction(
    fleet,
    targets.length > 0 ? targets : namesOf([], vocabulary),
    action,
  );
  const who = targets.length > 0 ? describeTargets(targets, [...intent.plan.keys()]) : undefined;
  return { ...operationOf(intent, who), targets, hasNamedTargets: targets.length > 0 };
}
