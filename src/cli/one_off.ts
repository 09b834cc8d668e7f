import { systemNetwork } from "../client/mod.ts";
import {
  type Fleet,
  type FleetInfo,
  readOnly,
  TRAFFIC_SIGNS,
  type TrafficEntry,
} from "../fleet/mod.ts";
import { InputError } from "../platform/errors.ts";
import { type Purpose, Site } from "../site/site.ts";
import { startDirect } from "../site/site_parts.ts";
import { troublesWithout, whyHubWouldNotSee } from "../site/without_hub.ts";
import { preciseTime } from "../text/phrases.ts";
import type { Context } from "./context.ts";
import { findInventory, lookForHub } from "./find_fleet.ts";
import { stderr, warn } from "./output.ts";

/** What a one-off command runs with. */
export interface OneOff extends Context {
  trace?: boolean;
  /** It stores something for the hub to act on, and so must fail where that would not see it. */
  isForHub?: boolean;
  /** How long a hub may take to answer. */
  hubWaitMs?: number;
  /** Hears at the end of the work that is not being done: by the hub, or for want of one. */
  onTroubles?(troubles: string[]): void;
}

/** Runs `work` on the caller's fleet, at a hub or in this process, and closes it afterwards. */
export async function withFleet<T>(
  context: OneOff,
  purpose: Exclude<Purpose, "watch">,
  work: (fleet: Fleet) => Promise<T>,
): Promise<T> {
  const traffic = context.trace ?? false;
  const search = await lookForHub(context, { console: false, traffic, waitMs: context.hubWaitMs });
  const source = search.hub ? undefined : findInventory(context, search);
  const network = systemNetwork({ takesTurns: true });
  const site = source && await Site.open({ source, mode: "direct", purpose, network, traffic });
  if (site && "path" in source) {
    const cause = context.isForHub && whyHubWouldNotSee(search, site.inventory, source.path);
    if (cause) throw new InputError(`Nothing was done, since the hub would not see it. ${cause}`);
    troublesWithout(search, site.inventory, source.path)
      .forEach((trouble, index) => site.fleet.setTrouble(`hub ${index}`, trouble));
  }
  const fleet = search.hub ?? site!.fleet;
  const infoNow = (): FleetInfo => site?.fleet.info ?? fleet.snapshot().info;
  const { warnings } = infoNow();
  warn(warnings);
  if (site) await startDirect(site);
  try {
    return await work(context.readOnly ? readOnly(fleet) : fleet);
  } finally {
    await (site ?? fleet).close();
    warn(infoNow().warnings.filter((warning) => !warnings.includes(warning)));
    context.onTroubles?.(Object.values(infoNow().troubles ?? {}));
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
