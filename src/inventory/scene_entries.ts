import { isTimeZone } from "../platform/zones.ts";
import { didYouMean, foldName } from "../text/names.ts";
import { dateAndTime } from "../text/phrases.ts";
import { requireDate } from "../text/time/dates.ts";
import { nextRun } from "./cron.ts";
import type { Complaint, Document, Node } from "./document.ts";
import { entriesOf, Fields, KeySet } from "./fields.ts";
import type { Scene, SceneStep, ScheduleEntry } from "./inventory.ts";
import { doubtAboutCron, doubtAboutZone } from "./likely_mistakes.ts";
import type { Named, Targets } from "./targets.ts";

/** The keys with which a step says what it wants, and of whom. */
export const SETTING_KEYS = ["target", "power", "input", "mute", "freeze"] as const;
const STEP_KEYS = new KeySet([...SETTING_KEYS, "wait"], { targets: "target" });
const SCHEDULE_KEYS = new KeySet(["cron", "scene", "timezone", "except"]);
const POWER_WORDS = { on: "on", true: "on", off: "off", standby: "off", false: "off" } as const;

/** Reads a target or a list of them, and checks that each matches a projector. */
export function readTargets<K extends string>(
  fields: Fields<K>,
  key: K,
  targets: Targets<Named>,
  node = fields.node(key),
): string[] {
  const texts = fields.texts(key, node) ?? [];
  for (const target of texts) {
    if (targets.find(target).length === 0) {
      fields.error(node!, (withHint) => targets.describeMiss(target, withHint));
    }
  }
  return texts;
}

/** Reads a time zone; null for the machine's own. */
export function readTimeZone<K extends string>(fields: Fields<K>, key: K): string | null {
  const name = fields.text(key) ?? null;
  if (name === null) return null;
  if (isTimeZone(name)) {
    fields.warn(fields.node(key)!, doubtAboutZone(name));
    return name;
  }
  const hint = didYouMean(name, Intl.supportedValuesOf("timeZone"));
  fields.error(fields.node(key)!, `"${name}" is not a time zone such as "Asia/Tokyo".${hint}`);
  return null;
}

function readStep(
  document: Document,
  node: Node,
  label: string,
  targets: Targets<Named>,
): SceneStep {
  const fields = new Fields(document, node, STEP_KEYS, label);
  if (fields.node("wait")) {
    if (STEP_KEYS.keys.some((key) => key !== "wait" && fields.node(key))) {
      fields.error(node, '"wait" must be a step of its own, such as { "wait": 2 }');
    }
    return { targets: [], wait: fields.number("wait", 0, 3600) ?? 0 };
  }
  const step = readStepSettings(fields, targets, "a step needs");
  if (node.type === "object" && step.targets.length === 0) {
    fields.error(node, '"target" is missing');
  }
  return step;
}

/** Reads what a step wants. `needs` begins the complaint if it wants nothing. */
export function readStepSettings<K extends string>(
  fields: Fields<K | typeof SETTING_KEYS[number]>,
  targets: Targets<Named>,
  needs: string,
): SceneStep {
  const step: SceneStep = {
    targets: readTargets(fields, "target", targets),
    power: fields.choice("power", POWER_WORDS, '"on" or "off"'),
    input: fields.text("input"),
    mute: fields.flag("mute"),
    freeze: fields.flag("freeze"),
  };
  if (fields.self.type !== "object") return step;
  const wantsPicture = fields.node("input") ?? fields.node("mute") ?? fields.node("freeze");
  if (!wantsPicture && !fields.node("power")) {
    fields.error(fields.self, `${needs} "power", "input", "mute" or "freeze"`);
  } else if (step.power === "off" && (step.input || step.mute || step.freeze)) {
    fields.error(fields.self, "a projector that is switched off takes no input, mute or freeze");
  }
  return step;
}

