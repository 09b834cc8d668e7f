import {
  BOLD,
  clip,
  type Line,
  PLAIN,
  REVERSE,
  type Span,
  splitAt,
  type Style,
  widthOf,
} from "../../terminal/mod.ts";
import type { TextField } from "../text_field.ts";

/** A key and what it does, as the footer lists them. */
export type Hint = readonly [keys: string, label: string];

/** A rule across the screen, with a title and a remark in it. */
export function rule(width: number, title: string, remark = "", style: Style = BOLD): Line {
  const head = clip(title, width - 6);
  const tail = remark === "" ? "" : clip(`─ ${remark} `, width - 5 - widthOf(head));
  const rest = width - 5 - widthOf(head) - widthOf(tail);
  return [" ─ ", [head, style], " ", tail, "─".repeat(Math.max(0, rest))];
}

/** As many hints as fit. The last `pinned` are always among them. */
export function hintLine(width: number, hints: readonly Hint[], pinned = 1): Line {
  const cost = ([keys, label]: Hint): number => keys.length + label.length + 3;
  const last = hints.slice(hints.length - pinned);
  let room = width + 1 - last.reduce((sum, hint) => sum + cost(hint), 0);
  const first = hints.slice(0, hints.length - pinned).filter((hint) => (room -= cost(hint)) >= 0);
  return [
    " ",
    ...[...first, ...last].flatMap(([keys, label]): Span[] => [[keys, BOLD], ` ${label}  `]),
  ];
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
    top + offset === index ? [" > ", [item, REVERSE]] : ["   ", [item, PLAIN]]
  );
}

/** Exactly `height` lines: cut, or filled up with empty ones. */
export function exactly(height: number, lines: readonly Line[]): Line[] {
  return Array.from({ length: Math.max(0, height) }, (_, index) => lines[index] ?? []);
}
