import { Document, type Node } from "./document.ts";
import { Fields, KeySet } from "./fields.ts";
import { EMPTY_INVENTORY, type Inventory, INVENTORY_VERSION } from "./inventory.ts";
import { readProjectors } from "./projector_entries.ts";
import { readScenes, readScheduleEntry } from "./scene_entries.ts";

/** The keys at the top of an inventory. */
export const TOP_KEYS = new KeySet(
  ["version", "defaults", "projectors", "scenes", "schedule", "alerts", "history"],
);
const ALERT_KEYS = new KeySet(["webhook", "offlineSeconds"]);
const HISTORY_KEYS = new KeySet(["keepDays"]);

/** An inventory, and what is worth saying about its file. */
export interface ParsedInventory {
  inventory: Inventory;
  warnings: string[];
  holdsPasswords: boolean;
}

/** How an inventory is read. */
export interface ParseOptions {
  /** False to go without the passwords that are not to be had, as an editor of the file can. */
  needsPasswords?: boolean;
}

/** Reads and checks an inventory. Throws an `InputError` that lists every error with its place. */
export function parseInventory(
  text: string,
  path: string,
  { needsPasswords = true }: ParseOptions = {},
): ParsedInventory {
  const document = new Document(text, path);
  const { root } = document;
  if (root.type === "array") {
    const { projectors, holdsPasswords } = readProjectors(
      document,
      root.children!,
      undefined,
      needsPasswords,
    );
    const inventory = { ...EMPTY_INVENTORY, projectors };
    return { inventory, holdsPasswords, warnings: document.finish() };
  }
  const top = new Fields(document, root, TOP_KEYS, "");
  checkShape(document, top);
  const { projectors, holdsPasswords } = readProjectors(
    document,
    top.items("projectors"),
    top.node("defaults"),
    needsPasswords,
  );
  const scenes = readScenes(document, top.node("scenes"), projectors);
  const inventory: Inventory = {
    projectors,
    scenes,
    schedule: top.items("schedule").map((node, i) => readScheduleEntry(document, node, i, scenes)),
    alerts: readAlerts(document, top.node("alerts")),
    history: readHistory(document, top.node("history")),
  };
  return { inventory, holdsPasswords, warnings: document.finish() };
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

function readAlerts(document: Document, node: Node | undefined): Inventory["alerts"] {
  const { alerts } = EMPTY_INVENTORY;
  if (!node) return alerts;
  const fields = new Fields(document, node, ALERT_KEYS, "alerts");
  const webhook = fields.text("webhook") ?? null;
  if (webhook !== null && !/^https?:$/.test(URL.parse(webhook)?.protocol ?? "")) {
    fields.error(fields.node("webhook")!, '"webhook" must be an http:// or https:// address');
  }
  const offlineSeconds = fields.number("offlineSeconds", 0, 86_400) ?? alerts.offlineSeconds;
  return { webhook, offlineSeconds };
}

function readHistory(document: Document, node: Node | undefined): Inventory["history"] {
  const fields = node && new Fields(document, node, HISTORY_KEYS, "history");
  return { keepDays: fields?.number("keepDays", 1, 36_500) ?? EMPTY_INVENTORY.history.keepDays };
}
