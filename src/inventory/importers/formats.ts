import { gunzipSync } from "node:zlib";
import { readBounded } from "../../platform/files.ts";
import { decodeFile } from "../../text/encoding.ts";
import { LIMITS } from "../inventory.ts";
import { importCompanion } from "./companion.ts";
import { importDelimited } from "./delimited.ts";
import { importHomeAssistant } from "./home_assistant.ts";
import { importList } from "./list.ts";
import { importOpenLp } from "./openlp.ts";
import { type Imported, MOST_UNPACKED_MIB, refusal, unknownFormat } from "./row.ts";
import { readStructure } from "./structure.ts";

// A format is known by a file's content, never by its name.

const ZIP = "PK\x03\x04";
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

function unpacked(bytes: Uint8Array, path: string): Uint8Array {
  if (!begins(bytes, "\x1f\x8b")) return bytes;
  try {
    return new Uint8Array(gunzipSync(bytes, { maxOutputLength: MOST_UNPACKED_MIB * 2 ** 20 }));
  } catch (error) {
    const isLarge = error instanceof RangeError;
    throw refusal(
      path,
      isLarge ? `it unpacks to more than ${MOST_UNPACKED_MIB} MiB` : "it is gzip, and damaged",
    );
  }
}

function importText(text: string, path: string): Imported {
  if (text.trim() === "") throw refusal(path, "it is empty");
  if (/^\s*<[?!\w]/.test(text)) {
    throw unknownFormat(path, "XML or HTML. For manufacturer XML, use: pjconsole profile import");
  }
  const structure = readStructure(text, path);
  if (!structure) return importDelimited(text, path);
  const { data, syntax } = structure;
  const imported = importCompanion(data, path) ?? importHomeAssistant(data, path) ??
    importList(data);
  if (!imported) throw unknownFormat(path, `${syntax} with no list of projectors in it`);
  return imported;
}

function importBytes(bytes: Uint8Array, path: string, encoding?: string): Imported {
  if (begins(bytes, "SQLite format 3")) return importOpenLp(path);
  if (begins(bytes, ZIP)) throw refusal(path, "it is a workbook. Save the sheet as CSV first.");
  const foreign = Object.keys(FOREIGN).find((start) => begins(bytes, start));
  if (foreign) throw unknownFormat(path, FOREIGN[foreign]!);
  const { text, remark, likely } = decodeFile(bytes, path, encoding);
  if (likely) {
    throw refusal(
      path,
      `it is not UTF-8, and its encoding is unsure. Try --encoding ${likely} --dry-run`,
    );
  }
  const { rows, warnings } = importText(text, path);
  return {
    rows,
    warnings: [...warnings, ...remark ? [`${remark}; --encoding names another`] : []],
  };
}

function bounded(imported: Imported, path: string): Imported {
  if (imported.rows.length <= LIMITS.projectors) return imported;
  throw refusal(path, `it has more than ${LIMITS.projectors} rows`);
}

/** Reads a file of any format but a workbook, which cannot be read without waiting. */
export function importFile(path: string, encoding?: string): Imported {
  return bounded(
    importBytes(unpacked(readBounded(path, LIMITS.mebibytes), path), path, encoding),
    path,
  );
}

/** Reads a file of any format. */
export async function importFileOrWorkbook(path: string, encoding?: string): Promise<Imported> {
  const bytes = unpacked(readBounded(path, LIMITS.mebibytes), path);
  if (!begins(bytes, ZIP)) return bounded(importBytes(bytes, path, encoding), path);
  return bounded(await (await import("./workbook.ts")).importWorkbook(bytes, path), path);
}
