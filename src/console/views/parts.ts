import {
  BOLD,
  clip,
  type Line,
  lineWidth,
  PLAIN,
  REVERSE,
  type Span,
  splitAt,
  type Style,
  widthOf,
} from "../../terminal/mod.ts";
import type { TextField } from "../model/text_field.ts";
import { tagged } from "./tags.ts";

/** A key and what it does, as the footer lists them. */
export type Hint = readonly [keys: string, label: string];

/** A rule across the screen, with a title and a remark in it. */
export function rule(width: number, title: string, remark = "", style: Style = BOLD): Line {
  const head = clip(title, width - 6);
  const tail = remark === "" ? "" : clip(`─ ${remark} `, width - 5 - widthOf(head));
  const rest = width - 5 - widthOf(head) - widthOf(tail);
  return [" ─ ", [head, style], " ", tail, "─".repeat(Math.max(0, rest))];
}

/** Stands in a hint in place of its keys, where the label is an example of what to type. */
export const EXAMPLE = "try";

/** The keys that hints call by another name. */
const HINT_KEYS: Record<string, string> = { "space": " ", "esc": "escape", "any other key": "n" };

/** A hint as a button, or as one for each of its keys. */
export function button([keys, label]: Hint): Span[] {
  if (keys === EXAMPLE) return [[keys, BOLD], ` ${label}  `];
  const names = keys in HINT_KEYS ? [keys] : keys.split(" ");
  const spans = names.flatMap((name, index) => {
    const key = HINT_KEYS[name] ?? (name.length > 1 ? name.toLowerCase() : name);
    const rest = index === names.length - 1 ? ` ${label}` : " ";
    return tagged([[name, BOLD], rest], { kind: "key", key });
  });
  return [...spans, "  "];
}

/** A line cut to `width` cells, and with `pad` filled up to them. */
export function clipLine(line: Line, width: number, pad = false): Span[] {
  let room = width;
  const isCut = lineWidth(line) > width;
  const spans = !isCut ? [...line] : line.flatMap((span): Span[] => {
    const [text, style, tag] = typeof span === "string" ? [span, PLAIN] : span;
    const part = widthOf(text) < room ? text : clip(`${text}  `, room);
    room = part === text ? room - widthOf(text) : 0;
    if (part === "") return [];
    return [tag === undefined ? [part, style] : [part, style, tag]];
  });
  return pad ? [...spans, " ".repeat(Math.max(0, width - lineWidth(spans)))] : spans;
}

/** As many hints as fit. The last `pinned` are always among them. */
export function hintLine(width: number, hints: readonly Hint[], pinned = 1): Line {
  const cost = ([keys, label]: Hint): number => keys.length + label.length + 3;
  const last = hints.slice(hints.length - pinned);
  let room = width + 1 - last.reduce((sum, hint) => sum + cost(hint), 0);
  const first: Hint[] = [];
  for (const hint of hints.slice(0, hints.length - pinned)) {
    room -= cost(hint);
    if (room < 0) break;
    first.push(hint);
  }
  return [" ", ...[...first, ...last].flatMap(button)];
}

/** A field with its caret, scrolled so that the caret is within `width`. */
export function fieldSpans({ before, after }: TextField, width: number): Span[] {
  const [under = " "] = after;
  const excess = widthOf(before) + 2 - width;
  const shown = excess > 0 ? splitAt(before, excess + 1)[1] : before;
  return [shown, [under, REVERSE], after.slice(under.length)];
}

/** The part of a list around `index` that fits in `height`, with that item picked out. */
export function listLines(items: readonly string[], index: number, height: number): Line[] {
  const top = Math.max(0, Math.min(index - Math.floor(height / 2), items.length - height));
  return items.slice(top, top + Math.max(0, height)).map((item, offset) =>
    tagged(top + offset === index ? [" > ", [item, REVERSE]] : ["   ", item], {
      kind: "choice",
      index: top + offset,
    })
  );
}

/** Phrases in lines of up to `width`, with none broken. */
export function packed(phrases: readonly string[], width: number): string[] {
  const lines: string[] = [];
  for (const phrase of phrases) {
    const joined = `${lines.at(-1)}  ${phrase}`;
    if (lines.length > 0 && widthOf(joined) <= width) lines[lines.length - 1] = joined;
    else lines.push(phrase);
  }
  return lines;
}

/** Exactly `height` lines: cut, or filled up with empty ones. */
export function fitLines(height: number, lines: readonly Line[]): Line[] {
  return Array.from({ length: Math.max(0, height) }, (_, index) => lines[index] ?? []);
}
