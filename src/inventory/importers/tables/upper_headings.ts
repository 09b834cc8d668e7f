import { foldLabel } from "../../../text/names.ts";
import { isWordForProjector } from "./devices.ts";
import { meaningOf } from "./headings.ts";
import { looksLikePassword } from "./passwords.ts";
import { filled, isBlank } from "./table.ts";

// Headings in two rows, where "Switch" stands over "IP" and "Port". Headings are printed, so a row
// such as "Web login, secret" above a table must not be taken for the upper one.

function distinctCount(cells: string[]): number {
  return new Set(filled({ cells }).map(foldLabel)).size;
}

/** Each heading with the nearest words above it, or to the left of that, in front. */
function joinRows(headings: string[], upper: string[]): string[] {
  let above = "";
  return headings.map((heading, column) => {
    if (!isBlank(upper[column])) above = upper[column]!.trim();
    if (isBlank(heading)) return upper[column] ?? "";
    return above === heading.trim() ? heading : `${above} ${heading.trim()}`.trim();
  });
}

/** Whether the same headings come again, as in tables that stand side by side under their titles. */
function repeatsItself(headings: string[]): boolean {
  const labels = filled({ cells: headings });
  return labels.length > 2 && distinctCount(headings) * 2 <= labels.length &&
    labels.some((one) => ["name", "room"].includes(meaningOf(one).field!));
}

/** Whether a row runs from the table's left edge without a gap, as a label and its value do. */
function isLabelAndValue(upper: string[], headings: string[]): boolean {
  const start = upper.findIndex((cell) => !isBlank(cell));
  const words = filled({ cells: upper });
  const hasGap = upper.slice(start, start + words.length).some(isBlank);
  const isAtEdge = headings.slice(0, start).every(isBlank);
  const isMergedDown = isBlank(headings[start]) || headings[start] === upper[start];
  return isAtEdge && !hasGap && !isMergedDown && !words.some(isWordForProjector);
}

/** The headings with the row above them joined in. Undefined if that row is no part of them. */
export function withUpperRow(headings: string[], upper: string[]): string[] | undefined {
  const words = filled({ cells: upper });
  const namesOtherDevice = words.some((word) => meaningOf(`${word} IP`).owner === "other");
  if (!namesOtherDevice || repeatsItself(headings)) return undefined;
  const joined = joinRows(headings, upper);
  const overHeadings = joined.filter((_, column) => !isBlank(headings[column]));
  const tellsTwinsApart = distinctCount(overHeadings) > distinctCount(headings);
  if (tellsTwinsApart) return joined;
  const isRemark = words.length < 2 || isLabelAndValue(upper, headings) ||
    words.some(looksLikePassword);
  return isRemark ? undefined : joined;
}
