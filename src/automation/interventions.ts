import { dirname } from "node:path";
import * as v from "valibot";
import { addressKey } from "../inventory/mod.ts";
import { foldersIn } from "../platform/files.ts";
import { StateFile, type StateFolder } from "../platform/state_file.ts";
import { type Identity, labelOf, matchRecords } from "./identity.ts";

const PAUSE = v.object({ until: v.number(), by: v.string(), note: v.nullable(v.string()) });
const STAMP = v.object({
  at: v.number(),
  /** The boundary that was next at that time. */
  until: v.number(),
});
const OVERRIDE = v.object({
  ...STAMP.entries,
  /** Null for a change that was only seen, such as by a remote control. */
  by: v.nullable(v.string()),
  /** Whether it was switched on. Version 0.2.0 left that out for a remote control. */
  power: v.optional(v.boolean()),
});
const RECORD = v.object({
  name: v.string(),
  address: v.string(),
  hold: v.optional(PAUSE),
  silence: v.optional(PAUSE),
  override: v.pipe(
    v.optional(OVERRIDE),
    // Version 0.2.0 also stored a blank or an input as an override, with a name and no power.
    v.transform((old) => old?.by && old.power === undefined ? undefined : old),
  ),
  /** The input that a person last chose. */
  chosen: v.optional(v.object({ ...STAMP.entries, input: v.string() })),
});
type InterventionRecord = v.InferOutput<typeof RECORD>;
type InterventionsFile = StateFile<{ projectors: InterventionRecord[] }>;

/** When something was done, within the hours. */
export type Stamp = v.InferOutput<typeof STAMP>;
/** A change of power against the hours. */
export type Override = v.InferOutput<typeof OVERRIDE>;
/** What people have said and done about one projector. */
export type InterventionSet = Partial<Omit<InterventionRecord, "name" | "address">>;

const NONE: InterventionSet = {};

function interventionsFileIn(folder: StateFolder): InterventionsFile {
  const schema = v.object({ projectors: v.array(RECORD) });
  return new StateFile(
    folder,
    "marks.json",
    schema,
    { projectors: [] },
    "the holds, silences and overrides in it",
  );
}

function isBlank({ hold, silence, override, chosen }: InterventionSet): boolean {
  return !hold && !silence && !override && !chosen;
}

/**
 * Holds, silences, overrides and chosen inputs, kept across restarts. They stay with their
 * projector when names change. A hold or a silence also counts if it was given through another
 * inventory of the same user, since that may well be this one under an earlier path.
 */
export class Interventions {
  readonly #folder: StateFolder;
  readonly #file: InterventionsFile;
  /** The files of the other inventories, by their folders. */
  readonly #others = new Map<string, InterventionsFile>();
  #projectors: readonly Identity[] = [];
  #own = new Map<string, InterventionRecord>();
  #all = new Map<string, InterventionSet>();

  constructor(folder: StateFolder, projectors: readonly Identity[]) {
    this.#folder = folder;
    this.#file = interventionsFileIn(folder);
    this.refresh(projectors);
  }

  /** The projectors that have any intervention. */
  get names(): string[] {
    return [...this.#all.keys()];
  }

  of(name: string): Readonly<InterventionSet> {
    return this.#all.get(name) ?? NONE;
  }

  isSilenced(name: string, now: number): boolean {
    const { silence } = this.of(name);
    return silence !== undefined && now < silence.until;
  }

  /** Takes up what other runs have written, and what an edit has renamed. */
  refresh(projectors = this.#projectors): void {
    const changed = [this.#file, ...this.#otherFiles()].filter((file) => file.refresh());
    if (changed.length === 0 && projectors === this.#projectors) return;
    this.#projectors = projectors;
    this.#index();
  }

  /** Stores the present names and addresses, so that a later edit of the other one loses nothing. */
  relabel(): void {
    this.change([...this.#own.keys()], (interventions) => interventions);
  }

  /** Changes the interventions of some projectors, in one write. False if that could not be stored. */
  change(
    names: Iterable<string>,
    change: (old: InterventionSet, name: string) => InterventionSet,
  ): boolean {
    const wanted = new Set(names);
    if (wanted.size === 0) return true;
    this.refresh();
    const before = this.#file.value.projectors;
    const records = new Set(before);
    const projectors = this.#projectors.filter(({ name }) => wanted.has(name));
    for (const projector of projectors) {
      const old = this.#own.get(projector.name);
      const { hold, silence, override, chosen } = change(old ?? NONE, projector.name);
      const record = { ...labelOf(projector), hold, silence, override, chosen };
      if (JSON.stringify(record) === JSON.stringify(old)) continue;
      if (old) records.delete(old);
      if (!isBlank(record)) records.add(record);
    }
    const isUnchanged = records.size === before.length && before.every((old) => records.has(old));
    if (isUnchanged) return true;
    this.#file.value = { projectors: [...records] };
    this.#index();
    return this.#file.save();
  }

  /** Takes holds or silences of these projectors out of the other inventories' files. */
  endElsewhere(projectors: readonly Identity[], kinds: readonly ("hold" | "silence")[]): void {
    const addresses = new Set(projectors.map(addressKey));
    for (const file of this.#others.values()) {
      const records = file.value.projectors.filter(({ address }) => addresses.has(address));
      for (const record of records) {
        for (const kind of kinds) delete record[kind];
      }
      if (records.length > 0) file.save();
    }
    this.#index();
  }

  #otherFiles(): InterventionsFile[] {
    const own = this.#folder.path;
    if (own === undefined) return [];
    for (const path of foldersIn(dirname(own))) {
      if (path === own || this.#others.has(path)) continue;
      // A trouble with that file is reported by the runs of its own inventory.
      this.#others.set(path, interventionsFileIn({ path, onTrouble() {} }));
      this.#index();
    }
    return [...this.#others.values()];
  }

  #index(): void {
    this.#own = matchRecords(this.#file.value.projectors, this.#projectors);
    this.#all = new Map(this.#own);
    const elsewhere = Map.groupBy(
      [...this.#others.values()].flatMap((file) => file.value.projectors),
      ({ address }) => address,
    );
    if (elsewhere.size === 0) return;
    for (const projector of this.#projectors) {
      for (const record of elsewhere.get(addressKey(projector)) ?? []) {
        const interventions = { ...this.of(projector.name) };
        for (const kind of ["hold", "silence"] as const) {
          if ((record[kind]?.until ?? 0) > (interventions[kind]?.until ?? 0)) {
            interventions[kind] = record[kind];
          }
        }
        this.#all.set(projector.name, interventions);
      }
    }
  }
}
