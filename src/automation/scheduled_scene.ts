import { type Fleet, follow, submissionOf, wentWrong } from "../fleet/mod.ts";
import { intendScene } from "../fleet/targeting.ts";
import { causeOf } from "../platform/errors.ts";
import { someOf } from "../text/phrases.ts";

/** How a scheduled run ended. `cancelled`: an operator overrode some of it, or the hub stopped. */
export interface RunResult {
  outcome: "done" | "cancelled" | "failed" | "missed";
  detail: string | null;
}

/** Runs a scene to its end. */
export async function runScheduledScene(fleet: Fleet, name: string): Promise<RunResult> {
  try {
    const { plan } = intendScene(fleet.snapshot(), name);
    const following = await follow(fleet, submissionOf(plan, name));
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
