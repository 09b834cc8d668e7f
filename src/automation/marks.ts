import * as v from "valibot";
import type { ProjectorState } from "../fleet/mod.ts";
import { addressKey } from "../inventory/mod.ts";
import { StateFile, type StateFolder } from "../platform/state_file.ts";

const MARK = v.object({ until: v.number(), by: v.string(), note: v.nullable(v.string()) });
const MARK_SET = v.object({
  name: v.string(),
  address: v.string(),
  hold: v.optional(MARK),
  silence: v.optional(MARK),
  override: v.optional(v.object({
    at: v.number(),
    /** The boundary that was next at that time. */
    until: v.number(),
    /** Null for a change that was only seen, such as by a remote control. */
    by: v.nullable(v.string()),
    /** The last power that they asked for. */
    power: v.optional(v.boolean()),
  })),
});

/** What people have said and done about one projector. */
export type MarkSet = Omit<v.InferOutput<typeof MARK_SET>, "name" | "address">;

/** What a projector is known again by. */
export type Identity = Pick<ProjectorState, "name" | "host" | "port">;

/** Holds, silences and overrides, kept across restarts. They follow a projector that is renamed. */
export class Marks {
  readonly #file: StateFile<{ projectors: v.InferOutput<typeof MARK_SET>[] }>;
  #byName = new Map<string, v.InferOutput<typeof MARK_SET>>();

  constructor(folder: StateFolder) {
    const schema = v.object({ projectors: v.array(MARK_SET) });
    this.#file = new StateFile(folder, "marks.json", schema, { projectors: [] });
    this.#index();
  }

  get isEmpty(): boolean {
    return this.#byName.size === 0;
  }

  of(name: string): Readonly<MarkSet> {
    return this.#byName.get(name) ?? {};
  }

  isHeld(name: string, now: number): boolean {
    return now < (this.of(name).hold?.until ?? -Infinity);
  }

  /** Takes up what other runs have written, and what has been renamed. */
  refresh(projectors: readonly Identity[]): void {
    this.#file.retry();
    if (this.#file.refresh()) this.#index();
    const names = new Set(this.isEmpty ? [] : projectors.map(({ name }) => name));
    const orphans = [...this.#byName.values()].filter(({ name }) => !names.has(name));
    if (orphans.length === 0) return;
    const byAddress = new Map(projectors.map((one) => [addressKey(one), one.name]));
    for (const orphan of orphans) {
      const name = byAddress.get(orphan.address);
      if (name !== undefined && !this.#byName.has(name)) orphan.name = name;
    }
    this.#index();
  }

  /** Changes the marks of some projectors, in one write. False if that could not be stored. */
  change(
    projectors: readonly Identity[],
    change: (old: MarkSet, name: string) => MarkSet,
  ): boolean {
    if (this.#file.refresh()) this.#index();
    const before = JSON.stringify(this.#file.value);
    for (const projector of projectors) {
      const { name } = projector;
      const { hold, silence, override } = change(this.of(name), name);
      if (hold ?? silence ?? override) {
        this.#byName.set(name, { name, address: addressKey(projector), hold, silence, override });
      } else this.#byName.delete(name);
    }
    this.#file.value = { projectors: [...this.#byName.values()] };
    return JSON.stringify(this.#file.value) === before || this.#file.save();
  }

  #index(): void {
    this.#byName = new Map(this.#file.value.projectors.map((marks) => [marks.name, marks]));
  }
}