/** Reads `scenes`, and checks that every target matches a projector. */
export function readScenes(
  document: Document,
  node: Node | undefined,
  targets: Targets<Named>,
): Scene[] {
  if (!node) return [];
  if (node.type !== "object") document.error(node, '"scenes" must look like { "open": [ ... ] }');
  const scenes: Scene[] = [];
  const names = new Set<string>();
  for (const [key, value] of entriesOf(node)) {
    const name: string = key.value.trim();
    const label = `scene "${name}"`;
    const steps = value.type === "array" ? value.children! : [value];
    if (names.has(foldName(name))) document.error(key, `${label} is given twice`);
    names.add(foldName(name));
    const read = steps.map((step) => readStep(document, step, label, targets));
    if (read.every(({ wait }) => wait !== undefined)) {
      document.error(value, `${label} has no steps${read.length > 0 ? ' but "wait"' : ""}`);
    }
    scenes.push({ name, steps: read });
  }
  return scenes;
}

const scenesByName = new WeakMap<readonly Scene[], { count: number; byName: Map<string, Scene> }>();

/** The scene of that name, in any letter case. */
export function findScene(scenes: readonly Scene[], name: string): Scene | undefined {
  let index = scenesByName.get(scenes);
  // A caller may have added to its list since the last time.
  if (index?.count !== scenes.length) {
    const byName = new Map(scenes.toReversed().map((scene) => [foldName(scene.name), scene]));
    index = { count: scenes.length, byName };
    scenesByName.set(scenes, index);
  }
  return index.byName.get(foldName(name));
}

/** The complaint for a scene that does not exist. */
export function noSuchScene(scenes: readonly Scene[], name: string, withHint = true): string {
  if (!withHint) return `There is no scene "${name}".`;
  const hint = didYouMean(name, scenes.map((scene) => scene.name), true);
  return `There is no scene "${name}".${hint || ' The inventory has no "scenes".'}`;
}

function cronProblem(cron: string): string | undefined {
  try {
    // A pattern with a colon would be taken for a single date.
    if (cron.includes(":")) return 'it needs five fields, such as "30 8 * * MON-FRI"';
    if (nextRun({ cron, scene: "", timezone: "UTC", except: [] }, 0) === undefined) {
      return "it names no day that exists";
    }
  } catch (error) {
    return (error as Error).message.replace(/^Cron\w*: /, "");
  }
}

/** Reads one entry of `schedule`, and checks its pattern, zone, days and scene. */
export function readScheduleEntry(
  document: Document,
  node: Node,
  index: number,
  scenes: readonly Scene[],
): ScheduleEntry {
  const fields = new Fields(document, node, SCHEDULE_KEYS, `schedule entry ${index + 1}`);
  const complain = (key: typeof SCHEDULE_KEYS.keys[number], problem: Complaint): void =>
    fields.error(fields.node(key) ?? node, fields.node(key) ? problem : `"${key}" is missing`);
  const cron = fields.text("cron") ?? "";
  const problem = cronProblem(cron);
  if (problem) complain("cron", `"${cron}" is not a cron pattern: ${problem}`);
  const sceneName = fields.text("scene") ?? "";
  const scene = findScene(scenes, sceneName);
  if (!scene) complain("scene", (withHint) => noSuchScene(scenes, sceneName, withHint));
  const timezone = readTimeZone(fields, "timezone");
  const except = (fields.texts("except") ?? [])
    .flatMap((day) => fields.attempt(fields.node("except")!, () => requireDate(day)) ?? []);
  if (!problem) fields.warn(fields.node("cron")!, doubtAboutCron(cron));
  const entry = { cron, scene: scene?.name ?? "", timezone, except };
  const surprise = !problem && surpriseIn(entry, Date.now());
  if (surprise) document.warn(fields.node("cron")!, () => `${fields.label}: "${cron}" ${surprise}`);
  return entry;
}

/** What a valid entry does that its author hardly meant. */
function surpriseIn(entry: ScheduleEntry, now: number): string | undefined {
  const first = nextRun(entry, now);
  if (first === undefined) return "will never run: every day that it names is past or excepted";
  if (entry.cron.split(/\s+/).length <= 5) return undefined;
  const times = [first, nextRun(entry, first) ?? []].flat().map(dateAndTime).join(", then ");
  return `has more than five fields, so the first is seconds: it will run at ${times}`;
}
