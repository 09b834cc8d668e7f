import { InputError } from "../platform/errors.ts";
import {
  readBounded,
  realPathOf,
  stampOf,
  statOf,
  whyUnwritable,
  writeAtomically,
} from "../platform/files.ts";
import { configFolder, variable } from "../platform/folders.ts";
import { type DecodedFile, decodeFile, encodeJsonLike } from "../text/encoding.ts";
import { type Inventory, INVENTORY_VERSION, LIMITS } from "./inventory.ts";
import { type ParsedInventory, parseInventory } from "./parse.ts";
import type { ParseOptions } from "./parse_options.ts";
import { exposureWarning } from "./secrets.ts";

/** Where an inventory's text is kept. */
export interface InventoryStore {
  readonly path: string;
  /** A value that changes with the text; empty while there is none. */
  stamp(): string;
  load(options?: ParseOptions): ParsedInventory;
  /** Replaces the text with what `change` makes of it, provided that the result is valid. */
  edit(change: (text: string, current: Inventory) => string): void;
  /** Why this user cannot edit it; undefined if they can. */
  whyReadOnly?(): string | undefined;
}

const NEW_FILE: DecodedFile = {
  text: `{\n  "version": ${INVENTORY_VERSION},\n  "projectors": []\n}\n`,
  encoding: "utf-8",
  hasMark: false,
};
const LOCK_WAIT_MS = 5000;

/** The inventory that the user names, else the first of the usual ones that exists. */
export function locateInventory(option: string | undefined): string | undefined {
  return option ?? variable("PJCONSOLE_INVENTORY") ??
    ["projectors.json", `${configFolder()}/projectors.json`, "/etc/pjconsole/projectors.json"]
      .find((path) => statOf(path));
}

function edited(text: string, path: string, change: Parameters<InventoryStore["edit"]>[0]): string {
  const next = change(text, parseInventory(text, path, { needsPasswords: false }).inventory);
  try {
    if (next !== text) parseInventory(next, path, { needsPasswords: false });
  } catch (error) {
    const causes = (error as Error).message.replace(/^.*?:\d+:\d+: /gm, "");
    throw new InputError(`Cannot change ${path}, because then it would be wrong:\n${causes}`);
  }
  return next;
}

/** An inventory on disk. It need not exist until it is first edited. */
export class InventoryFile implements InventoryStore {
  readonly path: string;

  constructor(path: string) {
    this.path = path;
  }

  stamp(): string {
    const stamp = stampOf(this.path);
    // A link may come to lead elsewhere while the file stays the same, and a hub must notice that.
    return stamp && `${stamp}:${realPathOf(this.path)}`;
  }

  load(options?: ParseOptions): ParsedInventory {
    const { text, remark, likely } = this.#read();
    const guess = remark &&
      remark + (likely ? `, though it may be ${likely}. Save it as UTF-8.` : "");
    let parsed: ParsedInventory;
    try {
      parsed = parseInventory(text, this.path, options);
    } catch (error) {
      // Another code page may well be the cause.
      throw guess && error instanceof InputError
        ? new InputError(`${error.message}\n${guess}`)
        : error;
    }
    const exposure = parsed.holdsPasswords && exposureWarning(this.path);
    if (exposure) parsed.warnings.push(exposure);
    if (guess) parsed.warnings.push(guess);
    return parsed;
  }

  edit(change: (text: string, current: Inventory) => string): void {
    using _lock = this.#lockFolder();
    const stamp = this.stamp();
    const old = stamp === "" ? NEW_FILE : this.#read();
    const before = old.text.trim() === "" ? NEW_FILE.text : old.text;
    const text = edited(before, this.path, change);
    if (text === before) return;
    const bytes = encodeJsonLike(text, old);
    if (bytes.length > LIMITS.mebibytes * 2 ** 20) {
      throw new InputError(`Cannot change ${this.path}: it would exceed ${LIMITS.mebibytes} MiB`);
    }
    writeAtomically(this.path, bytes, {
      beforeReplace: () => {
        if (this.stamp() === stamp) return;
        throw new InputError(`Cannot change ${this.path}: it was changed meanwhile. Try again.`);
      },
    });
  }

  whyReadOnly(): string | undefined {
    const cause = whyUnwritable(this.path);
    return cause &&
      `Cannot change ${this.path}: ${cause}. The manual's page on the hub says how to let operators edit.`;
  }

  #read(): DecodedFile {
    return decodeFile(readBounded(this.path, LIMITS.mebibytes), this.path);
  }

  /** Makes other pjconsole processes wait. The folder is locked, since the file gets replaced. */
  #lockFolder(): Deno.FsFile | undefined {
    let folder: Deno.FsFile | undefined;
    try {
      folder = Deno.openSync(realPathOf(this.path).replace(/[^/]*$/, ""));
      const pause = new Int32Array(new SharedArrayBuffer(4));
      for (let waited = 0; waited < LOCK_WAIT_MS && !folder.tryLockSync(true); waited += 10) {
        Atomics.wait(pause, 0, 0, 10);
      }
    } catch {
      // Where there is no lock to be had, the stamp still guards against a lost change.
    }
    return folder;
  }
}

/** A file that its first edit is to make. Until then it reads as empty. */
export class NewInventoryFile extends InventoryFile {
  #wasMade = false;

  override load(options?: ParseOptions): ParsedInventory {
    this.#wasMade ||= this.stamp() !== "";
    return this.#wasMade ? super.load(options) : parseInventory(NEW_FILE.text, this.path, options);
  }
}

/** An inventory that lives as long as the process, for the demo. */
export class InventoryInMemory implements InventoryStore {
  readonly path: string;
  #text: string;
  #edits = 0;

  constructor(path: string, text: string) {
    this.path = path;
    this.#text = text;
  }

  stamp(): string {
    return String(this.#edits);
  }

  load(options?: ParseOptions): ParsedInventory {
    return parseInventory(this.#text, this.path, options);
  }

  edit(change: (text: string, current: Inventory) => string): void {
    this.#text = edited(this.#text, this.path, change);
    this.#edits++;
  }
}
