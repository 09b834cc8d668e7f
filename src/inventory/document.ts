import { type Node, printParseErrorCode, visit } from "jsonc-parser";
import { InputError } from "../platform/errors.ts";
import { positionsIn } from "../text/position.ts";
import { LIMITS } from "./inventory.ts";

export type { Node };

/**
 * What is wrong. A hint such as "Did you mean" looks at every name, so a message with one is a
 * function, and only the first few errors get theirs.
 */
export type Complaint = string | ((withHint: boolean) => string);

/** A node while it is being built. */
interface Growing extends Node {
  length: number;
  parent?: Growing;
  children?: Growing[];
}

const MOST_VALUES = 2_000_000;
/** So many errors and warnings are listed: as a rule, and where all are asked for. */
const MOST_FINDINGS = { usual: 50, all: 100_000 };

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
  most = MOST_FINDINGS.usual;

  add(offset: number, describe: () => string): void {
    this.#count++;
    if (this.#count <= this.most) this.#kept.push({ offset, text: describe() });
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
  /** Whether a password or a token stands in the text itself. */
  holdsSecrets = false;
  /** The text that this one is to replace in a running program. */
  inUse: string | undefined;
  readonly #lostKeys = new Map<string, boolean>();
  /** The files that it takes secrets from, each with its stamp just before it was read. */
  readonly secretFiles = new Map<string, string>();
  readonly #position: (offset: number) => string;
  readonly #errors = new Findings();
  readonly #warnings = new Findings();
  #excused: string[] | undefined;
  #errorCount = 0;

  /** Throws at the first syntax error, since what follows one cannot be trusted. */
  constructor(text: string, path: string) {
    this.path = path;
    this.text = text;
    this.#position = positionsIn(text);
    if (text.trim() === "") this.#stop(0, "the file is empty; an empty inventory is []");
    this.root = this.#parse();
  }

  /** `file:line:column` of a node. */
  placeOf(node: Node): string {
    return `${this.path}:${this.#position(node.offset)}`;
  }

  /** Has every error and warning listed, and not only the first few. */
  listAll(): void {
    this.#errors.most = MOST_FINDINGS.all;
    this.#warnings.most = MOST_FINDINGS.all;
  }

  error(node: Node, message: Complaint): undefined {
    this.#errorCount++;
    const withHint = this.#errorCount <= MOST_FINDINGS.usual;
    const describe = (): string => typeof message === "string" ? message : message(withHint);
    const findings = this.#excused ? this.#warnings : this.#errors;
    this.#excused?.push(describe());
    findings.add(node.offset, () => `${this.placeOf(node)}: ${describe()}`);
  }

  /** Runs `read`, with warnings in place of its errors. Returns its result, and what was wrong. */
  excusing<T>(read: () => T): [result: T, errors: string[]] {
    const excused: string[] = [];
    this.#excused = excused;
    try {
      return [read(), excused];
    } finally {
      this.#excused = undefined;
    }
  }

  /** Whether a key stands less often here than in the text that is in use. */
  hasLost(key: string): boolean {
    const countIn = (text: string): number => text.split(`"${key}"`).length;
    return this.#lostKeys.getOrInsertComputed(
      key,
      () => this.inUse !== undefined && countIn(this.text) < countIn(this.inUse),
    );
  }

  warn(node: Node, describe: () => string): void {
    this.#warnings.add(node.offset, () => `${this.placeOf(node)}: ${describe()}`);
  }

  /** Returns the warnings, or throws every error at once. */
  finish(): string[] {
    const errors = this.#errors.lines;
    const warnings = this.#warnings.lines;
    if (errors.length === 0) return warnings;
    throw new InputError([...errors, ...warnings.map((line) => `warning: ${line}`)].join("\n"));
  }

  #stop(offset: number, cause: string): never {
    throw new InputError(`${this.path}:${this.#position(offset)}: ${cause}`);
  }

  /** The library's own `parseTree` has no limits, so a hostile file could exhaust stack or memory. */
  #parse(): Node {
    const holder: Growing = { type: "array", offset: 0, length: 0, children: [] };
    let parent = holder;
    let depth = 0;
    let values = 0;
    const add = (node: Growing): Growing => {
      values++;
      if (values > MOST_VALUES) this.#stop(node.offset, `more than ${MOST_VALUES} values`);
      parent.children!.push(node);
      return node;
    };
    const endValue = (end: number): void => {
      if (parent.type !== "property") return;
      parent.length = end - parent.offset;
      parent = parent.parent!;
    };
    const begin = (type: "object" | "array") => (offset: number): void => {
      depth++;
      if (depth > LIMITS.nesting) {
        this.#stop(offset, `nested deeper than ${LIMITS.nesting} levels`);
      }
      parent = add({ type, offset, length: 0, parent, children: [] });
    };
    const end = (offset: number, length: number): void => {
      depth--;
      parent.length = offset + length - parent.offset;
      parent = parent.parent!;
      endValue(offset + length);
    };
    visit(this.text, {
      onObjectBegin: begin("object"),
      onArrayBegin: begin("array"),
      onObjectEnd: end,
      onArrayEnd: end,
      onObjectProperty: (value, offset, length) => {
        const key: Growing = { type: "string", offset, length, value };
        parent = add({ type: "property", offset, length: 0, parent, children: [key] });
      },
      onLiteralValue: (value, offset, length) => {
        add({
          type: value === null ? "null" : typeof value as Node["type"],
          offset,
          length,
          parent,
          value,
        });
        endValue(offset + length);
      },
      onError: (code, offset) => {
        const cause = /[^\S \t\r\n]|\u200b/.test(this.text[offset] ?? "")
          ? "a non-breaking or invisible space; replace it with an ordinary one"
          : SYNTAX_CAUSES[printParseErrorCode(code)] ?? "not valid JSON";
        this.#stop(offset, cause);
      },
    }, { allowTrailingComma: true });
    return holder.children![0]!;
  }
}
