import * as v from "valibot";
import { causeOf } from "./errors.ts";
import { stampOf, writeAtomically } from "./files.ts";

/** Where state files are kept, and who hears of their troubles. */
export interface StateFolder {
  /** Undefined keeps them in memory. */
  path: string | undefined;
  /** Called with what is wrong with a file, and with null when that is over. */
  onTrouble(file: string, trouble: string | null): void;
}

/** A small JSON file of version 1. If it cannot be read or written, that is said and life goes on. */
export class StateFile<T extends object> {
  value: T;
  readonly #name: string;
  readonly #folder: StateFolder;
  readonly #schema: v.GenericSchema<unknown, T>;
  #stamp = "";
  #isUnsaved = false;

  constructor(folder: StateFolder, name: string, schema: v.GenericSchema<unknown, T>, empty: T) {
    this.#name = name;
    this.#folder = folder;
    this.#schema = schema;
    this.value = empty;
    this.refresh();
  }

  /** Takes up what another process has written. True if the value is new. */
  refresh(): boolean {
    const path = this.#path;
    if (!path || this.#isUnsaved || stampOf(path) === this.#stamp) return false;
    this.#stamp = stampOf(path);
    if (this.#stamp === "") return false;
    try {
      const { version, ...rest } = JSON.parse(Deno.readTextFileSync(path));
      if (version > 1) throw new Error("it was written by a newer pjconsole");
      this.value = v.parse(this.#schema, rest);
      return true;
    } catch (error) {
      const isDamaged = error instanceof SyntaxError || error instanceof TypeError ||
        v.isValiError(error);
      const cause = isDamaged ? "it is damaged" : causeOf(error);
      this.#folder.onTrouble(this.#name, `Cannot read ${path}: ${cause}. Going on without it.`);
      return false;
    }
  }

  /** Writes the value. False if that failed. */
  save(): boolean {
    const path = this.#path;
    if (!path) return true;
    try {
      writeAtomically(path, JSON.stringify({ version: 1, ...this.value }));
      this.#stamp = stampOf(path);
      this.#isUnsaved = false;
      this.#folder.onTrouble(this.#name, null);
    } catch (error) {
      this.#isUnsaved = true;
      this.#folder.onTrouble(
        this.#name,
        `${(error as Error).message}. A restart would lose what it holds.`,
      );
    }
    return !this.#isUnsaved;
  }

  /** Writes the value if the last try failed. */
  retry(): void {
    if (this.#isUnsaved) this.save();
  }

  get #path(): string | undefined {
    return this.#folder.path && `${this.#folder.path}/${this.#name}`;
  }
}
