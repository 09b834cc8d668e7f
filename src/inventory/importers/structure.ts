import { getNodeValue } from "jsonc-parser";
import { Document } from "../document.ts";
import { hasMoreThan, MOST, tooLarge } from "./row.ts";
import { readYaml, Tagged } from "./yaml.ts";

/** The keys and values of an object in a foreign file. */
export type Entry = Record<string, unknown>;

export function isEntry(value: unknown): value is Entry {
  return typeof value === "object" && value !== null && !Array.isArray(value) &&
    !(value instanceof Tagged);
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

export function looksLikeYaml(text: string): boolean {
  const lines = text.slice(0, 20_000).split(/\r\n?|\n/).filter((line) =>
    !/^\s*(#|---|$)/.test(line)
  );
  const isKeyed = (line: string): boolean => /^\s*(- +)?[\w"'$][^:,;\t]*:( |$)/.test(line);
  const count = lines.filter((line) => isKeyed(line) || /^\s*- |^ {2}/.test(line)).length;
  return lines.slice(0, 1).every(isKeyed) && count > lines.length * 0.7;
}

export function isJson(text: string): boolean {
  const start = text.slice(0, 20_000).replace(/^(\s+|\/\/.*|\/\*[^]*?\*\/)*/, "");
  return /^(\{|\[\s*([[\]{"/]|$))/.test(start);
}

/** The data in a text that is JSON, or else YAML. */
export function readStructure(text: string, path: string): unknown {
  if (!isJson(text)) return readYaml(text, path);
  if (hasMoreThan(text, /[,[{]/g, MOST.values)) throw tooLarge(path, MOST.values, "values");
  try {
    return JSON.parse(text);
  } catch {
    // This allows comments and trailing commas, and says where a mistake is.
    return getNodeValue(new Document(text, path).root);
  }
}
