import type { Input } from "../../terminal/mod.ts";

/** A line of text that is being typed, as the parts before and after the caret. */
export interface TextField {
  before: string;
  after: string;
}

const LONGEST_TEXT = 256;

/** A field that contains `text`, with the caret at its end. */
export function fieldOf(text = ""): TextField {
  return { before: text, after: "" };
}

/** The text of a field. */
export function valueOf({ before, after }: TextField): string {
  return before + after;
}

function insert(field: TextField, text: string): TextField {
  const room = Math.max(0, LONGEST_TEXT - valueOf(field).length);
  return { ...field, before: field.before + text.slice(0, room) };
}

/** The field after a key or a paste. A paste gives its first line, and never acts as Enter. */
export function editField(field: TextField, input: Input): TextField {
  if (input.kind === "paste") {
    const [line = ""] = input.text.split(/[\r\n]+/).filter((line) => line !== "");
    return insert(field, line.replace(/\p{Cc}/gu, ""));
  }
  const { before, after } = field;
  const last = [...before].at(-1) ?? "";
  const [first = ""] = after;
  const shorter = before.slice(0, before.length - last.length);
  switch (input.key) {
    case "backspace":
      return { before: shorter, after };
    case "delete":
      return { before, after: after.slice(first.length) };
    case "left":
      return { before: shorter, after: last + after };
    case "right":
      return { before: before + first, after: after.slice(first.length) };
    case "home":
    case "ctrl-a":
      return { before: "", after: before + after };
    case "end":
    case "ctrl-e":
      return fieldOf(before + after);
    case "ctrl-u":
      return { before: "", after };
    case "ctrl-w":
      return { before: before.replace(/\S*\s*$/, ""), after };
    default:
      return [...input.key].length === 1 ? insert(field, input.key) : field;
  }
}
