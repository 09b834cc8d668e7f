import { InputError } from "../../platform/errors.ts";
import { didYouMean, foldLabel } from "../../text/names.ts";
import { type Field, FIELDS } from "./tables/headings.ts";

// What a user says of a file that can be read in more than one way, and how that is asked.

/** What `--encoding`, `--column` and `--sheet` say. */
export interface ImportChoices {
  encoding?: string | undefined;
  /** A column is named by its heading, its number or its letter. An empty name stands for none. */
  columns?: readonly { field: Field; column: string }[] | undefined;
  sheets?: readonly string[] | undefined;
}

/** One answer to a question. */
export interface Answer {
  label: string;
  choices: ImportChoices;
}

/** A question as plain data. `rows` are the first of the file, and hold no password. */
export interface Question {
  text: string;
  rows: string[][];
  answers: Answer[];
}

const FIELD_ALIASES: Record<string, Field> = { ip: "host", address: "host", group: "groups" };

/** Reads the value of `--column`, such as `host=Projector IP`. */
export function parseColumnChoice(text: string): { field: Field; column: string } {
  const [, word, column] = /^([^=]*)=(.*)$/s.exec(text) ?? [];
  if (word === undefined) {
    throw new InputError(
      `--column "${text}" needs a field and a heading, as in host="Projector IP"`,
    );
  }
  const field = FIELDS.find((one) => foldLabel(one) === foldLabel(word)) ??
    Object.entries(FIELD_ALIASES).find(([alias]) => alias === foldLabel(word))?.[1];
  if (field) return { field, column: column!.trim() };
  const hint = didYouMean(word, FIELDS) || ` The fields are ${FIELDS.join(", ")}.`;
  throw new InputError(`--column has no field "${word}".${hint}`);
}

/** Both sets of choices together. */
export function withAnswer(choices: ImportChoices, { choices: more }: Answer): ImportChoices {
  return {
    ...choices,
    columns: [...choices.columns ?? [], ...more.columns ?? []],
    sheets: [...choices.sheets ?? [], ...more.sheets ?? []],
  };
}

function quoted(text: string): string {
  if (text === "") return "";
  return /["$`\\!]/.test(text) ? `'${text.replaceAll("'", "'\\''")}'` : `"${text}"`;
}

/** The flags that give an answer, as a shell takes them. */
export function flagsFor({ choices: { columns = [], sheets = [] } }: Answer): string {
  return [
    ...columns.map(({ field, column }) => `--column ${field}=${quoted(column)}`),
    ...sheets.map((sheet) => `--sheet ${quoted(sheet)}`),
  ].join(" ");
}

/** A file can be read in several ways. Its message is for a script, which cannot be asked. */
export class UnclearFile extends InputError {
  readonly question: Question;

  constructor(path: string, question: Question) {
    super(
      [
        `Nothing was imported from ${path}. ${question.text} Add one of these:`,
        ...question.answers.map((answer) => `  ${flagsFor(answer)}`),
      ].join("\n"),
    );
    this.question = question;
  }
}
