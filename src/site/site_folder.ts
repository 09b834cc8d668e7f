import * as v from "valibot";
import { absolutePath, foldersIn, realPathOf, statOf } from "../platform/files.ts";
import { fingerprint } from "../platform/machine_lock.ts";
import { StateFile, type StateFolder } from "../platform/state_file.ts";
import { lastGoodPath } from "./last_good.ts";

// Which folder under `sites/` is an inventory's. It is named after the inventory's first path, and
// stays with it when that is moved, or when the link by which it is known is pointed elsewhere.

const SERVED = v.object({
  /** What the folder is named after. */
  key: v.string(),
  /** The path that the last hub was given, the file that it led to, and when that was. */
  path: v.string(),
  realPath: v.string(),
  at: v.number(),
});
type Served = v.InferOutput<typeof SERVED>;

/** An inventory's folder, and what tells it from others in the files that all share. */
export interface SitePlace {
  path: string;
  key: string;
}

function servedFileIn(folder: StateFolder): StateFile<{ served?: Served | undefined }> {
  return new StateFile(folder, "site.json", v.object({ served: v.optional(SERVED) }), {});
}

/** Whether the file that a folder's hub served has been moved to `realPath`, with no link left behind. */
function wasMovedTo(realPath: string, folder: string, served: Served): boolean {
  if (statOf(served.realPath) || !statOf(realPath)?.isFile) return false;
  try {
    return Deno.readTextFileSync(lastGoodPath(folder)) === Deno.readTextFileSync(realPath);
  } catch {
    return false;
  }
}

/** Finds the folder of the inventory at `inventoryPath`. It need not exist yet. */
export function findSitePlace(stateFolder: string, inventoryPath: string): SitePlace {
  const path = absolutePath(inventoryPath);
  const realPath = realPathOf(path);
  const servedIn = (folder: string): Served | undefined =>
    servedFileIn({ path: folder, onTrouble() {} }).value.served;
  const folders = foldersIn(`${stateFolder}/sites`);
  const known = new Map(folders.map((folder) => [folder, servedIn(folder)]));
  let latest: { folder: string; served: Served } | undefined;
  for (const [folder, served] of known) {
    if (!served || served.at < (latest?.served.at ?? 0)) continue;
    const isOurs = served.path === path || realPathOf(served.realPath) === realPath ||
      wasMovedTo(realPath, folder, served);
    if (isOurs) latest = { folder, served };
  }
  if (latest) return { path: latest.folder, key: latest.served.key };
  const placeOf = (key: string): SitePlace => ({
    path: `${stateFolder}/sites/${fingerprint(key)}`,
    key,
  });
  const isUnclaimed = (place: SitePlace): boolean =>
    known.has(place.path) && !known.get(place.path);
  // A folder that no hub of this version has claimed is named after where the file was at the time.
  const unclaimed = [realPath, path].map(placeOf).find(isUnclaimed);
  if (unclaimed) return unclaimed;
  // The folder of this path may belong to an inventory that has moved away.
  let key = realPath;
  while (known.get(placeOf(key).path)) key += "+";
  return placeOf(key);
}

/** Notes in a folder that a hub serves this inventory from it. False if that could not be stored. */
export function claimSiteFolder(
  folder: StateFolder,
  key: string,
  inventoryPath: string,
  at: number,
): boolean {
  const file = servedFileIn(folder);
  const path = absolutePath(inventoryPath);
  file.value = { served: { key, path, realPath: realPathOf(path), at } };
  return file.save();
}
