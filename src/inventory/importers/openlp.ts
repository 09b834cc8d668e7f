import { DatabaseSync } from "node:sqlite";
import { parseInputCode } from "../../pjlink/mod.ts";
import { causeOf, InputError } from "../../platform/errors.ts";
import { addressIn, type Imported, rowAt } from "./row.ts";

type Row = Record<string, unknown>;

function exact(value: unknown): string | undefined {
  if (value instanceof Uint8Array) return new TextDecoder().decode(value) || undefined;
  return value === null || value === undefined || value === "" ? undefined : String(value);
}

function text(value: unknown): string | undefined {
  return exact(value)?.trim() || undefined;
}

/** All columns, because they vary by version; undefined if there is no such table. */
function table(database: DatabaseSync, name: "projector" | "projectorsource"): Row[] | undefined {
  const exists = "SELECT 1 FROM sqlite_master WHERE type = 'table' AND lower(name) = ?";
  if (!database.prepare(exists).get(name)) return undefined;
  return database.prepare(`SELECT * FROM ${name}`).all().map((row) =>
    Object.fromEntries(Object.entries(row).map(([column, value]) => [column.toLowerCase(), value]))
  );
}

function inputNames(sources: readonly Row[]): Record<string, string> {
  return Object.fromEntries(sources.flatMap((source) => {
    const [code, name] = [parseInputCode(text(source.code) ?? ""), text(source.text)];
    return code && name ? [[code, name]] : [];
  }));
}

/** Reads the projectors in OpenLP's `projector.sqlite`, and leaves the file as it is. */
export function importOpenLp(path: string): Imported {
  let projectors: Row[] | undefined;
  let sources: Row[];
  try {
    using database = new DatabaseSync(path, { readOnly: true });
    projectors = table(database, "projector");
    sources = table(database, "projectorsource") ?? [];
  } catch (error) {
    throw new InputError(`Cannot import ${path}: ${causeOf(error)}`);
  }
  if (!projectors) {
    throw new InputError(`Cannot import ${path}: it has no table "projector", as OpenLP's has`);
  }
  const sourcesOf = Map.groupBy(sources, (source) => text(source.projector_id));
  const rows = projectors.map((row, index) =>
    rowAt(`projector ${text(row.id) ?? index + 1}`, () => ({
      name: text(row.name) ?? text(row.pjlink_name),
      ...addressIn(text(row.ip), text(row.port)),
      password: exact(row.pin),
      groups: [text(row.location) ?? []].flat(),
      inputs: inputNames(sourcesOf.get(text(row.id)) ?? []),
      notes: text(row.notes),
    }))
  );
  return { rows, warnings: [] };
}
