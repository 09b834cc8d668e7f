import { type Node, parseTree, printParseErrorCode, visit } from "jsonc-parser";
import { InputError } from "../platform/errors.ts";
import { positionsIn } from "../text/position.ts";
import { LIMITS } from "./inventory.ts";

export type { Node };

const OPTIONS = { allowTrailingComma: true };
const MOST_VALUES = 2_000_000;
const MOST_FINDINGS = 50;

// The text at fault is never quoted: it could be a password.
const SYNTAX_CAUSES: Record<string, string> = {
  InvalidSymbol: 'unexpected text; keys and text need straight double quotes (")',
  InvalidNumberFormat: "not a number; text needs double quotes",
  PropertyNameExpected: "expected a key in double quotes",
  ValueExpected: "expected a value",
  ColonExpected: 'expected ":" after the key',
  CommaExpected: "expected a comma before this",
  CloseBraceExpected: 'expected "}"',
  CloseBracketExpected: 'expected "]"',
  EndOfFileExpected: "text after the end of the inventory",
  UnexpectedEndOfComment: "this comment is never closed",
  UnexpectedEndOfString: "this text lacks its closing quote",
  UnexpectedEndOfNumber: "this number is cut short",
  InvalidUnicode: "\\u needs four hexadecimal digits",
  InvalidEscapeCharacter: "a backslash in text must be doubled (\\\\)",
  InvalidCharacter: "a tab or control character inside text must be escaped",
};

/** Errors or warnings, in file order and bounded in number. */
class Findings {
  readonly #kept: { offset: number; text: string }[] = [];
  #count = 0;

  add(offset: number, describe: () => string): void {
    if (this.#count++ < MOST_FINDINGS) this.#kept.push({ offset, text: describe() });
  }

  get lines(): string[] {
    const lines = this.#kept.toSorted((a, b) => a.offset - b.offset).map(({ text }) => text);
    const rest = this.#count - lines.length;
    return rest > 0 ? [...lines, `and ${rest} more`] : lines;
  }
}

/** A parsed JSON file, and what has been found wrong with it. */
export class Document {
  readonly path: string;
  readonly text: string;
  readonly root: Node;
  readonly #position: (offset: number) => string;
  readonly #errors = new Findings();
  readonly #warnings = new Findings();

  /** Throws at the first syntax error, since what follows one cannot be trusted. */
  constructor(text: string, path: string) {
    this.path = path;
    this.text = text;
    this.#position = positionsIn(text);
    if (text.trim() === "") this.#stop(0, "the file is empty; an empty inventory is []");
    this.#checkSyntax();
    this.root = parseTree(text, [], OPTIONS)!;
  }

  /** `file:line:column` of a node. */
  placeOf(node: Node): string {
    return `${this.path}:${this.#position(node.offset)}`;
  }

  error(node: Node, message: string): undefined {
    this.#errors.add(node.offset, () => `${this.placeOf(node)}: ${message}`);
  }

  warn(node: Node, describe: () => string): void {
    this.#warnings.add(node.offset, () => `${this.placeOf(node)}: ${describe()}`);
  }

  /** Returns the warnings, or throws every error at once. */
  finish(): string[] {
    const errors = this.#errors.lines;
    if (errors.length > 0) throw new InputError([...errors, ...this.#warnings.lines].join("\n"));
    return this.#warnings.lines;
  }

  #stop(offset: number, cause: string): never {
    throw new InputError(`${this.path}:${this.#position(offset)}: ${cause}`);
  }

  /** A pass that builds nothing, so that a hostile file cannot exhaust the stack or memory. */
  #checkSyntax(): void {
    let depth = 0;
    let values = 0;
    const count = (offset: number): void => {
      if (++values > MOST_VALUES) this.#stop(offset, `more than ${MOST_VALUES} values`);
    };
    const enter = (offset: number): void => {
      count(offset);
      if (++depth > LIMITS.nesting) {
        this.#stop(offset, `nested deeper than ${LIMITS.nesting} levels`);
      }
    };
    const leave = (): void => void depth--;
    visit(this.text, {
      onObjectBegin: enter,
      onArrayBegin: enter,
      onObjectEnd: leave,
      onArrayEnd: leave,
      onLiteralValue: (_value, offset) => count(offset),
      onError: (code, offset) => {
        const cause = /[^\S \t\r\n]|\u200b/.test(this.text[offset] ?? "")
          ? "a non-breaking or invisible space; replace it with an ordinary one"
          : SYNTAX_CAUSES[printParseErrorCode(code)] ?? "not valid JSON";
        this.#stop(offset, cause);
      },
    }, OPTIONS);
  }
}
