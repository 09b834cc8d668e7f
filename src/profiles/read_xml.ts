import { XMLParser, XMLValidator } from "fast-xml-parser";
import { readClass, readInput, readInputs } from "../pjlink/mod.ts";
import { InputError } from "../platform/errors.ts";
import { readBounded } from "../platform/files.ts";
import { decodeFile, encodingName } from "../text/encoding.ts";
import { positionsIn } from "../text/position.ts";
import type { Consumable, Profile } from "./profile.ts";

/** One model of a manufacturer file, and where its element starts and ends in the text. */
export interface PlacedProfile {
  profile: Profile;
  start: number;
  end: number;
}

/** A manufacturer file as it was read. */
export interface ManufacturerFile {
  /** The file's text, with line feeds for line ends and mismatched input tags mended. */
  text: string;
  models: PlacedProfile[];
  warnings: string[];
}

interface Element {
  name: string;
  attributes: Record<string, string>;
  children: Element[];
  text: string;
  start: number;
}

type Parsed = Record<string | symbol, unknown>;

const ENTITIES: Record<string, string> = { amp: "&", lt: "<", gt: ">", quot: '"', apos: "'" };
const METADATA = XMLParser.getMetaDataSymbol() as symbol;

function characterOf(reference: string): string | undefined {
  if (Object.hasOwn(ENTITIES, reference)) return ENTITIES[reference];
  const code = /^#(\d+|x[0-9a-f]+)$/i.test(reference) ? Number(`0${reference.slice(1)}`) : 0;
  return code > 0 && code <= 0x10ffff ? String.fromCodePoint(code) : undefined;
}

function unescape(text: string): string {
  return text.replace(/&([^;&]+);/g, (whole, reference) => characterOf(reference) ?? whole);
}

function textOf(node: Parsed): string {
  const raw = node["#cdata"] as Parsed[] | undefined;
  return raw ? String(raw[0]?.["#text"] ?? "") : unescape(String(node["#text"] ?? ""));
}

function localName(name: string): string {
  return name.replace(/^@_/, "").replace(/^.*:/, "").toLowerCase();
}

