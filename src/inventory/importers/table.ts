import { parse } from "csv-parse/sync";
import { InputError } from "../../platform/errors.ts";
import { decodeFile } from "../../text/encoding.ts";
import { foldName } from "../../text/names.ts";
import type { NewProjector } from "../edits.ts";
import { LIMITS } from "../inventory.ts";
import { addressIn, type Imported, rowAt } from "./row.ts";

/** The headings of each column, best first, without spaces, punctuation or case. */
const HEADINGS = {
  host: "ipaddress ip ipaddr ipv4 ipv4address projectorip ipadresse adresseip ipアドレス host " +
    "hostname ホスト名 networkaddress address アドレス",
  name: "name projectorname projector devicename device displayname label nom 名前 名称 機器名",
  port: "port pjlinkport tcpport portnumber ポート",
  password: "pjlinkpassword password pin pass pw passwort motdepasse パスワード",
  groups: "groups group zone tags グループ",
  room: "room roomname roomnumber roomno raum salle 部屋 教室",
  location: "location building site area standort 場所 設置場所",
  notes: "notes note comments comment remarks description 備考",
};

type Column = keyof typeof HEADINGS;
type Layout = Partial<Record<Column, number>>;

interface Line {
  record: string[];
  info: { lines: number };
}

const MOST_TITLE_ROWS = 50;

function layoutOf(cells: readonly string[]): Layout {
  const headings = cells.map((cell) => foldName(cell).replace(/\(.*\)|[^\p{L}\p{N}]/gu, ""));
  const layout: Layout = {};
  for (const [column, words] of Object.entries(HEADINGS)) {
    const word = words.split(" ").find((word) => headings.includes(word));
    if (word) layout[column as Column] = headings.indexOf(word);
  }
  return layout;
}

function split(text: string, delimiter: string, to?: number): Line[] {
  return parse(text, {
    delimiter,
    to,
    info: true,
    record_delimiter: ["\r\n", "\n", "\r"],
    relax_column_count: true,
    relax_quotes: true,
    skip_empty_lines: true,
    skip_records_with_error: to !== undefined,
  }) as unknown as Line[];
}

/** The delimiter and row that give the most known headings, an address among them. */
function findHeader(
  text: string,
): { delimiter: string; index: number; layout: Layout } | undefined {
  const candidates = [",", ";", "\t", "|"].flatMap((delimiter) =>
    split(text, delimiter, MOST_TITLE_ROWS).map(({ record }, index) => {
      return { delimiter, index, layout: layoutOf(record) };
    })
  );
  return candidates.filter(({ layout }) => layout.host !== undefined)
    .sort((a, b) => Object.keys(b.layout).length - Object.keys(a.layout).length)[0];
}

function projectorIn(cells: readonly string[], layout: Layout): NewProjector {
  const text = (column: Column): string | undefined =>
    // An apostrophe in front keeps a spreadsheet from running the cell, and is not part of it.
    cells[layout[column] ?? -1]?.trim().replace(/^"(.*)"$|^'(?=[=+\-@])/s, "$1") || undefined;
  const name = text("name");
  const groups = [...text("groups")?.split(/[,;|]/) ?? [], name && text("room"), text("location")]
    .flatMap((group) => group?.trim() || []);
  return {
    name: (name ?? text("room"))?.replace(/\s+/g, " "),
    ...addressIn(text("host"), text("port")),
    password: cells[layout.password ?? -1] || undefined,
    groups: [...new Set(groups)],
    notes: text("notes")?.replace(/\r\n?/g, "\n"),
  };
}

/** Reads CSV or TSV as a spreadsheet saves it. */
export function importTable(bytes: Uint8Array, path: string, encoding?: string): Imported {
  const { text, assumed } = decodeFile(bytes, path, encoding);
  const header = findHeader(text);
  if (!header) {
    const hint = assumed ? " If the file is not Windows-1252, name its --encoding." : "";
    throw new InputError(
      `Cannot import ${path}: no row has a heading such as "IP Address" or "Host".${hint}`,
    );
  }
  let lines: Line[];
  try {
    lines = split(text, header.delimiter);
  } catch {
    // The library's message would quote a cell, which may be a password.
    const line = (split(text, header.delimiter, text.length).at(-1)?.info.lines ?? 0) + 1;
    throw new InputError(`${path}:${line}: a quote is opened and never closed`);
  }
  const headings = lines[header.index]!.record;
  const body = lines.slice(header.index + 1).filter(({ record }) =>
    record.some((cell) => cell.trim() !== "") && String(record) !== String(headings)
  );
  if (body.length > LIMITS.projectors) {
    throw new InputError(`Cannot import ${path}: it has more than ${LIMITS.projectors} rows`);
  }
  const used = Object.values(header.layout);
  const unused = headings.filter((heading, index) => heading.trim() && !used.includes(index));
  const warnings = unused.length > 0 ? [`columns that are not imported: ${unused.join(", ")}`] : [];
  if (assumed) {
    warnings.push(`${path} is not UTF-8, so it is read as Windows-1252; --encoding names another`);
  }
  const rows = body.map(({ record, info }) =>
    rowAt(`line ${info.lines}`, () => {
      if (record.slice(headings.length).some((cell) => cell.trim() !== "")) {
        throw new InputError("it has more cells than there are headings");
      }
      // Where the headings have a space after each delimiter, that space is no part of a password.
      const cells = record.map((cell, index) =>
        headings[index]?.startsWith(" ") ? cell.replace(/^ /, "") : cell
      );
      return projectorIn(cells, header.layout);
    })
  );
  return { rows, warnings };
}
