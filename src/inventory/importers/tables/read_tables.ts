import { foldLabel } from "../../../text/names.ts";
import { someOf } from "../../../text/phrases.ts";
import { LIMITS } from "../../inventory.ts";
import { type Answer, type ImportChoices, type Question, UnclearFile } from "../choices.ts";
import { MOST, type Reading, refusal, tooLarge } from "../row.ts";
import { isSecretHeading, meaningOf } from "./headings.ts";
import { chooseLayout, type Doubt, findColumn } from "./layout.ts";
import { readRecords } from "./records.ts";
import { isBlank, labelOf, type Table } from "./table.ts";

// Reads the tables of one file, whatever its format, and asks where a column is in doubt.

const SHOWN_ROWS = 4;
const FIELD_WORDS: Record<string, string> = {
  host: "the projector's address",
  port: "the PJLink port",
  password: "the PJLink password",
};

/** The headings that the user has named, folded. A row that has one of them is a row of headings. */
export function namedHeadings({ columns = [] }: ImportChoices): Set<string> {
  const names = columns.map(({ column }) => column).filter((name) => !/^(\d*|[A-Z])$/.test(name));
  return new Set(names.map(foldLabel));
}

/** The headings and first rows of some columns. A password shows as stars. */
export function firstRows(
  table: Table,
  columns: readonly number[],
  secret: readonly number[] = [],
): string[][] {
  const shown = (cell: string | undefined, column: number): string => {
    if (isBlank(cell)) return "";
    const isSecret = secret.includes(column) || isSecretHeading(table.headings[column] ?? "");
    return isSecret ? "****" : cell!.trim();
  };
  return [
    columns.map((column) => labelOf(table, column).replace(/^"|"$/g, "")),
    ...table.rows.slice(0, SHOWN_ROWS).map(({ cells }) =>
      columns.map((one) => shown(cells[one], one))
    ),
  ];
}

function questionOn(table: Table, { field, columns, orNone }: Doubt): Question {
  const answerFor = (index: number): Answer => {
    const heading = table.headings[index]?.replace(/\s+/g, " ").trim() ?? "";
    const twins = table.headings.filter((other) => foldLabel(other) === foldLabel(heading));
    const number = String((table.offset ?? 0) + index + 1);
    const isTelling = heading !== "" && twins.length === 1;
    const column = isTelling ? heading : number;
    return {
      label: isTelling ? heading : `column ${number}`,
      choices: { columns: [{ field, column }] },
    };
  };
  const none = { label: "none of them", choices: { columns: [{ field, column: "" }] } };
  const name = table.headings.findIndex((one) => ["name", "room"].includes(meaningOf(one).field!));
  return {
    text: `Which column is ${FIELD_WORDS[field]}, in the table at ${table.place}?`,
    rows: firstRows(
      table,
      [...new Set([...name < 0 ? [] : [name], ...columns])],
      field === "password" ? columns : [],
    ),
    answers: [...columns.map(answerFor), ...orNone ? [none] : []],
  };
}

/** Throws if the user has named a column that no table has. */
function checkChoices(
  tables: readonly Table[],
  { columns = [] }: ImportChoices,
  path: string,
): void {
  const stranger = columns.find(({ column }) =>
    column !== "" && tables.every((table) => findColumn(table, column) === undefined)
  );
  if (!stranger) return;
  const headings = new Set(tables.flatMap(({ headings }) => headings.map((one) => one.trim())));
  const known = someOf([...headings].filter(Boolean).map((heading) => `"${heading}"`), 20);
  const hint = known
    ? `Its headings are ${known}.`
    : "It has no headings, so give a column's number.";
  throw refusal(path, `it has no column "${stranger.column}". ${hint}`);
}

/** The rows of all tables. Throws `UnclearFile` where a column is in doubt. */
export function readTables(
  tables: readonly Table[],
  choices: ImportChoices,
  path: string,
): Required<Reading> {
  checkChoices(tables, choices, path);
  if (tables.reduce((sum, { rows }) => sum + rows.length, 0) > MOST.rows) {
    throw tooLarge(path, LIMITS.projectors, "rows");
  }
  const readings = tables.map((table) => {
    const layout = chooseLayout(table, choices);
    if ("field" in layout) throw new UnclearFile(path, questionOn(table, layout));
    return readRecords(table, layout);
  });
  return {
    rows: readings.flatMap(({ rows }) => rows),
    warnings: readings.flatMap(({ warnings }) => warnings),
    guesses: readings.flatMap(({ guesses }) => guesses),
    sightings: readings.flatMap(({ sightings }) => sightings),
  };
}
