import { PJLINK_PORT } from "../pjlink/mod.ts";
import type { Address } from "../platform/address.ts";
import { InputError } from "../platform/errors.ts";
import { foldName } from "../text/names.ts";
import { Document, type Node } from "./document.ts";
import { entriesOf } from "./fields.ts";
import { addressKey, defaultName, type Inventory, type ProjectorConfig } from "./inventory.ts";
import { appendTo, inlineJson, inlineMember, removeNode, replaceNode } from "./json_edit.ts";
import { TOP_KEYS } from "./parse.ts";
import { PASSWORD_KEYS } from "./secrets.ts";
import { PROJECTOR_KEYS, type ProjectorKey } from "./projector_entries.ts";
import { InventoryInMemory, type InventoryStore } from "./store.ts";
import { nameProblem, Targets } from "./targets.ts";

/** A projector as it is written to an inventory. */
export interface NewProjector extends Address {
  name?: string | undefined;
  password?: string | undefined;
  passwordEnv?: string | undefined;
  passwordFile?: string | undefined;
  groups?: string[] | undefined;
  inputs?: Record<string, string> | undefined;
  lampLifeHours?: number | undefined;
  encoding?: string | undefined;
  notes?: string | undefined;
  enabled?: boolean | undefined;
}

/** What became of one projector that was to be added. */
export type Addition =
  | { kind: "added"; name: string }
  | { kind: "known" | "refused"; reason: string };

function topValue(root: Node, key: string): Node | undefined {
  return entriesOf(root).findLast(([name]) => TOP_KEYS.find(name.value) === key)?.[1];
}

function listIn(root: Node): Node | undefined {
  return root.type === "array" ? root : topValue(root, "projectors");
}

function append(text: string, projectors: readonly NewProjector[]): string {
  const { root } = new Document(text, "");
  const list = listIn(root);
  if (!list) return append(appendTo(text, root, [inlineMember("projectors", [])]), projectors);
  if (list.type !== "array") {
    const end = list.offset + list.length;
    const only = list.children?.length ? text.slice(list.offset, end) : "";
    return append(`${text.slice(0, list.offset)}[${only}]${text.slice(end)}`, projectors);
  }
  const defaults = topValue(root, "defaults");
  const hasDefaultPort = defaults &&
    entriesOf(defaults).some(([key]) => PROJECTOR_KEYS.find(key.value) === "port");
  const entries = projectors.map(({ name, host, port, groups, inputs, ...rest }) =>
    inlineJson({
      name,
      host,
      port: port === PJLINK_PORT && !hasDefaultPort ? undefined : port,
      groups: groups?.length ? groups : undefined,
      inputs: inputs && Object.keys(inputs).length > 0 ? inputs : undefined,
      ...rest,
    })
  );
  return appendTo(text, list, entries);
}

/** Decides, for each candidate in turn, whether it can join the inventory. */
export function planAdditions(
  inventory: Inventory,
  candidates: readonly NewProjector[],
  renameOnClash = false,
): Addition[] {
  const names = new Set(inventory.projectors.map(({ name }) => foldName(name)));
  const addresses = new Map(inventory.projectors.map((p) => [addressKey(p), p.name]));
  return candidates.map((candidate) => {
    const known = addresses.get(addressKey(candidate));
    const where = defaultName(candidate);
    if (known !== undefined) {
      return { kind: "known", reason: `${where} is already in the inventory, as "${known}"` };
    }
    const problemWith = (name: string): string | undefined =>
      names.has(foldName(name)) ? `the name "${name}" is already taken` : nameProblem(name);
    let name = candidate.name?.trim() || where;
    if (renameOnClash && problemWith(name)) name = `${name.replace(/^@+/, "")} (${where})`;
    const reason = problemWith(name);
    if (reason) return { kind: "refused", reason };
    names.add(foldName(name));
    addresses.set(addressKey(candidate), name);
    return { kind: "added", name };
  });
}

/** Adds those that are not there yet, in one write, and says what became of each. */
export function addProjectors(
  store: InventoryStore,
  candidates: readonly NewProjector[],
  renameOnClash = false,
): Addition[] {
  let additions: Addition[] = [];
  store.edit((text, current) => {
    additions = planAdditions(current, candidates, renameOnClash);
    const fresh = additions.flatMap((addition, index) =>
      addition.kind === "added" ? { ...candidates[index]!, name: addition.name } : []
    );
    return fresh.length === 0 ? text : append(text, fresh);
  });
  return additions;
}

/** Adds one projector, or throws the reason why not. */
export function addProjector(store: InventoryStore, projector: NewProjector): void {
  const [addition] = addProjectors(store, [projector]);
  if (addition && addition.kind !== "added") {
    throw new InputError(`Cannot add "${projector.name}": ${addition.reason}`);
  }
}

function indexOf(inventory: Inventory, name: string): number {
  const index = inventory.projectors.findIndex((p) => foldName(p.name) === foldName(name));
  if (index >= 0) return index;
  // This throws, with the nearest name, unless the name is a group or a glob that matches.
  new Targets(inventory.projectors).match(name);
  throw new InputError(`"${name}" is not the name of one projector`);
}

function entryAt(text: string, index: number): Node {
  const list = listIn(new Document(text, "").root)!;
  return list.type === "array" ? list.children![index]! : list;
}

/** Removes the projector of that name. */
export function removeProjector(store: InventoryStore, name: string): void {
  store.edit((text, current) => {
    const entry = entryAt(text, indexOf(current, name));
    return entry.parent?.type === "array" ? removeNode(text, entry) : replaceNode(text, entry, []);
  });
}

/** Sets the given keys of one projector, and leaves its other keys and its comments alone. */
export function changeProjector(
  store: InventoryStore,
  name: string,
  changes: Partial<NewProjector>,
): void {
  store.edit((original, current) => {
    const index = indexOf(current, name);
    let text = original;
    const set = (key: ProjectorKey, value: unknown): void => {
      const entry = entryAt(text, index);
      const node = entriesOf(entry).find(([name]) => PROJECTOR_KEYS.find(name.value) === key)?.[1];
      if (value === undefined) text = node ? removeNode(text, node.parent!) : text;
      else if (node) text = replaceNode(text, node, value);
      else if (key !== "port" || value !== PJLINK_PORT || /"defaults"/i.test(text)) {
        text = appendTo(text, entry, [inlineMember(key, value)]);
      }
    };
    for (const [key, value] of Object.entries(changes)) set(key as ProjectorKey, value);
    if (changes.password !== undefined) {
      PASSWORD_KEYS.slice(1).forEach((key) => set(key, undefined));
    }
    return text;
  });
}

/** A copy in memory, on which edits can be tried. */
export function copyOf(store: InventoryStore): InventoryStore {
  let copy = store;
  store.edit((text) => {
    copy = new InventoryInMemory(store.path, text);
    return text;
  });
  return copy;
}

/** The projector as it would be after `change`, which gets a copy and returns the projector's name. */
export function rehearse(
  store: InventoryStore,
  change: (copy: InventoryStore) => string,
): ProjectorConfig {
  const copy = copyOf(store);
  const name = change(copy);
  const { inventory } = copy.load({ needsPasswords: false });
  return inventory.projectors[indexOf(inventory, name)]!;
}
