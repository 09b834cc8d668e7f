import { addRows } from "../../inventory/importers/additions.ts";
import {
  flagsFor,
  type ImportChoices,
  parseColumnChoice,
  UnclearFile,
  withAnswer,
} from "../../inventory/importers/choices.ts";
import { importFile } from "../../inventory/importers/formats.ts";
import type { Imported } from "../../inventory/importers/row.ts";
import { copyOf, type InventoryStore } from "../../inventory/mod.ts";
import { InputError } from "../../platform/errors.ts";
import { clip } from "../../terminal/text_width.ts";
import { encodingName } from "../../text/encoding.ts";
import { ask } from "../ask.ts";
import { type Context, EXIT } from "../context.ts";
import { editWithHub } from "../edit_with_hub.ts";
import { findFileToEdit, requireWritable } from "../find_fleet.ts";
import { stderr, stdout, warn } from "../output.ts";
import { alignColumns } from "../table.ts";

/** The options of `import`. */
export interface ImportOptions {
  encoding?: string;
  column?: string[];
  sheet?: string[];
  dryRun?: boolean;
}

const WIDEST_CELL = 24;

function choicesIn({ encoding: label, column = [], sheet }: ImportOptions): ImportChoices {
  const encoding = label && encodingName(label);
  if (label && !encoding) throw new InputError(`"${label}" is not an encoding such as shift_jis`);
  return { encoding, columns: column.map(parseColumnChoice), sheets: sheet };
}

/** Reads the file. Where it is unclear, shows its first rows, and asks if there is someone to ask. */
async function readAsking(path: string, choices: ImportChoices): Promise<Imported> {
  try {
    return importFile(path, choices);
  } catch (error) {
    if (!(error instanceof UnclearFile)) throw error;
    const { text, rows, answers } = error.question;
    const cells = rows.map((row) => row.map((cell) => clip(cell, WIDEST_CELL)));
    stderr.lines([...(await alignColumns(cells)).map((line) => `  ${line}`), ""]);
    if (!Deno.stdin.isTerminal() || !stderr.isTerminal) throw error;
    stderr.lines([text, ...answers.map(({ label }, index) => `  ${index + 1}  ${label}`)]);
    for (;;) {
      const answer = answers[Number(await ask(`1 to ${answers.length}, or Ctrl-C: `)) - 1];
      if (!answer) continue;
      stderr.lines([`A script says that with ${flagsFor(answer)}`]);
      return readAsking(path, withAnswer(choices, answer));
    }
  }
}

/** `import`. Fails only if the file has addresses or rows, and no good one. */
export async function importProjectors(
  context: Context & ImportOptions,
  path: string,
): Promise<number> {
  if (!context.dryRun) requireWritable(context);
  const { rows, warnings, guesses = [], leftOut = [] } = await readAsking(path, choicesIn(context));
  stderr.lines(guesses);
  warn(warnings);
  const file = await findFileToEdit(context);
  let printed: string[] = [];
  const addTo = (store: InventoryStore): void => {
    const { lines, summary } = addRows(store, rows, context.dryRun, leftOut);
    printed = [...lines.map(({ text }) => text), summary];
  };
  if (context.dryRun) addTo(copyOf(file));
  const isTaken = context.dryRun || await editWithHub(context, file, () => addTo(file));
  stdout.lines(printed);
  const isUseless = rows.length + leftOut.length > 0 && rows.every((row) => "problem" in row);
  return !isTaken || isUseless ? EXIT.failed : EXIT.done;
}
