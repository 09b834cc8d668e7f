import { follow, type LocalFleet, planScene, submissionOf, wentWrong } from "../fleet/mod.ts";
import { findScene, noSuchScene } from "../inventory/mod.ts";
import { causeOf } from "../platform/errors.ts";
import { someOf } from "../text/phrases.ts";

/** How a scheduled run ended. `cancelled`: an operator overrode some of it, or the hub stopped. */
export interface RunResult {
  outcome: "done" | "cancelled" | "failed" | "missed";
  detail: string | null;
}

/** Runs a scene in the schedule's name, to its end. */
export async function runScheduledScene(fleet: LocalFleet, name: string): Promise<RunResult> {
  const { info, projectors } = fleet.snapshot();
  const scene = findScene(info.scenes, name);
  if (!scene) return { outcome: "failed", detail: noSuchScene(info.scenes, name) };
  try {
    const following = await follow(
      fleet.usedBy("schedule"),
      submissionOf(planScene(scene, projectors), name),
    );
    await following.done;
    const unconfirmed = following.current().filter(({ state }) => state !== "confirmed");
    const hasFailed = unconfirmed.some(wentWrong);
    const culprits = hasFailed ? unconfirmed.filter(wentWrong) : unconfirmed;
    if (!culprits[0]) return { outcome: "done", detail: null };
    const names = [...new Set(culprits.map(({ projector }) => projector))];
    return {
      outcome: hasFailed ? "failed" : "cancelled",
      detail: `${someOf(names, 5)}: ${culprits[0].detail}`,
    };
  } catch (error) {
    return { outcome: "failed", detail: causeOf(error) };
  }
}
