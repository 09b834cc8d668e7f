import { InputError } from "../platform/errors.ts";
import { didYouMean, foldName } from "../text/names.ts";

/** What a target is matched against. */
export interface Named {
  name: string;
  groups: readonly string[];
}

/** Why `name` cannot be a projector's name; undefined if it can. */
export function nameProblem(name: string): string | undefined {
  const folded = foldName(name);
  if (folded === "all") {
    return '"all" cannot be a name, because as a target it means every projector';
  }
  if (folded.startsWith("@")) return 'a name cannot start with "@", which marks a group';
}

function globMatcher(glob: string): (text: string) => boolean {
  const source = glob.replace(/\*+|\?|\[!?[^\]\\[]+\]|[\\^$.+()[\]{}|/]/g, (token) => {
    if (token.startsWith("*")) return ".*";
    if (token === "?") return ".";
    return token.length > 1 ? token.replace("[!", "[^") : `\\${token}`;
  });
  try {
    const pattern = new RegExp(`^${source}$`, "su");
    return (text) => text === glob || pattern.test(text);
  } catch {
    return (text) => text === glob;
  }
}

/** Finds the projectors that targets name: a name in any case, a glob, `@group` or `all`. */
export class Targets<T extends Named> {
  readonly #all: readonly T[];
  /** These are made when they are first needed, by folded name. */
  #byName: Map<string, T> | undefined;
  #byGroup: Map<string, T[]> | undefined;
  readonly #byGlob = new Map<string, T[]>();
  #places: Map<T, number> | undefined;

  constructor(projectors: readonly T[]) {
    this.#all = projectors;
  }

  /** The projectors of one target, if any. */
  find(target: string): readonly T[] {
    const wanted = foldName(target);
    this.#byName ??= new Map(this.#all.map((one) => [foldName(one.name), one]));
    const exact = this.#byName.get(wanted);
    if (exact) return [exact];
    if (wanted === "all") return this.#all;
    if (/[*?[]/.test(wanted)) {
      return this.#byGlob.getOrInsertComputed(wanted, () => this.#findByGlob(wanted));
    }
    return wanted.startsWith("@") ? this.#groups().get(wanted.slice(1)) ?? [] : [];
  }

  /** The projectors of one target. Throws, with the nearest name, if there are none. */
  match(target: string): readonly T[] {
    const found = this.find(target);
    if (found.length > 0) return found;
    throw new InputError(this.describeMiss(target));
  }

  /** The complaint for a target that matches nothing. */
  describeMiss(target: string, withHint = true): string {
    const complaint = `No projector matches "${target}".`;
    return withHint ? complaint + this.#hintFor(target) : complaint;
  }

  #hintFor(target: string): string {
    const empty = " The inventory is empty.";
    const groups = new Set(this.#all.flatMap(({ groups }) => groups.map((group) => `@${group}`)));
    const names = this.#all.map(({ name }) => name);
    const isGroup = foldName(target).startsWith("@");
    if (!isGroup) return didYouMean(target, [...names, ...groups], true) || empty;
    const groupHint = didYouMean(target, groups, true);
    if (groupHint) return groupHint;
    if (names.length === 0) return empty;
    return ` None has "groups".${didYouMean(target.trim().slice(1), names)}`;
  }

  /** The projectors of all targets, each once, in inventory order. */
  select(targets: readonly string[]): T[] {
    const chosen = new Set(targets.flatMap((target) => this.match(target)));
    this.#places ??= new Map(this.#all.map((one, place) => [one, place]));
    const places = this.#places;
    return [...chosen].sort((a, b) => places.get(a)! - places.get(b)!);
  }

  #groups(): Map<string, T[]> {
    if (this.#byGroup) return this.#byGroup;
    const groups = new Map<string, T[]>();
    for (const one of this.#all) {
      for (const group of new Set(one.groups.map(foldName))) {
        groups.getOrInsert(group, []).push(one);
      }
    }
    this.#byGroup = groups;
    return groups;
  }

  #findByGlob(glob: string): T[] {
    const isGroup = glob.startsWith("@");
    const matches = globMatcher(isGroup ? glob.slice(1) : glob);
    return this.#all.filter(({ name, groups }) =>
      (isGroup ? groups : [name]).some((text) => matches(foldName(text)))
    );
  }
}
