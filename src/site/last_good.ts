import { LIMITS, type ParsedInventory, parseInventory } from "../inventory/mod.ts";
import { readBounded, statOf, writeAtomically } from "../platform/files.ts";
import type { StateFolder } from "../platform/state_file.ts";

// A hub's copy of the last inventory that it could use. It starts on that when the file is broken.

const NAME = "last-good-inventory.json";
/** In UTF-8, a text may take three times as many bytes as in the code page that it was read from. */
const MOST_MEBIBYTES = 3 * LIMITS.mebibytes;

export function lastGoodPath(folder: string): string {
  return `${folder}/${NAME}`;
}

function textIn(folder: string): string | undefined {
  const path = lastGoodPath(folder);
  return statOf(path) && new TextDecoder().decode(readBounded(path, MOST_MEBIBYTES));
}

/** The copy, read as though it stood at `inventoryPath`; undefined if there is none that can be used. */
export function loadLastGood(
  { path }: StateFolder,
  inventoryPath: string,
): ParsedInventory | undefined {
  try {
    const text = path && textIn(path);
    return text ? parseInventory(text, inventoryPath, { tolerates: "entries" }) : undefined;
  } catch {
    return undefined;
  }
}

/** Keeps a copy that only the hub's own user can read, since it may contain passwords. False if that failed. */
export function saveLastGood({ path, onTrouble }: StateFolder, text: string): boolean {
  if (path === undefined) return true;
  try {
    if (textIn(path) !== text) writeAtomically(lastGoodPath(path), text, { mode: 0o600 });
    onTrouble(NAME, null);
    return true;
  } catch (error) {
    onTrouble(NAME, `${(error as Error).message}. The hub could not start on a broken inventory.`);
    return false;
  }
}
