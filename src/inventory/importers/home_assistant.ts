import { dirname, resolve } from "node:path";
import { InputError } from "../../platform/errors.ts";
import { readBounded, statOf } from "../../platform/files.ts";
import { decodeFile } from "../../text/encoding.ts";
import { addressIn, type Imported, type ImportedRow, refusal, rowAt } from "./row.ts";
import { entriesIn, type Entry, isEntry, readStructure, Secret, textOf } from "./structure.ts";

/** A file that is included may lie this many folders below `secrets.yaml`. */
const MOST_FOLDERS_UP = 2;

function secretsNear(path: string): Entry {
  const found = Array.from({ length: MOST_FOLDERS_UP + 1 }, (_, up) => {
    return resolve(dirname(path), "../".repeat(up), "secrets.yaml");
  }).find((file) => statOf(file));
  const data = found && readStructure(decodeFile(readBounded(found, 1), found).text, found)?.data;
  return isEntry(data) ? data : {};
}

/** Every platform entry: at the top, under `media_player` and its numbered kin, or in a package. */
function platformsIn(data: unknown, depth = 0): Entry[] {
  if (isEntry(data) && "platform" in data) return [data];
  if (depth > 5 || !(Array.isArray(data) || isEntry(data))) return [];
  return Object.values(data).flatMap((value) => platformsIn(value, depth + 1));
}

function configEntryRow({ title, data, disabled_by }: Entry): ImportedRow {
  const settings = isEntry(data) ? data : {};
  return rowAt(`entry "${textOf(title)}"`, () => ({
    name: textOf(title)?.trim(),
    ...addressIn(textOf(settings.host)?.trim(), textOf(settings.port)),
    password: textOf(settings.password),
    ...!!disabled_by && { enabled: false },
  }));
}

function platformRows(platforms: readonly Entry[], path: string): ImportedRow[] {
  let secrets: Entry | undefined;
  const value = (given: unknown): string | undefined => {
    if (!(given instanceof Secret)) return textOf(given);
    const secret = textOf((secrets ??= secretsNear(path))[given.name]);
    if (secret === undefined) {
      throw new InputError(`"${given.name}" is in no secrets.yaml beside it`);
    }
    return secret;
  };
  return platforms.map(({ name, host, port, password }, index) =>
    rowAt(`pjlink entry ${index + 1}`, () => ({
      name: value(name)?.trim(),
      ...addressIn(value(host)?.trim(), value(port)),
      password: value(password),
    }))
  );
}

/** Reads Home Assistant's YAML or its config entries; undefined if the data is neither. */
export function importHomeAssistant(data: unknown, path: string): Imported | undefined {
  const stored = isEntry(data) && isEntry(data.data) ? entriesIn(data.data.entries) : [];
  const platforms = platformsIn(data);
  const rows = [
    ...stored.filter(({ domain }) => domain === "pjlink").map(configEntryRow),
    ...platformRows(platforms.filter(({ platform }) => platform === "pjlink"), path),
  ];
  if (rows.length > 0) return { rows, warnings: [] };
  const isTheirs = stored.some(({ domain }) => domain) ||
    (isEntry(data) &&
      ["media_player", "homeassistant", "default_config"].some((key) => key in data));
  if (!isTheirs) return undefined;
  throw refusal(
    path,
    "it is Home Assistant's, with no pjlink entry. Try the file that it includes for media_player, or .storage/core.config_entries",
  );
}
