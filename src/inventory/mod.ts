/** The JSON inventory: finding, reading, checking, editing and watching it. */
export { nextRun } from "./cron.ts";
export * from "./edits.ts";
export {
  addressKey,
  defaultName,
  EMPTY_INVENTORY,
  type Inventory,
  INVENTORY_VERSION,
  LIMITS,
  projectorAt,
  type ProjectorConfig,
  type Scene,
  type SceneStep,
  type ScheduleEntry,
} from "./inventory.ts";
export { type ParsedInventory, parseInventory } from "./parse.ts";
export { findScene, noSuchScene } from "./scene_entries.ts";
export * from "./store.ts";
export { type Named, Targets } from "./targets.ts";
export { watchInventory } from "./watch.ts";
