import { Unzip, UnzipInflate, zipSync } from "fflate";
import readWorkbook from "read-excel-file/universal";
import { InputError } from "../../platform/errors.ts";
import { type Imported, MOST_UNPACKED_MIB, refusal, unknownFormat } from "./row.ts";
import { importTable, type TableRow } from "./table.ts";

/** Deflate grows data at most a thousandfold, so that a piece of this size overshoots by little. */
const PIECE_BYTES = 4096;
/** The library fills in every empty cell up to the last one. */
const MOST_CELLS = 5_000_000;

/** The XML parts of an archive. The sizes that it states are not trusted: what comes out is counted. */
function partsOf(bytes: Uint8Array, path: string): Record<string, Uint8Array> {
  const parts: Record<string, Uint8Array> = Object.create(null);
  let size = 0;
  const unzip = new Unzip((file) => {
    if (!/\.(xml|rels)$/.test(file.name)) return;
    const pieces: Uint8Array[] = [];
    file.ondata = (error, piece, isLast) => {
      if (error) throw error;
      pieces.push(piece);
      if ((size += piece.length) > MOST_UNPACKED_MIB * 2 ** 20) {
        throw refusal(path, `it unpacks to more than ${MOST_UNPACKED_MIB} MiB`);
      }
      if (!isLast) return;
      const whole = parts[file.name] = new Uint8Array(
        pieces.reduce((sum, { length }) => sum + length, 0),
      );
      pieces.reduce((at, one) => (whole.set(one, at), at + one.length), 0);
    };
    file.start();
  });
  unzip.register(UnzipInflate);
  for (let at = 0; at < bytes.length; at += PIECE_BYTES) {
    unzip.push(bytes.subarray(at, at + PIECE_BYTES), at + PIECE_BYTES >= bytes.length);
  }
  return parts;
}

/** A sheet without its empty cells and rows, which a format on a whole column leaves by the million. */
function trimmed(part: Uint8Array, path: string): Uint8Array {
  const xml = new TextDecoder().decode(part).replace(/<(\w+:)?(c|dimension)\s[^<>]*\/>/g, "")
    .replace(/<(\w+:)?row\s[^<>]*(\/>|>\s*<\/(\w+:)?row>)/g, "");
  let [columns, rows] = [1, 1];
  for (const [, letters = "", row] of xml.matchAll(/\sr=["']([A-Z]*)(\d+)["']/g)) {
    columns = Math.max(
      columns,
      [...letters].reduce((sum, one) => sum * 26 + one.charCodeAt(0) - 64, 0),
    );
    rows = Math.max(rows, Number(row));
  }
  if (columns * rows <= MOST_CELLS) return new TextEncoder().encode(xml);
  throw refusal(path, `a sheet reaches to row ${rows} and column ${columns}, which is too far`);
}

async function sheetsOf(
  bytes: Uint8Array,
  path: string,
): Promise<{ name: string; rows: TableRow[] }[]> {
  try {
    const parts = partsOf(bytes, path);
    if (!parts["xl/workbook.xml"]) {
      throw unknownFormat(
        path,
        parts["content.xml"]
          ? "an OpenDocument file. Save it as .xlsx or CSV"
          : "a zip archive, and no .xlsx workbook",
      );
    }
    for (const name of Object.keys(parts).filter((name) => /^xl\/worksheets\/[^/]*$/.test(name))) {
      parts[name] = trimmed(parts[name]!, path);
    }
    const archive = new Blob([zipSync(parts, { level: 0 }) as Uint8Array<ArrayBuffer>]);
    const sheets = await readWorkbook(archive, { trim: false, parseNumber: (digits) => digits });
    return sheets.map(({ sheet, data }) => ({
      name: sheet,
      rows: data.map((cells, index) => ({
        place: `${sheets.length > 1 ? `sheet "${sheet}", ` : ""}row ${index + 1}`,
        cells: cells.map((cell) =>
          cell instanceof Date ? cell.toISOString().slice(0, 10) : String(cell ?? "")
        ),
      })),
    }));
  } catch (error) {
    throw error instanceof InputError
      ? error
      : refusal(path, "it is a workbook or an archive, and damaged");
  }
}

/** Reads every sheet of an .xlsx workbook that has addresses in it. */
export async function importWorkbook(bytes: Uint8Array, path: string): Promise<Imported> {
  const sheets = (await sheetsOf(bytes, path)).map(({ name, rows }) => ({
    name,
    table: importTable(rows),
  }));
  const tables = sheets.flatMap(({ table }) => table ?? []);
  if (tables.length === 0) {
    throw refusal(path, 'no sheet has addresses, or a heading such as "IP Address" or "Host"');
  }
  const passed = sheets.filter(({ table }) => !table).map(({ name }) => name);
  const warnings = [
    ...tables.flatMap(({ warnings }) => warnings),
    ...passed.length > 0 ? [`sheets with no addresses: ${passed.join(", ")}`] : [],
  ];
  return { rows: tables.flatMap(({ rows }) => rows), warnings: [...new Set(warnings)] };
}
