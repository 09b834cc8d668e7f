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
  #byName: Map<string, T> | undefined;

  constructor(projectors: readonly T[]) {
    this.#all = projectors;
  }

  /** The projectors of one target, if any. */
  find(target: string): readonly T[] {
    const wanted = foldName(target);
    const exact = (this.#byName ??= new Map(this.#all.map((one) => [foldName(one.name), one]))).get(
      wanted,
    );
    if (exact) return [exact];
    const isGroup = wanted.startsWith("@");
    const matches = globMatcher(isGroup ? wanted.slice(1) : wanted);
    return wanted === "all" ? this.#all : this.#all.filter(({ name, groups }) => {
      return (isGroup ? groups : [name]).some((text) => matches(foldName(text)));
    });
  }

  /** The projectors of one target. Throws, with the nearest name, if there are none. */
  match(target: string): readonly T[] {
    const found = this.find(target);
    if (found.length > 0) return found;
    const isGroup = foldName(target).startsWith("@");
    const groups = new Set(this.#all.flatMap(({ groups }) => groups.map((group) => `@${group}`)));
    const names = this.#all.map(({ name }) => name);
    const hint = !isGroup
      ? didYouMean(target, [...names, ...groups], true)
      : didYouMean(target, groups, true) ||
        (names.length > 0 && ` None has "groups".${didYouMean(target.trim().slice(1), names)}`);
    throw new InputError(`No projector matches "${target}".${hint || " The inventory is empty."}`);
  }

  /** The projectors of all targets, each once, in inventory order. */
  select(targets: readonly string[]): T[] {
    const chosen = new Set(targets.flatMap((target) => this.match(target)));
    return this.#all.filter((projector) => chosen.has(projector));
  }
}
