/** Reads projectors from the files that people already have. */
import { InputError } from "../../platform/errors.ts";
import { readBounded } from "../../platform/files.ts";
import { LIMITS } from "../inventory.ts";
import { importOpenLp } from "./openlp.ts";
import type { Imported } from "./row.ts";
import { importTable } from "./table.ts";

/** Reads a spreadsheet's CSV or TSV, or OpenLP's database, whichever the content is. */
export function importFile(path: string, encoding?: string): Imported {
  const bytes = readBounded(path, LIMITS.mebibytes);
  const start = String.fromCharCode(...bytes.subarray(0, 15));
  if (start === "SQLite format 3") return importOpenLp(path);
  if (start.startsWith("PK\x03\x04") || start.startsWith("\xd0\xcf\x11\xe0")) {
    throw new InputError(`Cannot import ${path}: it is a workbook. Save the sheet as CSV first.`);
  }
  return importTable(bytes, path, encoding);
}
