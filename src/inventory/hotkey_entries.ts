import type { Document, Node } from "./document.ts";
import { entriesOf, Fields, KeySet } from "./fields.ts";
import type { Hotkey, Scene } from "./inventory.ts";
import { findScene, noSuchScene, readStepSettings, SETTING_KEYS } from "./scene_entries.ts";
import type { Named, Targets } from "./targets.ts";

const HOTKEY_KEYS = new KeySet([...SETTING_KEYS, "scene", "label"], { targets: "target" });
/** The keys that the console leaves free, now and in later releases. */
const FREE_KEY = /^(\d|F([2-9]|1[0-2]))$/;

function readHotkey(
  fields: Fields<typeof HOTKEY_KEYS.keys[number]>,
  scenes: readonly Scene[],
  targets: Targets<Named>,
): Omit<Hotkey, "key"> {
  const label = fields.text("label") ?? null;
  const name = fields.text("scene");
  if (name === undefined) {
    return { label, step: readStepSettings(fields, targets, 'it needs "scene",') };
  }
  const extra = SETTING_KEYS.find((key) => fields.node(key));
  if (extra) fields.error(fields.node(extra)!, `"scene" and "${extra}" cannot stand together`);
  const scene = findScene(scenes, name);
  if (!scene) fields.error(fields.node("scene")!, noSuchScene(scenes, name));
  return { label, scene: scene?.name ?? name };
}

/** Reads `hotkeys`. They come out in the order of a keyboard: F2 to F12, then 1 to 0. */
export function readHotkeys(
  document: Document,
  node: Node | undefined,
  scenes: readonly Scene[],
  targets: Targets<Named>,
): Hotkey[] {
  if (!node) return [];
  if (node.type !== "object") {
    document.error(node, '"hotkeys" must look like { "F2": { "scene": "open" } }');
  }
  const hotkeys: Hotkey[] = [];
  for (const [name, value] of entriesOf(node)) {
    const key: string = name.value.trim().toUpperCase();
    const label = `hotkey "${name.value}"`;
    if (/^(\$\w|_\w|\/\/)/.test(key)) continue;
    if (!FREE_KEY.test(key)) {
      document.error(name, `${label} clashes with the built-in keys. Use F2 to F12, or a digit`);
    } else if (hotkeys.some((hotkey) => hotkey.key === key)) {
      document.error(name, `${label} is given twice`);
    }
    const fields = new Fields(document, value, HOTKEY_KEYS, label);
    hotkeys.push({ key, ...readHotkey(fields, scenes, targets) });
  }
  const rank = ({ key }: Hotkey): number =>
    key.startsWith("F") ? Number(key.slice(1)) : 20 + (Number(key) || 10);
  return hotkeys.sort((a, b) => rank(a) - rank(b));
}
