import { isAlias, isMap, isScalar, isSeq, parseDocument, type YAMLError } from "yaml";
import { InputError } from "../../platform/errors.ts";
import { positionsIn } from "../../text/position.ts";
import { hasMoreThan, MOST, refusal, tooLarge } from "./row.ts";

/** A value with one of Home Assistant's tags, such as `!secret name`. */
export class Tagged {
  readonly tag: string;
  readonly text: string;

  constructor(tag: string, text: string) {
    this.tag = tag;
    this.text = text;
  }
}

const MOST_MIB = 8;
/** The library needs some 20 µs and 1.5 kB for each. */
const MOST_VALUES = 110_000;
const VALUE_SIGN = /\S\s*\n|[,[{]|- (?=- )/g;
/** All that is needed of a Companion export, which is mostly buttons. */
const COMPANION_SECTION = /^(instances|connectionCollections):/;

/** The text with all but Companion's connections left out. Each line keeps its number. */
function connectionsAlone(text: string): string {
  if (!/^instances:/m.test(text)) return text;
  return text.split(/^(?=[\w"'])/m)
    .map((section) => COMPANION_SECTION.test(section) ? section : section.replace(/[^\n]+/g, ""))
    .join("");
}

/** Home Assistant's parser lets a quoted text go on at its key's indent, and YAML does not. */
function withQuotesIndented(text: string): string {
  const quoted = /^( *)((?:- +)*[^\s#"'][^\n]*?: +|(?:- +)+)("(?:[^"\\]|\\[^])*"|'(?:[^']|'')*')/gm;
  return text.replace(
    quoted,
    (_, indent, key, value) =>
      indent + key + value.replaceAll("\n", `\n${indent}${" ".repeat(key.length)}`),
  );
}

function parse(text: string): { contents: unknown; errors: YAMLError[] } {
  // In this schema every value is text, so that a password of 0123 stays one.
  return parseDocument(text, {
    schema: "failsafe",
    customTags: ["null"],
    uniqueKeys: false,
    logLevel: "error",
    prettyErrors: false,
  });
}

/** The library's own conversion takes time by the square of the aliases, and has no bound on merges. */
function toData(root: unknown, path: string): unknown {
  const anchors = new Map<string, unknown>();
  let merged = 0;
  const convertMap = (items: readonly { key: unknown; value: unknown }[]): object => {
    const pairs = items.map(({ key, value }) => [String(convert(key)), convert(value)] as const);
    const inherited = pairs.flatMap(([key, value]) => key === "<<" ? [value].flat().reverse() : [])
      .flatMap((source) => {
        const entries = Object.entries(source ?? {});
        merged += entries.length;
        if (merged > MOST.values) throw tooLarge(path, MOST.values, "values");
        return entries;
      });
    return Object.fromEntries([...inherited, ...pairs.filter(([key]) => key !== "<<")]);
  };
  const convert = (node: unknown): unknown => {
    if (isAlias(node)) {
      if (anchors.has(node.source)) return anchors.get(node.source);
      throw refusal(path, `the alias *${node.source} in it is unknown`);
    }
    if (!isMap(node) && !isSeq(node) && !isScalar(node)) return null;
    let data: unknown;
    if (isMap(node)) data = convertMap(node.items);
    else if (isSeq(node)) data = node.items.map(convert);
    else data = node.tag?.startsWith("!") ? new Tagged(node.tag, String(node.value)) : node.value;
    if (node.anchor) anchors.set(node.anchor, data);
    return data;
  };
  return convert(root);
}

/** The data in YAML, with each plain value as text. */
export function readYaml(original: string, path: string): unknown {
  if (original.length > MOST_MIB * 2 ** 20) {
    throw refusal(path, `it is YAML of more than ${MOST_MIB} MiB`);
  }
  const text = connectionsAlone(original.replace(/\r\n?/g, "\n"));
  if (hasMoreThan(text, VALUE_SIGN, MOST_VALUES)) {
    throw tooLarge(path, MOST_VALUES, "values in YAML");
  }
  const first = parse(text);
  const [error] = first.errors;
  const mended = error ? withQuotesIndented(text) : text;
  const document = mended === text ? first : parse(mended);
  if (document.errors.length === 0) return toData(document.contents, path);
  // The library's message would quote the line, which may hold a password.
  const cause = error!.code.toLowerCase().replaceAll("_", " ");
  throw new InputError(
    `${path}:${positionsIn(text)(error!.pos[0])}: this is not valid YAML (${cause})`,
  );
}
