import { readAlerts } from "./alert_entries.ts";
import { Document, type Node } from "./document.ts";
import { Fields, KeySet } from "./fields.ts";
import { EMPTY_INVENTORY, type Inventory, INVENTORY_VERSION } from "./inventory.ts";
import { readGateways } from "./gateway_entries.ts";
import { readHotkeys } from "./hotkey_entries.ts";
import { readHours } from "./hours_entries.ts";
import type { ParseOptions } from "./parse_options.ts";
import { readProjectors } from "./projector_entries.ts";
import { readScenes, readScheduleEntry } from "./scene_entries.ts";
import { Targets } from "./targets.ts";

/** The keys at the top of an inventory. */
export const TOP_KEYS = new KeySet(
  [
    "version",
    "defaults",
    "projectors",
    "scenes",
    "schedule",
    "hours",
    "hotkeys",
    "gateways",
    "alerts",
    "history",
  ],
);
const HISTORY_KEYS = new KeySet(["keepDays"]);

/** An inventory, and what is worth saying about its file. */
export interface ParsedInventory {
  inventory: Inventory;
  warnings: string[];
  holdsPasswords: boolean;
  /** What it was read from, which may contain passwords. */
  text: string;
  /** The files that it takes secrets from, each with its stamp just before it was read. */
  secretFiles: ReadonlyMap<string, string>;
}

/** Reads and checks an inventory. Throws an `InputError` that lists every error with its place. */
export function parseInventory(
  text: string,
  path: string,
  options: ParseOptions = {},
): ParsedInventory {
  const document = new Document(text, path);
  document.inUse = options.inUse;
  if (options.listsAll) document.listAll();
  const { root } = document;
  const inventory = root.type === "array"
    ? {
      ...EMPTY_INVENTORY,
      projectors: readProjectors(document, root.children!, undefined, options),
    }
    : readWhole(document, options);
  const { holdsSecrets: holdsPasswords, secretFiles } = document;
  return { inventory, text, holdsPasswords, secretFiles, warnings: document.finish() };
}

function readWhole(document: Document, options: ParseOptions): Inventory {
  const top = new Fields(document, document.root, TOP_KEYS, "");
  checkShape(document, top);
  const projectors = readProjectors(
    document,
    top.items("projectors"),
    top.node("defaults"),
    options,
  );
  const targets = new Targets(projectors);
  const scenes = readScenes(document, top.node("scenes"), targets);
  const hours = readHours(document, top.items("hours"), scenes, targets);
  const hotkeys = readHotkeys(document, top.node("hotkeys"), scenes, targets);
  const gateways = readGateways(document, top.node("gateways"), targets);
  return {
    projectors,
    scenes,
    schedule: top.items("schedule").map((node, i) => readScheduleEntry(document, node, i, scenes)),
    ...hours.length > 0 && { hours },
    ...hotkeys.length > 0 && { hotkeys },
    ...gateways.length > 0 && { gateways },
    alerts: readAlerts(document, top.node("alerts"), targets),
    history: readHistory(document, top.node("history")),
  };
}

function checkShape(document: Document, top: Fields<typeof TOP_KEYS.keys[number]>): void {
  const version = top.number("version", 1, 1000) ?? INVENTORY_VERSION;
  if (version > INVENTORY_VERSION) {
    top.error(top.node("version")!, `version ${version} needs a newer pjconsole`);
    document.finish();
  }
  const keys = (top.self.children ?? []).map(({ children }) => TOP_KEYS.find(children![0]!.value));
  // With other keys and no list, the projectors are most likely there under a wrong name.
  if (top.self.type !== "object" || (keys.includes(undefined) && !keys.includes("projectors"))) {
    top.error(top.self, 'an inventory looks like { "projectors": [{ "host": "192.0.2.10" }] }');
  }
}

function readHistory(document: Document, node: Node | undefined): Inventory["history"] {
  const fields = node && new Fields(document, node, HISTORY_KEYS, "history");
  return { keepDays: fields?.number("keepDays", 1, 36_500) ?? EMPTY_INVENTORY.history.keepDays };
}
