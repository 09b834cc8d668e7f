import { type Command, type Fleet, hasEnded, type Submission } from "../fleet/mod.ts";
import { InputError } from "../platform/errors.ts";

/** Gives the reconciler's commands, and says when those of one projector have all ended. */
export class Tries {
  /** The commands of each try that is under way, by projector and then by id. */
  readonly #open = new Map<string, Map<number, Command>>();
  readonly #onEnd: (name: string, commands: Command[]) => void;
  /** Whether a submission is being queued, so that the commands which are given now are its own. */
  #isSubmitting = false;

  constructor(onEnd: (name: string, commands: Command[]) => void) {
    this.#onEnd = onEnd;
  }

  isUnderWay(name: string): boolean {
    return this.#open.has(name);
  }

  /** Lets the commands of a projector run on, with nobody waiting for their end. */
  forget(name: string): void {
    this.#open.delete(name);
  }

  /** Starts a try for each projector of a submission. One that is refused ends with no commands. */
  async start(fleet: Fleet, submission: Submission): Promise<void> {
    const names = new Set(submission.orders.flatMap(({ projectors }) => projectors));
    if (names.size === 0) return;
    for (const name of names) this.#open.set(name, new Map());
    this.#isSubmitting = true;
    const receipt = fleet.submit(submission);
    this.#isSubmitting = false;
    try {
      await receipt;
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      for (const name of names) {
        const wasOpen = this.#open.delete(name);
        if (wasOpen) this.#onEnd(name, []);
      }
    }
  }

  /** Takes in commands as they are given, and as they end. */
  noteCommands(commands: readonly Command[]): void {
    const touched = new Set<string>();
    for (const command of commands) {
      const own = this.#open.get(command.projector);
      if (!own) continue;
      const isNew = this.#isSubmitting && !hasEnded(command);
      if (!isNew && !own.has(command.id)) continue;
      own.set(command.id, command);
      touched.add(command.projector);
    }
    for (const name of touched) {
      const own = [...this.#open.get(name)!.values()];
      if (!own.every(hasEnded)) continue;
      this.#open.delete(name);
      this.#onEnd(name, own);
    }
  }
}
