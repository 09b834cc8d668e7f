import type { OscArgOutputOrArray } from "osc-min";
import type { Action, ProjectorState } from "../../fleet/mod.ts";
import { VERBS } from "../../fleet/verbs.ts";
import { didYouMean, foldName } from "../../text/names.ts";
import { NotFound } from "../gateway.ts";
import type { Scope } from "../fleet_cache.ts";

/** What an address of ours asks for. `base` is the address up to its last part. */
export type OscRequest =
  | { kind: "scene"; scene: string }
  | { kind: "status"; subject: string; base: string; members(): readonly ProjectorState[] }
  | { kind: "action"; subject: string; members(): readonly ProjectorState[]; action: Action };

/** The command line's verb for each of ours. */
const OSC_VERBS: Record<string, string> = {
  on: "on",
  off: "off",
  blank: "mute",
  unblank: "unmute",
  mute: "mute",
  unmute: "unmute",
  freeze: "freeze",
  unfreeze: "unfreeze",
  input: "input",
  status: "status",
};

/** Words that, as the argument of a verb which switches something on, say the opposite. */
const DENIAL = /^(off|no|un(blank|mute|freeze))$/i;

const SORTS = ["projector", "group", "scene"] as const;
type Sort = typeof SORTS[number];
/** The folded names of each sort by their slugs, and the enabled members of each group. */
type Index = Record<Sort, Map<string, Set<string>>> & { members: Map<string, ProjectorState[]> };
const indexes = new WeakMap<Scope, Index>();

/** The address at which a sender hears that a cue has failed. */
export const FAILED = "/pjconsole/failed";

/** Whether an address asks something of us. */
export function isOurs(address: string): boolean {
  return /^\/pjconsole(\/|$)/i.test(address) && address !== FAILED;
}

/** A name as it can stand in an address: "-" for a space, for "_" and for what OSC forbids. */
function slugOf(name: string): string {
  return foldName(name).replace(/[\s_#*,/?[\]{}]/g, "-");
}

function indexOf(scope: Scope): Index {
  const bySlug = (names: string[]): Map<string, Set<string>> =>
    new Map(
      [...Map.groupBy(names, slugOf)].map(([slug, same]) => [slug, new Set(same.map(foldName))]),
    );
  const membersOf = (): Index["members"] => {
    const members: Index["members"] = new Map();
    for (const state of scope.enabled) {
      for (const group of new Set(state.groups.map(foldName))) {
        members.getOrInsert(group, []).push(state);
      }
    }
    return members;
  };
  return indexes.getOrInsertComputed(scope, () => ({
    members: membersOf(),
    projector: bySlug(scope.projectors.map(({ name }) => name)),
    group: bySlug(scope.projectors.flatMap(({ groups }) => groups)),
    scene: bySlug(scope.info.scenes.map(({ name }) => name)),
  }));
}

/** The sets of names that are written alike in an address, in words. */
export function clashesIn(scope: Scope): string[] {
  const index = indexOf(scope);
  return SORTS.flatMap((sort) =>
    [...index[sort]].filter(([, names]) => names.size > 1).map(([slug, names]) =>
      `In OSC, ${sort} "${slug}" could be ${[...names].join(" or ")}. Rename one.`
    )
  );
}

/** The one name, folded, that a part of an address stands for. */
function nameFor(scope: Scope, kind: Sort, part: string): string {
  const index = indexOf(scope)[kind];
  const names = index.get(slugOf(part));
  if (!names) {
    throw new NotFound(
      `there is no ${kind} "${part}".${didYouMean(slugOf(part), index.keys(), true)}`,
    );
  }
  if (names.has(foldName(part))) return foldName(part);
  if (names.size > 1) throw new NotFound(`"${part}" could be ${[...names].join(" or ")}`);
  return [...names][0]!;
}

function firstValue(args: readonly OscArgOutputOrArray[]): unknown {
  return args[0]?.value;
}

/** Whether a message is only a button's release. */
export function isRelease(args: readonly OscArgOutputOrArray[]): boolean {
  return /^(-?0(\.0+)?|false)$/i.test(String(firstValue(args)).trim());
}

/** The projectors that an address names, and what the traffic log calls them. */
function audienceOf(
  sort: "projector" | "group" | "all",
  part: string,
  scopeNow: () => Scope,
): { subject: string; members(): readonly ProjectorState[] } {
  if (sort === "all") return { subject: "all", members: () => scopeNow().enabled };
  const name = nameFor(scopeNow(), sort, part);
  if (sort === "group") {
    return { subject: `@${name}`, members: () => indexOf(scopeNow()).members.get(name) ?? [] };
  }
  const members = (): ProjectorState[] =>
    scopeNow().targets.find(name).filter((state) => foldName(state.name) === name);
  return { subject: members()[0]!.name, members };
}

/** Reads an address of ours. Throws `NotFound`, with the nearest name, if it names nothing. */
export function readAddress(
  address: string,
  args: readonly OscArgOutputOrArray[],
  scopeNow: () => Scope,
): OscRequest {
  const [, , kind = "", ...parts] = address.replace(/\/$/, "").split("/");
  const sort = [...SORTS, "all" as const].find((one) => one === kind.toLowerCase());
  if (!sort) throw new NotFound('after /pjconsole comes "projector", "group", "all" or "scene"');
  const part = sort === "all" ? "" : parts.shift() ?? "";
  const [word = "", ...rest] = parts;
  if (rest.length > 0 || (sort === "scene" && word !== "")) {
    throw new NotFound("it has a part too many");
  }
  if (sort === "scene") return { kind: "scene", scene: nameFor(scopeNow(), sort, part) };
  const { subject, members } = audienceOf(sort, part, scopeNow);
  const verb = Object.hasOwn(OSC_VERBS, word.toLowerCase()) && OSC_VERBS[word.toLowerCase()];
  if (!verb) {
    throw new NotFound(
      `there is no verb "${word}".${didYouMean(word, Object.keys(OSC_VERBS), true)}`,
    );
  }
  if (verb === "status") {
    return { kind: "status", subject, members, base: `/pjconsole/${sort}${part && `/${part}`}` };
  }
  const value = firstValue(args);
  const input = ["string", "number", "bigint"].includes(typeof value) ? String(value).trim() : "";
  if (verb === "input" && input === "") {
    throw new NotFound("it needs an input's name or code as its argument");
  }
  // An `on` lasts through the warm-up, so that the cues which follow it wait for a picture.
  const action = VERBS[verb]!.action(input, { wait: verb === "on" });
  if ("on" in action && action.on && DENIAL.test(input)) {
    throw new NotFound(
      `"${input}" says the opposite of "${word}", which has an address of its own`,
    );
  }
  return { kind: "action", subject, members, action };
}
