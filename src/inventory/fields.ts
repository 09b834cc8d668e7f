import { InputError } from "../platform/errors.ts";
import { didYouMean, foldLabel, foldName, nearestTo } from "../text/names.ts";
import type { Complaint, Document, Node } from "./document.ts";
import { doubtAboutNumber } from "./likely_mistakes.ts";

/** The keys that an object may have, under every spelling that is accepted. */
export class KeySet<K extends string> {
  readonly keys: readonly K[];
  /** Whether they are those of a gateway or a token, which stays closed if it has an unknown key. */
  readonly areOfGuard: boolean;
  readonly #bySpelling = new Map<string, K>();

  constructor(keys: readonly K[], aliases: Record<string, K> = {}, { areOfGuard = false } = {}) {
    this.areOfGuard = areOfGuard;
    this.keys = keys;
    for (const key of keys) this.#bySpelling.set(key, key).set(foldLabel(key), key);
    for (const [alias, key] of Object.entries(aliases)) this.#bySpelling.set(alias, key);
  }

  find(spelling: string): K | undefined {
    return this.#bySpelling.get(spelling) ?? this.#bySpelling.get(foldLabel(spelling));
  }
}

/** The key and value nodes of an object, in order. */
export function entriesOf(node: Node): [key: Node, value: Node][] {
  if (node.type !== "object") return [];
  return (node.children ?? []).map(({ children }) => [children![0]!, children![1]!]);
}

function isBlank(node: Node): boolean {
  return node.type === "null" || node.value === "" || node.children?.length === 0;
}

const FLAGS = new Map([
  ...["true", "yes", "on", "1"].map((word) => [word, true] as const),
  ...["false", "no", "off", "0"].map((word) => [word, false] as const),
]);

/** Reads one JSON object as people write it. A wrong value is reported, and read as absent. */
export class Fields<K extends string> {
  readonly document: Document;
  readonly self: Node;
  /** How messages name this object, such as `projector "Hall A"`. */
  label: string;
  readonly #values = new Map<K, Node>();
  #emptyTexts: K[] | undefined;
  /** The keys that are there with no value, and what is wrong with the first that is unknown. */
  blankKeys: K[] | undefined;
  unknownKey: string | undefined;

  constructor(document: Document, node: Node, keys: KeySet<K>, label: string, nameKey?: K) {
    this.document = document;
    this.self = node;
    this.label = label;
    const entries = entriesOf(node).map(([key, value]) => {
      return { key, value, known: keys.find(key.value) };
    });
    const name = nameKey && entries.find(({ known }) => known === nameKey)?.value.value;
    if (name) this.label = `${label.replace(/ \d+$/, "")} "${name}"`;
    if (node.type !== "object") this.error(node, "must be an object in braces");
    for (const { key, value, known } of entries) {
      if (known !== undefined && isBlank(value)) {
        this.blankKeys ??= [];
        this.blankKeys.push(known);
      }
      if (known === undefined) this.#warnOfUnknown(key, keys);
      else if (value.value === "") {
        this.#emptyTexts ??= [];
        this.#emptyTexts.push(known);
      } else if (isBlank(value)) continue;
      else if (!this.#values.has(known)) this.#values.set(known, value);
      else this.error(key, `"${known}" is given twice`);
    }
  }

  error(node: Node, message: Complaint): undefined {
    return this.document.error(
      node,
      (withHint) => this.#labelled(typeof message === "string" ? message : message(withHint)),
    );
  }

  /** Warns, if there is a message. */
  warn(node: Node, message: string | undefined): void {
    if (message) this.document.warn(node, () => this.#labelled(message));
  }

  /** The result of `read`. If that throws an `InputError`, it is reported at `node`. */
  attempt<T>(node: Node, read: () => T): T | undefined {
    try {
      return read();
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      return this.error(node, error.message);
    }
  }

  /** The value's node; undefined where it is missing, null or empty. */
  node(key: K): Node | undefined {
    return this.#values.get(key);
  }

  /** Whether the key is there, with "" for its value. */
  isEmptyText(key: K): boolean {
    return this.#emptyTexts?.includes(key) ?? false;
  }

  /** Text exactly as it was typed; a number keeps its digits. */
  exact(key: K, node = this.node(key)): string | undefined {
    if (!node) return undefined;
    if (node.type === "string") return node.value;
    if (node.type === "number") {
      return this.document.text.slice(node.offset, node.offset + node.length);
    }
    return this.error(node, `"${key}" must be text in double quotes`);
  }

  /** Text without the spaces around it. */
  text(key: K, node = this.node(key)): string | undefined {
    return this.exact(key, node)?.trim() || undefined;
  }

  /** A list of texts, or a single one. */
  texts(key: K, node = this.node(key)): string[] | undefined {
    return node &&
      this.items(key, node).flatMap((item) => isBlank(item) ? [] : this.text(key, item) ?? []);
  }

  /** The items of a list; a single value is a list of one. */
  items(key: K, node = this.node(key)): Node[] {
    if (!node) return [];
    return node.type === "array" ? node.children! : [node];
  }

  number(key: K, least: number, most: number): number | undefined {
    const node = this.node(key);
    const text = node && String(node.value).trim();
    if (!node || !text) return undefined;
    const isNumber = node.type === "number" || /^\d+(\.\d+)?$/.test(text);
    const value = Number(text);
    if (isNumber && value >= least && value <= most) {
      this.warn(node, doubtAboutNumber(key, this.exact(key)!.trim(), most));
      return value;
    }
    const hint = /\d[,' ]\d/.test(text) ? ", without a comma or a space in it" : "";
    return this.error(node, `"${key}" must be a number from ${least} to ${most}${hint}`);
  }

  flag(key: K): boolean | undefined {
    const node = this.node(key);
    if (!node) return undefined;
    return FLAGS.get(foldName(String(node.value))) ??
      this.error(node, `"${key}" must be true or false`);
  }

  /** One of the keys of `choices`, in any letter case, as the value that it maps to. */
  choice<V>(key: K, choices: Record<string, V>, expected: string): V | undefined {
    const node = this.node(key);
    if (!node) return undefined;
    const word = foldLabel(String(node.value));
    if (Object.hasOwn(choices, word)) return choices[word];
    return this.error(node, `"${key}" must be ${expected}`);
  }

  #labelled(message: string): string {
    return this.label ? `${this.label}: ${message}` : message;
  }

  #warnOfUnknown(key: Node, keys: KeySet<K>): void {
    // `$schema`, `_comment` and `//` are the usual ways to say that a key is not for the program.
    if (/^[$_/#]/.test(key.value)) return;
    const describe = (): string => `unknown key "${key.value}".${didYouMean(key.value, keys.keys)}`;
    const { document } = this;
    if (keys.areOfGuard) {
      this.unknownKey ??= describe();
      return document.warn(key, describe);
    }
    const isNew = document.inUse !== undefined && !document.inUse.includes(`"${key.value}"`);
    const meant = isNew ? nearestTo(key.value, keys.keys) : undefined;
    if (meant === undefined || !document.hasLost(meant)) return document.warn(key, describe);
    // A key that was in use has been mistyped. With "huors", the venue would silently never open again.
    this.error(key, `${describe()} To switch a key off, begin it with "#".`);
  }
}
