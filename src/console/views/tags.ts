import { type Line, PLAIN, type Span } from "../../terminal/mod.ts";

/**
 * What a click means: a key, a dialog's choice, a line of the view, or an index into the rows.
 * `cells` are tiles of one cell each, which begin with that row's.
 */
export type Tag =
  | { kind: "key"; key: string }
  | { kind: "choice" | "line" | "row" | "cells"; index: number };

/** A tag as a span carries it. */
export function tagText(tag: Tag): string {
  return `${tag.kind}:${tag.kind === "key" ? tag.key : tag.index}`;
}

/** The same spans, as a place to click. */
export function tagged(line: Line, tag: Tag): Span[] {
  const text = tagText(tag);
  return line.map((span) =>
    typeof span === "string" ? [span, PLAIN, text] : [span[0], span[1], text]
  );
}

export function readTag(text: string | undefined): Tag | undefined {
  const [, kind, value = ""] = text?.match(/^(\w+):(.*)$/s) ?? [];
  if (kind === "key") return { kind, key: value };
  return kind === "choice" || kind === "line" || kind === "row" || kind === "cells"
    ? { kind, index: Number(value) }
    : undefined;
}
