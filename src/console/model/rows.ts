import type { ProjectorState, Roster } from "../../fleet/mod.ts";
import { foldName } from "../../text/names.ts";
import { moved } from "./list_steps.ts";
import type { Model } from "./model.ts";
import { groupAtCursor } from "./outline.ts";
import { CONDITION_BITS, FLAGS, lampRank } from "./row_flags.ts";

/** What is worked out once for a roster's names, since they change only with the inventory. */
interface Texts {
  searched: string[];
  groups: string[][];
  byName?: number[];
  /** Which places the last filter's words of text let pass. */
  passed?: { words: string; places: Uint8Array };
}

const textsOfRoster = new WeakMap<Roster["places"], Texts>();

function textsOf({ list, places }: Roster): Texts {
  return textsOfRoster.getOrInsertComputed(places, () => ({
    searched: list.map(({ name, host, port }) => foldName(`${name}\n${host}:${port}`)),
    groups: list.map(({ groups }) => groups.map(foldName)),
  }));
}

/** Places in natural order: "Room 2" before "Room 10". */
function placesByName(roster: Roster): number[] {
  const texts = textsOf(roster);
  if (texts.byName) return texts.byName;
  const keys = texts.searched.map((text) =>
    text.split("\n")[0]!.replace(/\d+/g, (n) => n.padStart(12, "0"))
  );
  texts.byName = [...keys.keys()].sort((a, b) => keys[a]! < keys[b]! ? -1 : 1);
  return texts.byName;
}

function textTest(roster: Roster, word: string): (place: number) => boolean {
  const { searched, groups } = textsOf(roster);
  if (!word.startsWith("@")) return (place) => searched[place]!.includes(word);
  // A whole group's name means that group alone: @floor1 is not @floor12.
  const wanted = word.slice(1);
  return groups.some((names) => names.includes(wanted))
    ? (place) => groups[place]!.includes(wanted)
    : (place) => groups[place]!.some((name) => name.startsWith(wanted));
}

function filterTest({ roster, flags, filter }: Model): (place: number) => boolean {
  // A lone character belongs to the word before it: "hall a" is not every hall with an "a".
  const all = foldName(filter).split(/\s+(?=\S\S|@)/).filter((word) => word !== "");
  const words = all.filter((word) => !Object.hasOwn(FLAGS, word));
  const bits = all.filter((word) => Object.hasOwn(FLAGS, word))
    .reduce((sum, word) => sum | FLAGS[word as keyof typeof FLAGS], 0);
  const texts = textsOf(roster);
  if (texts.passed?.words !== words.join("\n")) {
    const tests = words.map((word) => textTest(roster, word));
    const places = Uint8Array.from(
      texts.searched,
      (_, place) => tests.every((test) => test(place)) ? 1 : 0,
    );
    texts.passed = { words: words.join("\n"), places };
  }
  const { places } = texts.passed;
  return (place) => places[place] === 1 && (flags[place]! & bits) === bits;
}

/** Rows by rank, and within a rank as they were. There are few ranks, so this beats a sort. */
function ranked(rows: readonly number[], rankOf: (row: number) => number): number[] {
  const groups = Map.groupBy(rows, rankOf);
  const sorted = [...groups].sort(([a], [b]) => a - b).map(([, members]) => members);
  return ([] as number[]).concat(...sorted);
}

const placesOfRows = new WeakMap<Model["rows"], Roster["places"]>();
const markedOfMarks = new WeakMap<Model["marks"], { rows: Model["rows"]; marked: number[] }>();

const FAULT_ORDER = [FLAGS.error, FLAGS.offline, FLAGS.fault];

function faultRank(flags: number): number {
  const rank = FAULT_ORDER.findIndex((bit) => flags & bit);
  return rank >= 0 ? rank : FAULT_ORDER.length;
}

/** A rank from a projector's flags. Lower comes first. */
const RANKS: Partial<Record<Model["sort"], (flags: number) => number>> = {
  power: (flags) => flags & CONDITION_BITS,
  faults: faultRank,
  lamp: (flags) => -lampRank(flags),
};

function projectorAt({ roster, rows }: Model, row: number): ProjectorState | undefined {
  const place = rows[row];
  return place === undefined ? undefined : roster.list[place];
}

/** The projector under the cursor. */
export function current(model: Model): ProjectorState | undefined {
  return projectorAt(model, model.cursor);
}

/**
 * The model with its rows filtered and sorted anew, and the cursor still on the projector `stayOn`.
 * With `pin`, that row stays although it no longer matches, so that the next key cannot land on a
 * neighbour.
 */
export function arrange(model: Model, stayOn: string | undefined, pin = false): Model {
  const { roster, filter, sort } = model;
  const place = roster.places.get(stayOn ?? "");
  const isSameRoster = placesOfRows.get(model.rows) === roster.places;
  let rows = sort === "name" ? placesByName(roster) : roster.list.map((_, place) => place);
  if (filter !== "") {
    const matches = filterTest(model);
    rows = rows.filter((row) => matches(row) || (pin && row === place));
  }
  const rank = RANKS[sort];
  if (rank) rows = ranked(rows, (row) => rank(model.flags[row]!));
  // What is worked out from the rows is kept for as long as they are the same object.
  const isSame = isSameRoster && rows.length === model.rows.length &&
    rows.every((row, index) => row === model.rows[index]);
  let cursor = place === undefined ? -1 : rows.indexOf(place);
  if (cursor < 0) cursor = pin ? moved(model.cursor, 0, rows.length) : 0;
  placesOfRows.set(rows, roster.places);
  return { ...model, rows: isSame ? model.rows : rows, cursor };
}

/** The places of the rows that are marked and pass the filter. */
export function markedRows({ roster, rows, marks }: Model): readonly number[] {
  if (marks.size === 0) return [];
  const known = markedOfMarks.get(marks);
  if (known?.rows === rows) return known.marked;
  const marked = rows.filter((place) => marks.has(roster.list[place]!.name));
  markedOfMarks.set(marks, { rows, marked });
  return marked;
}

/** The projector under the cursor, or on a group's line those of its members that are shown. */
export function underCursor(model: Model): ProjectorState[] {
  const rows = groupAtCursor(model)?.members ?? [model.cursor];
  return rows.flatMap((row) => projectorAt(model, row) ?? []);
}

/** What a key acts on: the marked rows that are shown, else what is under the cursor. */
export function targetsOf(model: Model): ProjectorState[] {
  const marked = markedRows(model);
  return marked.length > 0 ? marked.map((place) => model.roster.list[place]!) : underCursor(model);
}

/** The names of `targetsOf`. */
export function targetNames(model: Model): string[] {
  return targetsOf(model).map(({ name }) => name);
}
