import { someOf } from "../text/phrases.ts";
import type { Alert } from "./alert.ts";
import { type AlertRecord, lastEventIn } from "./record.ts";

// What happens once, and is told even if it is long over by the time that a channel can hear of it.

const MOST_EVENTS = 50;
const MOST_CAUSES = 3;

/** A projector on which a scene failed, and why. */
export interface Culprit {
  name: string;
  cause: string;
}

/** Some culprits in a few words. Those that have the same cause are named together. */
export function describeCulprits(culprits: readonly Culprit[]): string {
  const kinds = [...Map.groupBy(culprits, ({ cause }) => cause)];
  const named = kinds.slice(0, MOST_CAUSES)
    .map(([cause, alike]) => `${someOf(alike.map(({ name }) => name), 5)}: ${cause}`);
  const others = kinds.slice(MOST_CAUSES).flatMap(([, alike]) => alike.map(({ name }) => name));
  if (others.length > 0) named.push(`also ${someOf(others, 5)}`);
  return named.join("; ");
}

function add(record: AlertRecord, alert: Omit<Alert, "at">, now: number): void {
  const event = {
    number: lastEventIn(record) + 1,
    alert: { ...alert, at: new Date(now).toISOString() },
  };
  record.value.events = [...record.value.events.slice(1 - MOST_EVENTS), event];
  record.save();
}

/** Takes a scene off the list of those that have failed, and returns who was to blame. */
function forgetFailure({ value }: AlertRecord, scene: string): string[] | undefined {
  const culprits = new Map(value.culprits).get(scene);
  value.failedScenes = value.failedScenes.filter((other) => other !== scene);
  value.culprits = value.culprits.filter(([other]) => other !== scene);
  return culprits;
}

/** Notes that an automatic run went wrong: on some projectors, or as a whole. */
export function noteSceneFailed(
  record: AlertRecord,
  { scene, at }: { scene: string; at: number },
  failure: readonly Culprit[] | string,
  now: number,
): void {
  const wasWhole = record.value.failedScenes.includes(scene) &&
    !new Map(record.value.culprits).has(scene);
  const earlier = forgetFailure(record, scene) ?? [];
  record.value.failedScenes.push(scene);
  const since = new Date(at).toISOString();
  const about = { kind: "scene", state: "begin", subject: scene, since } as const;
  if (typeof failure === "string") {
    add(record, { ...about, detail: failure }, now);
    return;
  }
  const projectors = failure.map(({ name }) => name);
  // All culprits so far are kept, so that each channel that heard of a failure hears of the recovery.
  // After a failure of the whole scene none are kept, because every channel has heard of that.
  if (!wasWhole) {
    const allCulprits = [...new Set([...earlier, ...projectors])];
    record.value.culprits.push([scene, allCulprits]);
  }
  add(record, { ...about, detail: describeCulprits(failure), projectors }, now);
}

/** Notes that an automatic run went well, if that is news. */
export function noteSceneWorked(record: AlertRecord, scene: string, now: number): void {
  if (!record.value.failedScenes.includes(scene)) return;
  const projectors = forgetFailure(record, scene);
  add(
    record,
    { kind: "scene", state: "clear", subject: scene, detail: "ran well", projectors },
    now,
  );
}

/** Notes that the hub was away from the time `since`, and is back. */
export function noteAbsence(record: AlertRecord, detail: string, since: number, now: number): void {
  const about = { kind: "hub", state: "begin", subject: "hub", detail } as const;
  add(record, { ...about, since: new Date(since).toISOString() }, now);
}
