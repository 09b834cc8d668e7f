import type { OscArgOutputOrArray } from "osc-min";
import type { Action, ProjectorState } from "../../fleet/mod.ts";
import { VERBS } from "../../fleet/verbs.ts";
import { didYouMean, foldName } from "../../text/names.ts";
import { NotFound } from "../gate.ts";
import type { Scope } from "../mirror.ts";

/** What an address of ours asks for. `base` is the address up to its last part. */
export type Wish =
  | { kind: "scene"; scene: string }
  | { kind: "status"; subject: string; base: string; members(): readonly ProjectorState[] }
  | { kind: "action"; subject: string; members(): readonly ProjectorState[]; action: Action };

/** The command line's verb for each of ours. */
const OSC_VERBS: Record<string, string> = {
  on: "on",
  off: "off",
  blank: "mute",
  unblank: "unmute",
  freeze: "freeze",
  unfreeze: "unfreeze",
  input: "input",
  status: "status",
};

type Sort = "projector" | "group" | "scene";
/** The folded names of each sort by their slugs, and the members of each group. */
type Index = Record<Sort, Map<string, Set<string>>> & { members: Map<string, ProjectorState[]> };
const indexes = new WeakMap<Scope, Index>();

export function isOurs(address: string): boolean {
  return /^\/pjconsole(\/|$)/i.test(address);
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
    for (const state of scope.projectors) {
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

/** Reads an address of ours. Throws `NotFound`, with the nearest name, if it names nothing. */
export function readAddress(
  address: string,
  args: readonly OscArgOutputOrArray[],
  scopeNow: () => Scope,
): Wish {
  const [, , kind = "", part = "", word = "", ...rest] = address.replace(/\/$/, "").split("/");
  const sort = (["projector", "group", "scene"] as const).find((one) => one === kind.toLowerCase());
  if (!sort) throw new NotFound('after /pjconsole comes "projector", "group" or "scene"');
  const name = nameFor(scopeNow(), sort, part);
  if (rest.length > 0 || (sort === "scene" && word !== "")) {
    throw new NotFound("it has a part too many");
  }
  if (sort === "scene") return { kind: "scene", scene: name };
  const members = (): readonly ProjectorState[] =>
    sort === "projector"
      ? scopeNow().targets.find(name).filter((state) => foldName(state.name) === name)
      : (indexOf(scopeNow()).members.get(name) ?? []).filter(({ link }) => link !== "disabled");
  const subject = sort === "group" ? `@${name}` : members()[0]!.name;
  const verb = Object.hasOwn(OSC_VERBS, word.toLowerCase()) && OSC_VERBS[word.toLowerCase()];
  if (!verb) {
    throw new NotFound(
      `there is no verb "${word}".${didYouMean(word, Object.keys(OSC_VERBS), true)}`,
    );
  }
  if (verb === "status") {
    return { kind: "status", subject, members, base: `/pjconsole/${sort}/${part}` };
  }
  const value = firstValue(args);
  const input = ["string", "number", "bigint"].includes(typeof value) ? String(value).trim() : "";
  if (verb === "input" && input === "") {
    throw new NotFound("it needs an input's name or code as its argument");
  }
  return { kind: "action", subject, members, action: VERBS[verb]!.action(input, {}) };
}
