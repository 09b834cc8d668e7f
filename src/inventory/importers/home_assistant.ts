import { dirname, resolve } from "node:path";
import { InputError } from "../../platform/errors.ts";
import { readBounded, statOf } from "../../platform/files.ts";
import { decodeFile, encodingName } from "../../text/encoding.ts";
import type { NewProjector } from "../edits.ts";
import { addressIn } from "./addresses.ts";
import { type Reading, refusal, rowAt } from "./row.ts";
import { entriesIn, type Entry, isEntry, readStructure, textOf } from "./structure.ts";
import { Tagged } from "./yaml.ts";

const MOST_DEPTH = 6;

/** Returns what finds a secret: in the nearest `secrets.yaml` that has it, from `path` upwards. */
function secretFinder(path: string): (name: string) => string {
  const files = new Map<string, Entry>();
  const secretsIn = (file: string): Entry => {
    const data = statOf(file) && readStructure(decodeFile(readBounded(file, 1), file).text, file);
    return isEntry(data) ? data : {};
  };
  return (name) => {
    for (let folder = dirname(resolve(path));; folder = dirname(folder)) {
      const secret = textOf(
        files.getOrInsertComputed(resolve(folder, "secrets.yaml"), secretsIn)[name],
      );
      if (secret !== undefined) return secret;
      if (folder === dirname(folder)) {
        throw new InputError(`"${name}" is in no secrets.yaml beside it`);
      }
    }
  };
}

/** Every platform entry: at the top, under `media_player` and its numbered kin, or in a package. */
function platformsIn(data: unknown, seen = new Set<unknown>(), depth = 0): Entry[] {
  // An alias repeats an object, and a few aliases can do so a billion times.
  if (depth >= MOST_DEPTH || !(Array.isArray(data) || isEntry(data)) || seen.has(data)) return [];
  seen.add(data);
  if (isEntry(data) && "platform" in data) return [data];
  return Object.values(data).flatMap((value) => platformsIn(value, seen, depth + 1));
}

/** The files that may hold more media players. */
function includesIn(data: unknown): string[] {
  if (!isEntry(data)) return [];
  const packages = isEntry(data.homeassistant) ? data.homeassistant.packages : undefined;
  const players = Object.entries(data).flatMap(([key, value]) =>
    key.startsWith("media_player") ? value : []
  );
  return [...players, packages, ...isEntry(packages) ? Object.values(packages) : []]
    .flatMap((value) =>
      value instanceof Tagged && value.tag.startsWith("!include") ? value.text : []
    );
}

function configEntryRow({ title, data, disabled_by }: Entry): Reading["rows"][number] {
  const settings = isEntry(data) ? data : {};
  return rowAt(`entry "${textOf(title)}"`, textOf(settings.host), () => ({
    name: textOf(title)?.trim(),
    ...addressIn(textOf(settings.host), textOf(settings.port)),
    password: textOf(settings.password),
    ...!!disabled_by && { enabled: false },
  }));
}

/** The password of an entry in YAML. One that is in a variable stays there. */
function passwordOf(
  given: unknown,
  value: (given: unknown) => string | undefined,
): Partial<NewProjector> {
  const isVariable = given instanceof Tagged && given.tag === "!env_var";
  return isVariable
    ? { passwordEnv: given.text.trim().split(/\s/)[0] }
    : { password: value(given) };
}

function platformRows(platforms: readonly Entry[], path: string): Reading["rows"] {
  const findSecret = secretFinder(path);
  const value = (given: unknown): string | undefined => {
    if (!(given instanceof Tagged)) return textOf(given);
    if (given.tag === "!secret") return findSecret(given.text);
    // What follows a variable's name is its default, which may be a password.
    throw new InputError(`"${given.tag} ${given.text.trim().split(/\s/)[0]}" cannot be followed`);
  };
  return platforms.map(({ name, host, port, password, encoding }, index) =>
    rowAt(`pjlink entry ${index + 1}`, textOf(host), () => {
      const codePage = encodingName((value(encoding) ?? "utf-8").replace(/^cp932$/i, "shift_jis"));
      return {
        name: value(name)?.trim(),
        ...addressIn(value(host), value(port)),
        ...passwordOf(password, value),
        ...codePage !== "utf-8" && { encoding: codePage },
      };
    })
  );
}

/** Reads Home Assistant's YAML or its config entries; undefined if the data is neither. */
export function importHomeAssistant(data: unknown, path: string): Reading | undefined {
  const stored = isEntry(data) && isEntry(data.data) ? entriesIn(data.data.entries) : [];
  const platforms = platformsIn(data);
  const rows = [
    ...stored.filter(({ domain }) => domain === "pjlink").map(configEntryRow),
    ...platformRows(platforms.filter(({ platform }) => platform === "pjlink"), path),
  ];
  const warnings = includesIn(data).map((file) =>
    `it includes ${file}, which is not read; import that too`
  );
  if (rows.length > 0) return { rows, warnings };
  const isTheirs = stored.some(({ domain }) => domain) ||
    (isEntry(data) &&
      ["media_player", "homeassistant", "default_config"].some((key) => key in data));
  if (!isTheirs) return undefined;
  throw refusal(
    path,
    "it is Home Assistant's, with no pjlink entry. Try the file that it includes for media_player, or .storage/core.config_entries",
  );
}
