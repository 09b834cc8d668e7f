import { closingAfter } from "../platform/closing.ts";
import { ignoringErrors } from "../platform/errors.ts";

/**
 * Tells whether the process that recorded a command still lives. Each locks a file of its own,
 * which the system unlocks however the process ends. A process id would be reused.
 */
export class RunLocks {
  readonly id: string = crypto.randomUUID();
  readonly #folder: string | undefined;
  #lockFile: Deno.FsFile | undefined;

  /** Without a folder, this is the only run there is. */
  constructor(folder: string | undefined) {
    this.#folder = folder;
  }

  /** Shows others that this run lives. */
  lock(): void {
    if (this.#lockFile || !this.#folder) return;
    Deno.mkdirSync(this.#folder, { recursive: true });
    this.#lockFile = Deno.openSync(`${this.#folder}/${this.id}`, { create: true, write: true });
    this.#lockFile.lockSync(true);
  }

  /** Whether a run has ended. If so, its file is cleared away. */
  hasEnded(id: string): boolean {
    if (id === this.id || !this.#folder || !/^[\da-f-]+$/.test(id)) return false;
    try {
      const path = `${this.#folder}/${id}`;
      return closingAfter(Deno.openSync(path), (file) => {
        const isFree = file.tryLockSync(true);
        if (isFree) Deno.removeSync(path);
        return isFree;
      });
    } catch (error) {
      return error instanceof Deno.errors.NotFound;
    }
  }

  release(): void {
    if (!this.#lockFile) return;
    ignoringErrors(() => Deno.removeSync(`${this.#folder}/${this.id}`));
    this.#lockFile.close();
    this.#lockFile = undefined;
  }
}
