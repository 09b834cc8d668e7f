import { readBounded } from "../../platform/files.ts";
import { decodeFile } from "../../text/encoding.ts";
import { LIMITS } from "../inventory.ts";
import { account, sightingsInText } from "./accounting.ts";
import type { ImportChoices } from "./choices.ts";
import { gunzip } from "./gzip.ts";
import { importOpenLp } from "./openlp.ts";
import { type Imported, refusal, tooLarge, unknownFormat } from "./row.ts";
import { importText } from "./text_file.ts";
import { importWorkbook } from "./workbook/workbook.ts";

// A format is known by a file's content, never by its name.

/** Files that are no text, by how they begin. */
const FOREIGN: Record<string, string> = {
  "\xd0\xcf\x11\xe0": "an old Excel workbook, or one with a password. Save it as .xlsx or CSV",
  "%PDF-": "a PDF",
  "{\\rtf": "rich text",
  "\x89PNG": "a picture",
  "\xff\xd8\xff": "a picture",
  "7z\xbc\xaf": "a 7-Zip archive",
  "Rar!": "a RAR archive",
  "\x7fELF": "a program",
};

function begins(bytes: Uint8Array, start: string): boolean {
  return String.fromCharCode(...bytes.subarray(0, start.length)) === start;
}

function importTextBytes(bytes: Uint8Array, path: string, choices: ImportChoices): Imported {
  const foreign = Object.keys(FOREIGN).find((start) => begins(bytes, start));
  if (foreign) throw unknownFormat(path, FOREIGN[foreign]!);
  const { text, remark, likely } = decodeFile(bytes, path, choices.encoding);
  if (likely) {
    throw refusal(
      path,
      `it is not UTF-8, and its encoding is unsure. Try --encoding ${likely} --dry-run, or save it as UTF-8`,
    );
  }
  const sightings = sightingsInText(text, path);
  const reading = importText(text, path, choices);
  if (remark) reading.warnings.push(`${remark}; --encoding names another`);
  return account(reading, sightings);
}

function importAny(path: string, choices: ImportChoices): Imported {
  const stored = readBounded(path, LIMITS.mebibytes);
  const isPacked = begins(stored, "\x1f\x8b");
  const bytes = isPacked ? gunzip(stored, path) : stored;
  if (begins(bytes, "PK\x03\x04")) return importWorkbook(bytes, path, choices);
  if (choices.sheets?.length) {
    throw refusal(path, "it is no workbook, so --sheet means nothing for it");
  }
  if (!begins(bytes, "SQLite format 3")) return importTextBytes(bytes, path, choices);
  return account(importOpenLp(path, isPacked ? bytes : undefined), []);
}

/**
 * Reads a file of any format. `how` is an encoding, or all that the user has chosen. Throws
 * `UnclearFile` where it can be read in more than one way.
 */
export function importFile(path: string, how?: string | ImportChoices): Imported {
  const imported = importAny(path, typeof how === "object" ? how : { encoding: how });
  if (imported.rows.length <= LIMITS.projectors) return imported;
  throw tooLarge(path, LIMITS.projectors, "rows");
}

/** @deprecated `importFile` reads workbooks too. */
export function importFileOrWorkbook(path: string, encoding?: string): Promise<Imported> {
  return Promise.try(() => importFile(path, encoding));
}
