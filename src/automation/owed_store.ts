import type { Clock } from "../platform/clock.ts";
import type { HoursFile, Owed } from "./hours_file.ts";
import { type Identity, labelOf, matchRecords } from "./identity.ts";

/** While a large venue opens, what is owed changes many times a second. */
const SAVE_EVERY_MS = 1000;

/** What is owed to one projector, before it has been tried. */
export function newlyOwed(
  projector: Identity,
  what: Pick<Owed, "settings" | "isOpen" | "since" | "until">,
): Owed {
  return { ...labelOf(projector), ...what, tries: 0, failures: 0 };
}

/** What the hub owes each projector, by name. It is kept in `hours.json`, and so across restarts. */
export class OwedStore {
  readonly #file: HoursFile;
  readonly #clock: Clock;
  #owed = new Map<string, Owed>();
  #isChanged = false;
  #savedAt = -Infinity;

  constructor(file: HoursFile, clock: Clock, projectors: readonly Identity[]) {
    this.#file = file;
    this.#clock = clock;
    this.#take(file.value.owed, projectors);
  }

  get(name: string): Owed | undefined {
    return this.#owed.get(name);
  }

  set(owed: Owed): void {
    this.#owed.set(owed.name, owed);
    this.#isChanged = true;
  }

  delete(name: string): void {
    if (this.#owed.delete(name)) this.#isChanged = true;
  }

  /** Follows the projectors of a new inventory. */
  relabel(projectors: readonly Identity[]): void {
    if (this.#owed.size > 0) this.#isChanged = true;
    this.#take([...this.#owed.values()], projectors);
  }

  /** Says that something else in the file has changed. */
  noteChange(): void {
    this.#isChanged = true;
  }

  /** Writes what has changed. That must come before any command that it leads to. */
  save(): void {
    if (!this.#isChanged) return;
    this.#isChanged = false;
    this.#savedAt = this.#clock.ticks();
    this.#file.value.owed = [...this.#owed.values()];
    this.#file.save();
  }

  /** Writes what has changed, unless it has only just been written. */
  saveSoon(): void {
    if (this.#clock.ticks() >= this.#savedAt + SAVE_EVERY_MS) this.save();
  }

  #take(records: readonly Owed[], projectors: readonly Identity[]): void {
    const matched = matchRecords(records, projectors);
    this.#owed = new Map();
    for (const projector of projectors) {
      const owed = matched.get(projector.name);
      if (owed) this.#owed.set(projector.name, { ...owed, ...labelOf(projector) });
    }
  }
}