function toElements(nodes: readonly Parsed[]): Element[] {
  return nodes.flatMap((node) => {
    const name = Object.keys(node).find((key) => !/^[:#?]/.test(key));
    if (!name) return [];
    const content = node[name] as Parsed[];
    const attributes = Object.entries(node[":@"] ?? {})
      .map(([key, value]) => [localName(key), unescape(String(value)).trim()]);
    return {
      name: localName(name),
      attributes: Object.fromEntries(attributes),
      children: toElements(content),
      text: content.map(textOf).join("").trim().replace(/\s*\n\s*/g, " "),
      start: (node[METADATA] as { startIndex?: number } | undefined)?.startIndex ?? 0,
    };
  });
}

/** The text with comments and CDATA blanked out, so that patterns see only markup. */
export function markupOf(text: string): string {
  return text.replace(/<!--.*?(?:-->|$)|<!\[CDATA\[.*?(?:\]\]>|$)/gs, (hidden) => {
    return hidden.replace(/[^\n]/g, " ");
  });
}

/** Reads the text of a manufacturer file. Throws an `InputError` with file, line and cause. */
export function parseManufacturerFile(source: string, path: string): ManufacturerFile {
  let text = source.replace(/\r\n?/g, "\n");
  const position = positionsIn(text);
  const stop = (offset: number, cause: string): never => {
    throw new InputError(`${path}:${position(offset)}: ${cause}`);
  };
  const markup = markupOf(text);
  const declaration = /<!(DOCTYPE|ENTITY)/i.exec(markup);
  if (declaration) stop(declaration.index, "DOCTYPE and entity declarations are not accepted");
  for (const { 1: reference, index } of markup.matchAll(/&([^\s;&<]{1,40});/g)) {
    if (!characterOf(reference!)) stop(index, `the entity &${reference}; is not accepted`);
  }
  // The example that everyone copies closes <input_23> with </input_22>.
  const warnings: string[] = [];
  for (const pair of markup.matchAll(/<(input_\w\w)\b[^<>]*(?<!\/)>[^<]*<\/(input_\w\w)>/dgi)) {
    if (pair[1] === pair[2]) continue;
    const [start, end] = pair.indices![2]!;
    warnings.push(
      `${path}:${position(start)}: <${pair[1]}> is closed by </${pair[2]}>; read as <${pair[1]}>`,
    );
    text = text.slice(0, start) + pair[1] + text.slice(end);
  }
  const [root] = parseElements(text, path);
  if (root?.name !== "pjlink") return stop(root?.start ?? 0, "the root element must be <pjlink>");
  if (parseFloat(root.attributes.version ?? "1") >= 2) {
    stop(root.start, `format version ${root.attributes.version} needs a newer pjconsole`);
  }
  const nameOf = (element: Element): string =>
    element.attributes.name || stop(element.start, `<${element.name}> needs a name attribute`);
  const models = named(root, "manufacturer").flatMap((maker) =>
    named(maker, "model").map((model) => {
      const closing = /<(?:[^>"']|"[^"]*"|'[^']*')*?\/>|.*?<\/(?:\w+:)?model\s*>/isy;
      closing.lastIndex = model.start;
      const end = closing.test(markup) ? closing.lastIndex : model.start;
      return { profile: toProfile(nameOf(maker), nameOf(model), model), start: model.start, end };
    })
  );
  if (models.length === 0) stop(root.start, "there is no <model> inside a <manufacturer>");
  return { text, models, warnings };
}

function parseElements(text: string, path: string): Element[] {
  // Editors and web pages leave blank lines in front of the declaration, which XML forbids.
  const checked = text.replace(/^\s*<\?xml[^>]*>/, (start) => start.replace(/[^\n]/g, " "));
  const verdict = XMLValidator.validate(checked);
  if (verdict !== true) {
    const { line, col, msg } = verdict.err;
    // The validator says this of elements that are still open at the end.
    const isCutShort = msg.startsWith("Invalid '[");
    if (!isCutShort) throw new InputError(`${path}:${line}:${col ?? 1}: ${msg}`);
    const end = positionsIn(text)(text.trimEnd().length);
    throw new InputError(`${path}:${end}: the file ends before its elements are closed`);
  }
  const parser = new XMLParser({
    preserveOrder: true,
    ignoreAttributes: false,
    processEntities: false,
    parseTagValue: false,
    trimValues: false,
    cdataPropName: "#cdata",
    captureMetaData: true,
  });
  try {
    return toElements(parser.parse(checked));
  } catch (error) {
    throw new InputError(`${path}:1:1: ${(error as Error).message}`);
  }
}

function named(parent: Element, name: string): Element[] {
  return parent.children.filter((child) => child.name === name);
}

function toConsumable([element]: Element[]): Consumable | null {
  if (!element) return null;
  const { model = "", count = "" } = element.attributes;
  return { model, count: /^\d+$/.test(count) ? Number(count) : null };
}

function toProfile(manufacturer: string, model: string, element: Element): Profile {
  const inputs = named(element, "input").flatMap((input) => input.children);
  const inputNames: Record<string, string> = {};
  for (const { name, text } of inputs) {
    const code = readInput(name.replace(/^input_/, ""));
    if (code && text) inputNames[code] = text;
  }
  const list = inputs.find(({ name }) => name === "installed")?.attributes.list;
  return {
    manufacturer,
    model,
    class: readClass(element.attributes.pjlink_class ?? "") ?? null,
    lamp: toConsumable(named(element, "lamp")),
    filter: toConsumable(named(element, "filter")),
    installed: (list ? readInputs(list) : undefined) ?? Object.keys(inputNames),
    inputNames,
  };
}

/** Reads a manufacturer file of at most 1 MiB, in the encoding that it declares. */
export function readManufacturerFile(path: string): ManufacturerFile {
  const bytes = readBounded(path, 1);
  const head = String.fromCharCode(...bytes.subarray(0, 200));
  const label = /<\?xml[^>]*encoding\s*=\s*["']([^"']+)/.exec(head)?.[1];
  // A declaration that is readable as ASCII and says UTF-16 is left over from before a re-save.
  const declared = label && !/^utf-?(8|16)/i.test(label) ? encodingName(label) : undefined;
  const { text, remark } = decodeFile(bytes, path, declared);
  const file = parseManufacturerFile(text, path);
  if (remark) file.warnings.push(remark);
  return file;
}
