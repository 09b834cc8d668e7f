import { counted } from "../../text/phrases.ts";
import { addProjectors } from "../edits.ts";
import { defaultName } from "../inventory.ts";
import type { InventoryStore } from "../store.ts";
import type { ImportedRow } from "./row.ts";

/** What became of the rows of an imported file. */
export interface ImportReport {
  added: number;
  /** A line for each row, and a line for all. */
  lines: { text: string; isSkipped: boolean }[];
  summary: string;
}

/** Adds the good rows in one write. With `isTrial`, the store is a copy, and the words say so. */
export function addRows(
  store: InventoryStore,
  rows: readonly ImportedRow[],
  isTrial = false,
  leftOut: readonly string[] = [],
): ImportReport {
  const candidates = rows.flatMap((row) => "projector" in row ? row.projector : []);
  const additions = addProjectors(store, candidates, true);
  const added = additions.filter(({ kind }) => kind === "added").length;
  const inOrder = additions.values();
  const lines = rows.map((row) => {
    const skipped = (reason: string): ImportReport["lines"][number] => (
      { text: `skipped ${row.place}: ${reason}`, isSkipped: true }
    );
    if ("problem" in row) return skipped(row.problem);
    const addition = inOrder.next().value!;
    if (addition.kind === "known") return skipped(addition.reason);
    if (addition.kind !== "added") {
      return skipped(`${addition.reason} (${defaultName(row.projector)})`);
    }
    const { groups = [], enabled = true } = row.projector;
    const rest = groups.map((group) => ` @${group}`).join("") + (enabled ? "" : ", disabled");
    const text = `${isTrial ? "would add" : "added"} "${addition.name}" at ${
      defaultName(row.projector)
    }${rest}`;
    return { text, isSkipped: false };
  });
  const others = leftOut.length > 0
    ? `, ${leftOut.length} other ${leftOut.length > 1 ? "addresses" : "address"} left out`
    : "";
  const verb = isTrial ? "would be added" : "added";
  return {
    added,
    lines: [...lines, ...leftOut.map((text) => ({ text: `left out ${text}`, isSkipped: true }))],
    summary: `${counted(added, "projector")} ${verb} to ${store.path}, ${
      rows.length - added
    } skipped${others}`,
  };
}
