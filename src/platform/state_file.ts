import * as v from "valibot";
import { causeOf, ignoringErrors } from "./errors.ts";
import { stampOf, writeAtomically } from "./files.ts";

/** Where state files are kept, and who hears of their troubles. */
export interface StateFolder {
  /** Undefined keeps them in memory. */
  path: string | undefined;
  /** True where a file that has been deleted is written anew, from what this process knows. */
  restores?: boolean;
  /** Called with what is wrong with a file, and with null when that is over. */
  onTrouble(file: string, trouble: string | null): void;
}

/** How the file on disk stands. One that is `newer` belongs to a later release, and is never written. */
type Condition = "sound" | "damaged" | "newer";

/** A small JSON file of version 1. If it cannot be read or written, that is reported and not thrown. */
export class StateFile<T extends object> {
  value: T;
  readonly #name: string;
  readonly #folder: StateFolder;
  readonly #schema: v.GenericSchema<unknown, T>;
  readonly #contents: string;
  #stamp = "";
  #condition: Condition = "sound";
  #isUnsaved = false;

  /** `contents` says in words what is lost with the file, where that matters to people. */
  constructor(
    folder: StateFolder,
    name: string,
    schema: v.GenericSchema<unknown, T>,
    empty: T,
    contents = "it",
  ) {
    this.#contents = contents;
    this.#name = name;
    this.#folder = folder;
    this.#schema = schema;
    this.value = empty;
    folder.onTrouble(name, null);
    this.refresh();
  }

  /**
   * Takes up what another process has written, and makes up for a write that failed. True if the
   * value is new.
   */
  refresh(): boolean {
    const path = this.#path;
    if (!path) return false;
    if (this.#isUnsaved) {
      this.save();
      return false;
    }
    const stamp = stampOf(path);
    if (stamp === this.#stamp) return false;
    this.#stamp = stamp;
    this.#condition = "sound";
    if (stamp !== "") return this.#read(path);
    // It has been deleted. The value in memory stays valid.
    this.#folder.onTrouble(this.#name, null);
    if (this.#folder.restores) this.save();
    return false;
  }

  /** Writes the value. False if it is not on disk. */
  save(): boolean {
    const path = this.#path;
    if (!path) return true;
    this.#isUnsaved = true;
    const isAsRead = stampOf(path) === this.#stamp;
    if (isAsRead && this.#condition === "newer") return false;
    try {
      if (isAsRead && this.#condition === "damaged") {
        // Someone may still want what can be read in it.
        ignoringErrors(() => Deno.copyFileSync(path, `${path}.damaged`));
      }
      writeAtomically(path, JSON.stringify({ version: 1, ...this.value }));
    } catch (error) {
      const trouble = `${(error as Error).message}. A restart would lose what it holds.`;
      this.#folder.onTrouble(this.#name, trouble);
      return false;
    }
    this.#stamp = stampOf(path);
    this.#condition = "sound";
    this.#isUnsaved = false;
    this.#folder.onTrouble(this.#name, null);
    return true;
  }

  get #path(): string | undefined {
    return this.#folder.path && `${this.#folder.path}/${this.#name}`;
  }

  #read(path: string): boolean {
    const complain = (cause: string, cure: string): false => {
      this.#folder.onTrouble(this.#name, `Cannot read ${path}: ${cause}. ${cure}`);
      return false;
    };
    let text: string;
    try {
      text = Deno.readTextFileSync(path);
    } catch (error) {
      return complain(causeOf(error), `Going on without ${this.#contents}.`);
    }
    try {
      const { version, ...rest } = JSON.parse(text);
      if (version > 1) {
        this.#condition = "newer";
        const cure = "It is left as it is, so a restart forgets what would be kept there.";
        return complain("it was written by a newer pjconsole", cure);
      }
      this.value = v.parse(this.#schema, rest);
    } catch {
      this.#condition = "damaged";
      return complain(
        "it is damaged",
        `Going on without ${this.#contents}; delete it to end this warning.`,
      );
    }
    this.#folder.onTrouble(this.#name, null);
    return true;
  }
}
