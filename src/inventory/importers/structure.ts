import { getNodeValue } from "jsonc-parser";
import { parseDocument } from "yaml";
import { InputError } from "../../platform/errors.ts";
import { positionsIn } from "../../text/position.ts";
import { Document } from "../document.ts";

/** The keys and values of an object in a foreign file. */
export type Entry = Record<string, unknown>;

/** What Home Assistant writes as `!secret name`. */
export class Secret {
  readonly name: string;

  constructor(name: string) {
    this.name = name;
  }
}

/** The YAML library needs about a second and 100 MB for each MiB. */
const MOST_YAML_MIB = 8;

export function isEntry(value: unknown): value is Entry {
  return typeof value === "object" && value !== null && !Array.isArray(value) &&
    !(value instanceof Secret);
}

/** The objects in a list, or among an object's values. */
export function entriesIn(value: unknown): Entry[] {
  return Array.isArray(value) || isEntry(value) ? Object.values(value).filter(isEntry) : [];
}

/** A plain value as it was written; undefined for anything else, and for an empty one. */
export function textOf(value: unknown): string | undefined {
  return ["string", "number", "boolean"].includes(typeof value)
    ? String(value) || undefined
    : undefined;
}

function looksLikeYaml(text: string): boolean {
  const lines = text.slice(0, 20_000).split(/\r\n?|\n/).filter((line) =>
    !/^\s*(#|---|$)/.test(line)
  );
  const isKeyed = (line: string): boolean => /^\s*(- +)?[\w"'$][^:,;\t]*:( |$)/.test(line);
  const count = lines.filter((line) => isKeyed(line) || /^\s*- |^ {2}/.test(line)).length;
  return lines.slice(0, 1).every(isKeyed) && count > lines.length * 0.7;
}

function readYaml(text: string, path: string): unknown {
  if (text.length > MOST_YAML_MIB * 2 ** 20) {
    throw new InputError(`Cannot import ${path}: it is YAML of more than ${MOST_YAML_MIB} MiB`);
  }
  // In this schema every value is text, so that a password of 0123 stays one.
  const document = parseDocument(text, {
    schema: "failsafe",
    customTags: ["null", { tag: "!secret", resolve: (name: string) => new Secret(name) }],
    merge: true,
    uniqueKeys: false,
    logLevel: "error",
  });
  const [error] = document.errors;
  // The library's message would quote the line, which may hold a password.
  const cause = error?.code.toLowerCase().replaceAll("_", " ");
  if (error) {
    throw new InputError(
      `${path}:${positionsIn(text)(error.pos[0])}: this is not valid YAML (${cause})`,
    );
  }
  try {
    return document.toJS();
  } catch {
    throw new InputError(`Cannot import ${path}: an alias in it is unknown, or they nest too deep`);
  }
}

/** The data in JSON or YAML; undefined if the text is neither. */
export function readStructure(
  text: string,
  path: string,
): { data: unknown; syntax: string } | undefined {
  const start = text.slice(0, 20_000).replace(/^(\s+|\/\/.*|\/\*[^]*?\*\/)*/, "");
  if (!/^(\{|\[\s*([[\]{"/]|$))/.test(start)) {
    return looksLikeYaml(text)
      ? { data: readYaml(text.replace(/\r\n?/g, "\n"), path), syntax: "YAML" }
      : undefined;
  }
  try {
    return { data: JSON.parse(text), syntax: "JSON" };
  } catch {
    // This allows comments and trailing commas, and says where a mistake is.
    return { data: getNodeValue(new Document(text, path).root), syntax: "JSON" };
  }
}
