import { createScanner } from "jsonc-parser";
import type { Node } from "./document.ts";

// Edits that touch nothing but the value in question. The library's own `modify` takes the
// comments of neighbours along when it removes, and parses the file again for each addition.

/** A value on one line, spaced as people write it. */
export function inlineJson(value: unknown): string {
  if (Array.isArray(value)) return `[${value.map(inlineJson).join(", ")}]`;
  if (typeof value !== "object" || value === null) return JSON.stringify(value);
  const members = Object.entries(value).filter(([, member]) => member !== undefined);
  return `{ ${members.map(([key, member]) => inlineMember(key, member)).join(", ")} }`;
}

/** One `"key": value` pair on one line. */
export function inlineMember(key: string, value: unknown): string {
  return `${JSON.stringify(key)}: ${inlineJson(value)}`;
}

function endOf(node: Node): number {
  return node.offset + node.length;
}

function splice(text: string, start: number, end: number, insert = ""): string {
  return text.slice(0, start) + insert + text.slice(end);
}

function commaAfter(text: string, node: Node): number | undefined {
  const scanner = createScanner(text, true);
  scanner.setPosition(endOf(node));
  scanner.scan();
  return text[scanner.getTokenOffset()] === "," ? scanner.getTokenOffset() : undefined;
}

function indentAt(text: string, offset: number): string {
  return /^[ \t]*/.exec(text.slice(text.lastIndexOf("\n", offset) + 1, offset))![0];
}

/** `text` with `value` in place of `node`. */
export function replaceNode(text: string, node: Node, value: unknown): string {
  return splice(text, node.offset, endOf(node), inlineJson(value));
}

/** `text` with items added at the end of an array, or members at the end of an object. */
export function appendTo(text: string, container: Node, items: readonly string[]): string {
  const last = container.children?.at(-1);
  const close = endOf(container) - 1;
  const at = text.slice(0, close).trimEnd().length;
  const newline = /\r\n?|\n/.exec(text)?.[0] ?? "\n";
  const outer = indentAt(text, container.offset);
  const spansLines = /[\r\n]/.test(text.slice(container.offset, close));
  const isInline = container.type === "object" && !spansLines;
  const startsItsLine = last && /[\r\n]/.test(text.slice(container.offset, last.offset));
  const lead = isInline
    ? " "
    : newline + (startsItsLine ? indentAt(text, last.offset) : `${outer}  `);
  const tail = isInline || spansLines ? "" : newline + outer;
  const grown = splice(text, at, at, items.map((item) => lead + item).join(",") + tail);
  if (!last || commaAfter(text, last) !== undefined) return grown;
  return splice(grown, endOf(last), endOf(last), ",");
}

/** `text` without one item of an array or member of an object. Comments around it stay. */
export function removeNode(text: string, node: Node): string {
  const ownComma = commaAfter(text, node);
  const rest = ownComma === undefined ? text : splice(text, ownComma, ownComma + 1);
  const before = rest.slice(0, node.offset);
  const after = rest.slice(endOf(node));
  const lineStart = /(?:\r\n?|\n)[ \t]*$/.exec(before.slice(-200));
  const hadOwnLine = lineStart && /^[ \t]*[\r\n]/.test(after);
  const result = (hadOwnLine ? before.slice(0, -lineStart[0].length) : before) +
    after.replace(/^[ \t]+/, "");
  const previous = node.parent?.children?.at(-2);
  if (ownComma !== undefined || !previous) return result;
  const comma = commaAfter(result, previous)!;
  return splice(result, comma, comma + 1);
}
