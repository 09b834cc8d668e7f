import { LIMITS } from "../inventory.ts";
import { ipAddressesIn } from "./addresses.ts";
import type { ImportChoices } from "./choices.ts";
import { importCompanion } from "./companion.ts";
import { importHomeAssistant } from "./home_assistant.ts";
import { importList } from "./list.ts";
import { hasMoreThan, MOST, type Reading, refusal, tooLarge, unknownFormat } from "./row.ts";
import { isJson, looksLikeYaml, readStructure } from "./structure.ts";
import { delimitedRows, findDelimiter } from "./tables/delimited.ts";
import { findTables } from "./tables/find_tables.ts";
import { blocksIn, spacedRows } from "./tables/plain_text.ts";
import { namedHeadings, readTables } from "./tables/read_tables.ts";

// Tells the formats of text apart.

function importStructure(text: string, path: string, choices: ImportChoices): Reading | undefined {
  const data = readStructure(text, path);
  const program = importCompanion(data, path) ?? importHomeAssistant(data, path);
  if (program && choices.columns?.length) {
    throw refusal(path, "it is another program's file, so --column means nothing for it");
  }
  return program ?? importList(data, choices, path);
}

function importTables(original: string, path: string, choices: ImportChoices): Reading {
  // A spreadsheet may end each line with a thousand delimiters, and add a million such lines.
  const text = original.replace(/\r\n?/g, "\n").replace(
    /(?<![,;\t])[,;\t]{2,}$/gm,
    (run) => run[0]!,
  )
    .replace(/^[,;\t]$/gm, "");
  if (hasMoreThan(text, /[^\n]+/g, MOST.lines)) throw tooLarge(path, MOST.lines, "lines");
  const named = namedHeadings(choices);
  const blocks = blocksIn(text);
  // Blocks take several lines for a projector, and a table one.
  if (!blocks && hasMoreThan(text, /[^\n]+/g, MOST.rows)) {
    throw tooLarge(path, LIMITS.projectors, "rows");
  }
  const delimiter = blocks ? undefined : findDelimiter(text);
  const tables = blocks
    ? [blocks]
    : findTables(delimiter ? delimitedRows(text, delimiter, path) : spacedRows(text, named), named);
  if (tables.length > 0) return readTables(tables, choices, path);
  const what =
    'text in which no row has a heading such as "IP Address" or "Host", and few have an address';
  throw unknownFormat(path, what);
}

/** Reads a text of any format. */
export function importText(pasted: string, path: string, choices: ImportChoices): Reading {
  // Text from a chat or a wiki may stand between lines of backticks.
  const text = pasted.replace(/^```\w*[ \t]*$/gm, "");
  if (!/\S/.test(text)) throw refusal(path, "it is empty");
  if (/^\s*<[?!\w]/.test(text)) {
    throw unknownFormat(
      path,
      "XML or HTML. If it is a table, open it in a spreadsheet, and save it as .xlsx or CSV. " +
        "For manufacturer XML, use: pjconsole profile import",
    );
  }
  const syntax = isJson(text) ? "JSON" : "YAML";
  if (syntax === "YAML" && !looksLikeYaml(text)) return importTables(text, path, choices);
  // Lines such as "Hall A: 192.0.2.10" are YAML only by chance, and may break its rules.
  const beginning = text.slice(0, 20_000);
  const isFlat = syntax === "YAML" && !/^[ \t]+\S|[{!]/m.test(beginning) &&
    ipAddressesIn(beginning).length > 0;
  if (isFlat) return importTables(text, path, choices);
  const reading = importStructure(text, path, choices);
  if (reading) return reading;
  throw unknownFormat(path, `${syntax} with no list of projectors in it`);
}
