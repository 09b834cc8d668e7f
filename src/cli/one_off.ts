import { systemNetwork } from "../client/mod.ts";
import { type Fleet, readOnly, TRAFFIC_SIGNS, type TrafficEntry } from "../fleet/mod.ts";
import { InputError } from "../platform/errors.ts";
import { preciseTime } from "../text/phrases.ts";
import type { Context } from "./context.ts";
import { findHub, findInventory } from "./find_fleet.ts";
import { openSite, type Purpose } from "../site/site.ts";
import { stderr, warn } from "./output.ts";

/** Runs `work` on the caller's fleet, at a hub or in this process, and closes it afterwards. */
export async function withFleet<T>(
  context: Context & { trace?: boolean },
  purpose: Exclude<Purpose, "watch">,
  work: (fleet: Fleet) => Promise<T>,
): Promise<T> {
  const traffic = context.trace ?? false;
  const hub = await findHub(context, { console: false, traffic });
  const site = hub ? undefined : await openSite({
    source: findInventory(context),
    mode: "direct",
    purpose,
    network: systemNetwork(),
    traffic,
  });
  const fleet = hub ?? site!.fleet;
  const { warnings } = fleet.snapshot().info;
  warn(warnings);
  site?.start();
  try {
    return await work(context.readOnly ? readOnly(fleet) : fleet);
  } finally {
    await (site ?? fleet).close();
    warn(fleet.snapshot().info.warnings.filter((warning) => !warnings.includes(warning)));
  }
}

/** Throws unless a command that changes something has been told where. */
export function requireTarget({ host }: Context, targets: readonly string[]): void {
  if (targets.length > 0 || host) return;
  throw new InputError("Name a TARGET: a projector, a glob, @group or all. Nothing was sent.");
}

function traceLine({ at, projector, kind, text, ms, remark }: TrafficEntry): string {
  const notes = [ms !== undefined && `${ms} ms`, remark].filter(Boolean).map((note) => `  ${note}`);
  return `${preciseTime(at)}  ${projector} ${TRAFFIC_SIGNS[kind]} ${text}${notes.join("")}`;
}

/** Prints the raw traffic of these projectors to standard error from now on. */
export function trace(fleet: Fleet, names: readonly string[]): void {
  const wanted = new Set(names);
  fleet.subscribe(({ traffic }) => {
    if (traffic) {
      stderr.lines(traffic.filter(({ projector }) => wanted.has(projector)).map(traceLine));
    }
  });
}
