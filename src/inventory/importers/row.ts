import { causeOf, InputError } from "../../platform/errors.ts";
import type { NewProjector } from "../edits.ts";

/** One row of an imported file: a projector, or why it is none. `place` is such as "line 7". */
export type ImportedRow = { place: string } & ({ projector: NewProjector } | { problem: string });

/** The rows of an imported file, and what is worth saying about it. */
export interface Imported {
  rows: ImportedRow[];
  warnings: string[];
  /** Which column became what, and which sheets were read. */
  guesses?: string[];
  /** The addresses that are no row's own, each with its place and the reason. */
  leftOut?: string[];
}

/** An address somewhere in a file. */
export interface Sighting {
  place: string;
  address: string;
  /** Why it is no projector's, in words that follow it. Null where it is part of a password. */
  reason: string | null;
}

/** What a format's reader makes of a file, before its addresses are accounted for. */
export interface Reading {
  /** `hostText` is what a row that is no projector has for an address. */
  rows: (ImportedRow & { hostText?: string | undefined })[];
  warnings: string[];
  guesses?: string[];
  /** What the reader knows of some addresses. Those that it has overlooked are found without it. */
  sightings?: Sighting[];
}

/** The limits that are checked while a file is read. */
export const MOST = {
  unpackedMib: 64,
  /** Lines that are not empty, and the rows of a workbook. */
  lines: 150_000,
  /** The rows of one sheet or text: projectors, and as many others. */
  rows: 40_000,
  /** Cells, or values in JSON. */
  values: 1_000_000,
  addresses: 100_000,
} as const;

export function refusal(path: string, cause: string): InputError {
  return new InputError(`Cannot import ${path}: ${cause}`);
}

/** The refusal of a file that is over a limit. */
export function tooLarge(path: string, most: number, things: string): InputError {
  return refusal(path, `it has more than ${most} ${things}, which is the limit`);
}

/** The refusal of a file that is `what`, with a list of what is taken. */
export function unknownFormat(path: string, what: string): InputError {
  return refusal(
    path,
    `its format is unknown: it is ${what}.\nImport takes CSV, TSV, .xlsx, a list of addresses, a JSON or YAML list, ` +
      "a Companion export, Home Assistant's YAML or config entries, and OpenLP's projector.sqlite.",
  );
}

/** The row that `read` makes, or the reason that it throws. */
export function rowAt(
  place: string,
  hostText: string | undefined,
  read: () => NewProjector,
): Reading["rows"][number] {
  try {
    return { place, projector: read() };
  } catch (error) {
    return { place, problem: causeOf(error), hostText };
  }
}

/** Whether a text has more than `most` matches of a global pattern. It stops counting there. */
export function hasMoreThan(text: string, pattern: RegExp, most: number): boolean {
  let count = 0;
  for (pattern.lastIndex = 0; count <= most && pattern.test(text);) count++;
  return count > most;
}
