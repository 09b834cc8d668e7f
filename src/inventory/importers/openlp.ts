import { DatabaseSync } from "node:sqlite";
import { parseInputCode } from "../../pjlink/mod.ts";
import { closingAfter } from "../../platform/closing.ts";
import { causeOf } from "../../platform/errors.ts";
import { LIMITS } from "../inventory.ts";
import { addressIn, ipAddressesIn } from "./addresses.ts";
import { MOST, type Reading, refusal, rowAt, tooLarge } from "./row.ts";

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
  return database.prepare(`SELECT * FROM ${name} LIMIT ${MOST.lines}`).all().map((row) =>
    Object.fromEntries(Object.entries(row).map(([column, value]) => [column.toLowerCase(), value]))
  );
}

function inputNames(sources: readonly Row[]): Record<string, string> {
  return Object.fromEntries(sources.flatMap((source) => {
    const code = parseInputCode(text(source.code) ?? "");
    const name = text(source.text);
    return code && name ? [[code, name]] : [];
  }));
}

/** The library reads files alone, and this one may have come out of gzip or a pipe. */
function tablesIn(bytes: Uint8Array): { projectors: Row[] | undefined; sources: Row[] } {
  const folder = Deno.makeTempDirSync({ prefix: "pjconsole-" });
  try {
    Deno.writeFileSync(`${folder}/copy`, bytes);
    return tablesAt(`${folder}/copy`);
  } finally {
    Deno.removeSync(folder, { recursive: true });
  }
}

function tablesAt(path: string): { projectors: Row[] | undefined; sources: Row[] } {
  return closingAfter(new DatabaseSync(path, { readOnly: true }), (database) => ({
    projectors: table(database, "projector"),
    sources: table(database, "projectorsource") ?? [],
  }));
}

/** Reads the projectors in OpenLP's `projector.sqlite`: at `path`, unless its `bytes` are given. */
export function importOpenLp(path: string, bytes?: Uint8Array): Reading {
  let tables: ReturnType<typeof tablesAt>;
  try {
    tables = bytes ? tablesIn(bytes) : tablesAt(path);
  } catch (error) {
    throw refusal(path, causeOf(error));
  }
  const { projectors, sources } = tables;
  if (!projectors) throw refusal(path, `it has no table "projector", as OpenLP's has`);
  if (projectors.length > LIMITS.projectors) throw tooLarge(path, LIMITS.projectors, "rows");
  const placeOf = (row: Row, index: number): string => `projector ${text(row.id) ?? index + 1}`;
  const sourcesOf = Map.groupBy(sources, (source) => text(source.projector_id));
  const rows = projectors.map((row, index) =>
    rowAt(placeOf(row, index), text(row.ip), () => ({
      name: text(row.name) ?? text(row.pjlink_name),
      ...addressIn(text(row.ip), text(row.port)),
      password: exact(row.pin),
      groups: [text(row.location) ?? []].flat(),
      inputs: inputNames(sourcesOf.get(text(row.id)) ?? []),
      notes: text(row.notes),
    }))
  );
  const sightings = projectors.flatMap((row, index) =>
    Object.entries(row).filter(([column]) => column !== "pin").flatMap(([column, value]) =>
      ipAddressesIn(text(value) ?? "")
        .map((address) => ({ place: placeOf(row, index), address, reason: `is under "${column}"` }))
    )
  );
  return { rows, warnings: [], sightings };
}
