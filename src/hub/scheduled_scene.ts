import { follow, type LocalFleet, planScene, submissionOf, wentWrong } from "../fleet/mod.ts";
import { findScene, noSuchScene } from "../inventory/mod.ts";
import { causeOf } from "../platform/errors.ts";
import { someOf } from "../text/phrases.ts";

/** Runs a scene in the schedule's name. Resolves with what went wrong, or null. */
export async function runScheduledScene(fleet: LocalFleet, name: string): Promise<string | null> {
  const { info, projectors } = fleet.snapshot();
  const scene = findScene(info.scenes, name);
  if (!scene) return noSuchScene(info.scenes, name);
  try {
    const following = await follow(
      fleet.usedBy("schedule"),
      submissionOf(planScene(scene, projectors), name),
    );
    await following.done;
    // What an operator cancelled or overrode is no failure.
    const failed = following.current().filter(wentWrong);
    const names = [...new Set(failed.map(({ projector }) => projector))];
    return failed[0] ? `${someOf(names, 5)}: ${failed[0].detail}` : null;
  } catch (error) {
    return causeOf(error);
  }
}
