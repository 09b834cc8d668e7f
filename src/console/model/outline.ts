import type { Roster } from "../../fleet/mod.ts";
import { foldName } from "../../text/names.ts";
import type { Model } from "./model.ts";

// The rows as the groups view lays them out: a line for each group, and under it its members.

/** A group, and those of its members that are shown, as indexes into the model's rows. */
export interface Group {
  name: string;
  members: number[];
}

/** A group at its place in the outline. */
export interface Branch extends Group {
  line: number;
  isFolded: boolean;
}

/** One line of the outline: a member's, or with no `row` the group's own. */
export interface Spot {
  branch: Branch;
  line: number;
  row?: number;
}

/** Stands for projectors in no group. The space keeps it apart from real names, which are trimmed. */
const NO_GROUP = " no group";
/** The lines of a window that the outline does not get, even with no traffic pane. */
const OTHER_LINES = 7;

const namesOfRoster = new WeakMap<Roster["places"], { names: string[]; of: number[][] }>();
const groupsOfRows = new WeakMap<Model["rows"], Group[]>();

/** Every group in the inventory's order, and each projector's as indexes into those. */
export function groupNames({ list, places }: Roster): { names: string[]; of: number[][] } {
  return namesOfRoster.getOrInsertComputed(places, () => {
    const names: string[] = [];
    const indexes = new Map<string, number>();
    const indexOf = (name: string): number =>
      indexes.getOrInsertComputed(foldName(name), () => names.push(name) - 1);
    const own = list.map(({ groups }) => [...new Set(groups.map(indexOf))]);
    const rest = names.push(NO_GROUP) - 1;
    return { names, of: own.map((groups) => groups.length > 0 ? groups : [rest]) };
  });
}

function groupsOf({ roster, rows }: Model): Group[] {
  return groupsOfRows.getOrInsertComputed(rows, () => {
    const { names, of } = groupNames(roster);
    const groups = names.map((name): Group => ({ name, members: [] }));
    rows.forEach((place, row) => of[place]!.forEach((index) => groups[index]!.members.push(row)));
    return groups.filter(({ members }) => members.length > 0);
  });
}

/** Whether groups start folded, because the outline would not fit. */
export function isCrowded(model: Model): boolean {
  const lines = groupsOf(model).reduce((sum, { members }) => sum + members.length + 1, 0);
  return lines > model.size.height - OTHER_LINES && groupsOf(model).length > 1;
}

/** Where `row` stands among members, which are in ascending order; -1 if it is none of them. */
function indexIn({ members }: Group, row: number): number {
  let low = 0;
  let high = members.length;
  while (low < high) {
    const middle = (low + high) >> 1;
    if (members[middle]! < row) low = middle + 1;
    else high = middle;
  }
  return members[low] === row ? low : -1;
}

/** The outline, and the cursor's spot in it. A cursor on a member keeps its group unfolded. */
export function outlineOf(
  model: Model,
): { branches: Branch[]; length: number; spot: Spot | undefined } {
  const { group, isOnGroup, cursor, folds } = model;
  const groups = groupsOf(model);
  const named = groups.find(({ name }) => name === group);
  const isOnHead = isOnGroup && !!named;
  const isInNamed = named && (isOnHead || indexIn(named, cursor) >= 0);
  const own = isInNamed ? named : groups.find((one) => indexIn(one, cursor) >= 0);
  const isFoldedByDefault = isCrowded(model);
  let length = 0;
  let spot: Spot | undefined;
  const branches = groups.map((one) => {
    const hasCursorOnMember = one === own && !isOnHead;
    const isFolded = !hasCursorOnMember && (folds.get(one.name) ?? isFoldedByDefault);
    const branch = { ...one, line: length, isFolded };
    if (one === own) {
      spot = isOnHead
        ? { branch, line: length }
        : { branch, line: length + 1 + indexIn(one, cursor), row: cursor };
    }
    length += isFolded ? 1 : 1 + one.members.length;
    return branch;
  });
  return { branches, length, spot };
}

/** What stands on a line of the outline. */
export function spotAt(branches: readonly Branch[], line: number): Spot | undefined {
  const branch = branches.findLast((one) => one.line <= line);
  if (!branch) return undefined;
  if (line === branch.line) return { branch, line };
  const row = branch.isFolded ? undefined : branch.members[line - branch.line - 1];
  return row === undefined ? undefined : { branch, line, row };
}

/** The group whose own line the cursor is on. */
export function groupAtCursor(model: Model): Branch | undefined {
  if (model.view !== "groups" || !model.isOnGroup) return undefined;
  const { spot } = outlineOf(model);
  return spot?.row === undefined ? spot?.branch : undefined;
}

/** The model with a group folded or unfolded. */
export function withFold(model: Model, name: string, isFolded: boolean): Model {
  return { ...model, folds: new Map(model.folds).set(name, isFolded) };
}

/** The model with the cursor on a line of the outline. */
export function goToLine(model: Model, line: number): Model {
  const { branches, spot: from } = outlineOf(model);
  const to = spotAt(branches, line);
  if (!to) return model;
  // A group that the cursor kept open stays open, or the lines would jump as it leaves.
  const kept = from?.row === undefined ? model : withFold(model, from.branch.name, false);
  const { branch: { name, members }, row } = to;
  const member = indexIn(to.branch, model.cursor) >= 0 ? model.cursor : members[0]!;
  const cursor = row ?? member;
  return { ...kept, cursor, group: name, isOnGroup: row === undefined };
}
