import { findIpAddresses, isHostName, plainText } from "../addresses.ts";
import { headingScore, recordsByLabel } from "./find_tables.ts";
import { looksLikePassword } from "./passwords.ts";
import type { Table, TableRow } from "./table.ts";

// Text without delimiters: blocks of labelled lines, columns of spaces, or an address on each line.

const LABELLED = /^(?:[-*•] +)?([\p{L}][^:：=\t,;|]{0,40}?)\s*[:：=](?!\/\/)\s*(.*)$/u;
const LONGEST_LINE = 2000;

/** The lines that are not empty. Where `withGaps`, one empty line stands for each run of them. */
function* linesOf(text: string, withGaps = false): Generator<{ place: string; line: string }> {
  let number = 1;
  for (const [whole, line] of text.matchAll(/([^\n]*)\n*/g)) {
    if (line!.trim() !== "") yield { place: `line ${number}`, line: line!.slice(0, LONGEST_LINE) };
    const ends = whole.length - line!.length;
    if (withGaps && (ends > 1 || line!.trim() === "")) yield { place: "", line: "" };
    number += ends;
  }
}

function unquoted(text: string): string {
  return text.replace(/^(["'])(.*)\1$/, "$2");
}

/** Blocks of lines such as "Name: Hall A" and "IP: 192.0.2.10". Undefined if it is no such text. */
export function blocksIn(text: string): Table | undefined {
  const rows = [...linesOf(text, true)].filter(({ line }) => !/^\s*[#;]/.test(line))
    .map(({ place, line }): TableRow => {
      const [, label, value] = LABELLED.exec(line.trim()) ?? [];
      const title = line.trim().replace(/^\[(.*)\]$|^[-=*_]{3,}$/, "$1");
      return { place, cells: label ? [label, unquoted(value!)] : [title] };
    });
  const labelled = rows.filter(({ cells }) => cells.length > 1).length;
  const others = rows.filter(({ cells }) => cells.length === 1 && cells[0] !== "").length;
  return labelled >= others ? recordsByLabel(rows) : undefined;
}

/** A line's cells under headings that begin at `starts`. */
function cutAt(line: string, starts: readonly number[]): string[] {
  const cutsWord = starts.some((at) => at > 0 && /\S\S/.test(line.slice(at - 1, at + 1)));
  // Wide letters, or an editor, have moved the columns.
  if (cutsWord) return line.trim().split(/\s{2,}/);
  return starts.map((at, index) => line.slice(index === 0 ? 0 : at, starts[index + 1]).trim());
}

/** A name and then each address of a line. The name is what stands before the first, else after it. */
function nameAndAddresses(line: string): string[] {
  const text = plainText(line).replace(/(^|\s)#.*/, "").replace(/^([-*•]|\d+[.)])\s+/, "");
  const words = text.split(/\s+/).map(unquoted).flatMap((word) => {
    // "Hall:192.0.2.10" and "(192.0.2.10)" have an address in a word.
    const [found] = findIpAddresses(word);
    const isGlued = found && !/^(https?:\/\/)?\[?$/.test(word.slice(0, found.at));
    return isGlued
      ? [word.slice(0, found.at), word.slice(found.at).replace(/[)\],;.]+$/, "")]
      : [word];
  });
  const numbered = words.flatMap((word, at) => findIpAddresses(word).next().done ? [] : at);
  const places = numbered.length > 0
    ? numbered
    : [words.findIndex(isHostName)].filter((at) => at >= 0);
  if (places.length === 0) return [text];
  const nameIn = (part: string[]): string =>
    part.join(" ").replace(/^[-–=:(\s]+|[-–=:(>\s]+$/g, "");
  const before = nameIn(words.slice(0, places[0]));
  const following = words.slice(places[0]! + 1, places[1]);
  const login = following.findIndex(looksLikePassword);
  const after = nameIn(login < 0 ? following : following.slice(0, login));
  return [before || after, ...places.map((at) => words[at]!.replace(/[,;]$/, ""))];
}

/** The rows of a text in which only spaces stand between the columns. */
export function spacedRows(text: string, named: ReadonlySet<string>): TableRow[] {
  let starts: number[] | undefined;
  return [...linesOf(text)].map(({ place, line }) => {
    const cells = [...line.matchAll(/\S+(?: \S+)*/g)];
    const row = { place, cells: cells.map(([cell]) => cell) };
    const score = headingScore(row, named);
    if (score > 1 || (score === 1 && !starts)) {
      starts = cells.map(({ index }) => index);
      return row;
    }
    return { place, cells: starts ? cutAt(line, starts) : nameAndAddresses(line) };
  });
}
